import { markAsRead } from './mark-as-read.js';
import { declareTransformation, eachTableWithRows } from './transformation.js';

export const cleanNames = declareTransformation({
  id: 'clean_names',
  summary: 'Turns column names into snake_case: "Date of Birth" and "dateOfBirth" become date_of_birth.',
  options: {},
  example: {},
  prepare: () =>
    eachTableWithRows(
      async (frame, { log }) => {
        const newNames = cleaned(frame.names);
        for (const [name, newName] of newNames) {
          if (newName === snakeCase(name)) continue;
          log.warn({
            message: `column "${name}" of table "${frame.key}" becomes "${newName}", because another is "${snakeCase(name)}"`,
            hint: 'rename it first to choose its name',
          });
        }
        return frame.rename(newNames);
      },
      (frame) => {
        const newNames = cleaned(frame.names);
        const hasClash = [...newNames].some(([name, newName]) => newName !== snakeCase(name));
        // The suffix of a clashing name depends on the other columns, so all must be loaded.
        return markAsRead(frame, hasClash ? frame.names : []).rename(newNames);
      },
    ),
});

/** A name that is clean already is kept. Of others that clash, the later ones are numbered from 2. */
function cleaned(names: readonly string[]): Map<string, string> {
  const wanted = new Set(names.map(snakeCase));
  const taken = new Set(names.filter((name) => snakeCase(name) === name));
  const lastNumbers = new Map<string, number>();
  const newNames = new Map<string, string>();
  for (const name of names.filter((name) => !taken.has(name))) {
    const stem = snakeCase(name);
    let newName = stem;
    while (taken.has(newName) || (newName !== stem && wanted.has(newName))) {
      lastNumbers.set(stem, (lastNumbers.get(stem) ?? 1) + 1);
      newName = `${stem}_${lastNumbers.get(stem)}`;
    }
    taken.add(newName);
    newNames.set(name, newName);
  }
  return newNames;
}

function snakeCase(name: string): string {
  const words = name
    .normalize('NFKD')
    .replace(/(?<=[A-Za-z])\p{M}+|['’]/gu, '')
    .normalize('NFC')
    .replace(/(?<=\p{Ll}\p{N}*)(?=\p{Lu})|(?<=[\p{Lu}\p{N}])(?=\p{Lu}\p{Ll}{2})/gu, ' ')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  return words?.join('_') ?? 'column';
}
