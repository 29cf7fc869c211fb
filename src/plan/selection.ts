import { configurationError, type KeyPath, messageOf, type Problem } from '../errors.js';
import { BoundedPattern } from '../frame/patterns/bounded-pattern.js';
import { nearest } from '../messages.js';
import { toList } from '../yaml/option.js';

interface Patterns {
  readonly include?: string | readonly string[];
  readonly exclude?: string | readonly string[];
}

export interface TableSelection {
  /** `byDefault` are the keys that apply where there is no `include`. */
  choose(keys: readonly string[], byDefault: readonly string[]): string[];
  /** Warnings of patterns that match none of the keys. */
  unmatchedPatterns(keys: readonly string[]): Problem[];
}

/** Throws for a pattern that is not a regular expression. */
export function selectionOf({ include, exclude }: Patterns, at: KeyPath = []): TableSelection {
  const included = toList(include).map((source) => compile(source, 'include', at));
  const excluded = toList(exclude).map((source) => compile(source, 'exclude', at));
  return {
    choose: (keys, byDefault) =>
      (included.length === 0
        ? byDefault
        : keys.filter((key) => included.some(({ matches }) => matches(key)))
      ).filter((key) => !excluded.some(({ matches }) => matches(key))),
    unmatchedPatterns: (keys) =>
      [...included, ...excluded]
        .filter(({ matches }) => !keys.some(matches))
        .map(({ source, option }) => ({
          message: `"${source}" in ${option} matches no table`,
          hint: `${keys.length > 0 ? `did you mean "${nearest(source, keys, Infinity)}"? ` : ''}It is a regular expression that must match a whole key`,
          at: [option],
          mention: source,
        })),
  };
}

function compile(
  source: string,
  option: keyof Patterns,
  at: KeyPath,
): { source: string; option: string; matches: (key: string) => boolean } {
  try {
    const expression = BoundedPattern.of(new RegExp(`^(?:${new RegExp(source).source})$`), source);
    // A key such as "visits (1)" may be written as it is.
    return { source, option, matches: (key) => key === source || expression.test(key) };
  } catch (error) {
    throw configurationError(
      `"${source}" is not a regular expression: ${messageOf(error).split(': ').at(-1)?.toLowerCase()}`,
      {
        hint: 'write .* for any text, and put \\ before a bracket',
        at: [...at, option],
        mention: source,
      },
    );
  }
}
