import { configurationError, type Problem } from '../errors.js';
import { nearest, suggest, withoutCaseOrSpacing } from '../messages.js';

export function unknownColumn(name: string, table: string, names: readonly string[]): Problem {
  return {
    message: `column "${name}" is not in table "${table}"`,
    mention: name,
    hint: columnHint(name, names),
    missingColumn: { name, table },
  };
}

/** The hint for a name that is not among `names`. */
export function columnHint(name: string, names: readonly string[]): string {
  const similar = names.find((candidate) => withoutCaseOrSpacing(candidate) === withoutCaseOrSpacing(name));
  if (similar === undefined) return suggest(name, names, 'columns');
  const difference = similar.toLowerCase() === name.toLowerCase() ? 'letter case' : 'letter case or spacing';
  return `did you mean "${similar}"? It differs only in ${difference}`;
}

/** For lists whose columns may be absent: the names in `wanted` that are not columns, but are close to an unlisted one. */
export function likelyTypos(
  wanted: readonly string[],
  names: readonly string[],
): { name: string; hint: string }[] {
  const omitted = names.filter((name) => !wanted.includes(name));
  return wanted
    .filter((name) => !names.includes(name) && nearest(name, omitted) !== undefined)
    .map((name) => ({ name, hint: columnHint(name, omitted) }));
}

export function rejectRepeatedNames(names: readonly string[], table: string): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) {
      throw configurationError(`table "${table}" would have two columns named "${name}"`, {
        mention: name,
        hint: 'rename or drop one of them first',
      });
    }
    seen.add(name);
  }
}
