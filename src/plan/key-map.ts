import { posix } from 'node:path';
import { normalise, slashed } from '../config/paths.js';
import type { Load } from '../config/stage.js';
import type { Problem } from '../errors.js';
import { stemOf } from '../formats/formats.js';
import { BoundedPattern } from '../frame/patterns/bounded-pattern.js';
import { suggest } from '../messages.js';
import { escapePattern } from '../yaml/escape-pattern.js';

interface Rule {
  readonly pattern: string;
  readonly key: string;
  matches(name: string): boolean;
}

/** The keys of each file: by the first entry of `key_map` that matches it and any that name it again, else its stem. */
export function keysOf(
  names: readonly string[],
  keyMap: Load['keyMap'],
  ownKey: (name: string) => string = stemOf,
): { keys: string[][]; unused: Problem[] } {
  const unused: Problem[] = [];
  const rules = keyMap.flatMap(([left, right]) => {
    const readings: Rule[] = [
      { pattern: left, matches: wildcard(left), key: right },
      { pattern: right, matches: wildcard(right), key: left },
      { pattern: left, matches: (name) => ownKey(name) === left, key: right },
    ];
    const reading = readings.find(({ matches }) => names.some(matches));
    if (!reading) {
      unused.push({
        message: `"${left}: ${right}" in key_map matches no input`,
        hint: suggest(left, names, 'inputs'),
        at: ['key_map', left],
      });
    }
    return reading ?? [];
  });
  const firsts = names.map((name) => rules.find((rule) => rule.matches(name)));
  const shadowed = rules.filter((rule) => !firsts.includes(rule));
  const keys = names.map((name, index) => {
    const first = firsts[index];
    if (!first) return [ownKey(name)];
    // A wider pattern, such as a last "*", is only for the files that are left.
    const repeats = shadowed.filter(
      ({ pattern, matches }) => matches(name) && (pattern === first.pattern || !/[*?]/.test(pattern)),
    );
    return [...new Set([first, ...repeats].map(({ key }) => key))];
  });
  return { keys, unused };
}

/** As Python's fnmatch, in which `*` crosses folders. The file's name alone may match too. */
export function wildcard(pattern: string): (name: string) => boolean {
  const source = normalise(slashed(pattern)).replace(
    /\[(!?)([\w-]+)\]|./gs,
    (part, negated: string, members?: string) => {
      if (members) return `[${negated ? '^' : ''}${withoutBackwardRanges(members)}]`;
      return part === '*' ? '.*' : part === '?' ? '.' : escapePattern(part);
    },
  );
  const expression = BoundedPattern.of(new RegExp(`^${source}$`, 's'), pattern);
  return (name) => [name, posix.basename(name)].some((each) => each === pattern || expression.test(each));
}

/** `4-0` in `[2024-01]` matches nothing in Python, and is a syntax error in JavaScript. */
function withoutBackwardRanges(members: string): string {
  return members.replace(/(.)-(.)|-/g, (range, from?: string, to?: string) =>
    from === undefined || to === undefined ? '\\-' : from <= to ? range : '',
  );
}
