import { configurationError, type Problem } from '../errors.js';
import { suggest, withoutCaseOrSpacing } from '../phrases.js';

export function unknownColumn(name: string, table: string, names: readonly string[]): Problem {
  const twin = names.find((candidate) => withoutCaseOrSpacing(candidate) === withoutCaseOrSpacing(name));
  const difference = twin?.toLowerCase() === name.toLowerCase() ? 'letter case' : 'letter case or spacing';
  return {
    message: `column "${name}" is not in table "${table}"`,
    mention: name,
    hint:
      twin === undefined
        ? suggest(name, names, 'columns')
        : `did you mean "${twin}"? It differs only in ${difference}`,
    missingColumn: { name, table },
  };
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
