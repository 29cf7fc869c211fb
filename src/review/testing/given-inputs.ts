// Which entry of `load` each given table belongs to. Only names tell, so a test is the same where the data is absent.
import { basename, resolve } from 'node:path';
import { globFolder, globMatcher, inputPath, isGlob, normalise } from '../../config/paths.js';
import type { Load, Stage } from '../../config/stage.js';
import { type Problem, rejectMistakes } from '../../errors.js';
import { stemOf } from '../../formats/formats.js';
import { quoted, suggest } from '../../messages.js';
import { keysOf } from '../../plan/key-map.js';
import { isArchive, wantsSeveralSheets } from '../../plan/parts.js';
import type { Input } from '../../plan/plan.js';
import { ownValue } from '../../yaml/mapping.js';
import type { StageTest } from './test-file.js';

interface Entry {
  readonly load: Load;
  /** The tables that it is sure to give. */
  readonly keys: readonly string[];
  /** For a glob, a zip file or several sheets: whether it may give this one too. */
  readonly mayGive?: (key: string) => boolean;
}

/** An input for each given table, in the order in which the stage would load them. Problems are placed within the test. */
export async function givenInputs(
  { loads, folder, label }: Stage,
  { given, file }: StageTest,
): Promise<Input[]> {
  const entries = await Promise.all(loads.map((load) => entryOf(load, folder)));
  const known = entries.flatMap(({ keys }) => keys);
  const problems: Problem[] = [];
  const owners = new Map<string, Entry>();
  for (const key of Object.keys(given).filter((each) => !known.includes(each))) {
    const place = { at: ['given', key], mention: key };
    const possible = entries.filter(({ mayGive }) => mayGive?.(key));
    const naming = possible.filter(({ load }) => load.keyMap.flat().includes(key));
    const [owner, other] = naming.length > 0 ? naming : possible;
    if (!owner) {
      const paths = quoted(loads.flatMap((load) => load.paths));
      const hint =
        known.length > 0 ? suggest(key, known, 'tables') : `its tables are named after the files of ${paths}`;
      problems.push({ message: `stage "${label}" loads no table "${key}"`, hint, ...place });
    } else if (other) {
      const hint = 'name the table in the "key_map" of its entry';
      problems.push({ message: `several entries of "load" may give the table "${key}"`, hint, ...place });
    } else owners.set(key, owner);
  }
  rejectMistakes(problems);
  const tables = entries.map((entry) => ({
    load: entry.load,
    keys: [...entry.keys, ...[...owners.keys()].filter((key) => owners.get(key) === entry)],
  }));
  rejectMistakes(
    [
      ...known
        .filter((key) => !Object.hasOwn(given, key))
        .map((key) => `the table "${key}", which is not given`),
      ...tables
        .filter(({ keys }) => keys.length === 0)
        .map(({ load }) => `${quoted(load.paths)}, of which no table is given`),
    ].map((what) => ({
      message: `stage "${label}" loads ${what}`,
      hint: 'add its rows, or the path of a fixture, under "given": a test reads no input',
      at: ['given'],
    })),
  );
  return tables.flatMap(({ load, keys }) =>
    keys.map((key) => {
      const table = ownValue(given, key);
      const name = typeof table === 'string' ? normalise(inputPath(folder, table)) : file.name;
      return { name, path: resolve(folder, name), load, options: load.options, keys: [key], sharesKey: true };
    }),
  );
}

async function entryOf(load: Load, folder: string): Promise<Entry> {
  if (load.key !== undefined) return { load, keys: [load.key] };
  if (load.returnKeys) return { load, keys: load.returnKeys };
  const paths = load.paths.map((path) => normalise(path).replace(/(?<=[^:/])\/$/, ''));
  const containers = paths.filter((path) => isArchive(load, path) || wantsSeveralSheets(load));
  const globs = paths.filter((path) => isGlob(folder, path));
  const files = paths.filter((path) => !containers.includes(path) && !globs.includes(path));
  const keys = [...new Set(keysOf(files, load.keyMap).keys.flat())];
  if (containers.length > 0) return { load, keys, mayGive: () => true };
  if (globs.length === 0) return { load, keys };
  const stems = await Promise.all(globs.map((glob) => globMatcher(stemOf(glob))));
  // The parts of a data set are named after their folder.
  const names = [...load.keyMap.flat(), ...globs.map((glob) => basename(resolve(folder, globFolder(glob))))];
  return { load, keys, mayGive: (key) => names.includes(key) || stems.some((matches) => matches(key)) };
}
