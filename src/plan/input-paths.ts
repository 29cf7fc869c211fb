// The files and folders that an entry of `load` names.
import { resolve } from 'node:path';
import { pathKey } from '../config/letter-case.js';
import {
  filesMatching,
  globFolder,
  globMatcher,
  hintIfNotLocal,
  isGlob,
  isSamePath,
  isWithin,
  normalise,
  relativeToGlob,
} from '../config/paths.js';
import type { Load } from '../config/stage.js';
import { formatOfPath } from '../formats/formats.js';
import { compareText } from '../frame/expression/order.js';
import type { Input, Output } from './plan.js';
import type { ProblemCollector } from './problem-collector.js';

export type InputPath = Pick<Input, 'name' | 'glob' | 'pattern'>;

/** What other stages will write, of all that might be a path or match a glob. */
export type PlannedOutputs = (
  pathOrGlob: string,
) => Promise<{ names: readonly string[]; tables: readonly Output[] }>;

/** Undefined if a glob matches nothing. */
export async function inputPaths(
  load: Load,
  planned: PlannedOutputs,
  collector: ProblemCollector,
): Promise<InputPath[] | undefined> {
  const { folder } = collector.stage;
  const paths = new Map<string, InputPath>();
  let isComplete = true;
  for (const written of load.paths) {
    const path = normalise(written);
    const isPattern = isGlob(folder, path);
    // `data/` is `data`, but a user's function gets what was written.
    const name = load.importFrom === undefined ? path.replace(/(?<=[^:/])\/$/, '') : path;
    const found: InputPath[] = isPattern ? await expand(folder, path, load, planned) : [{ name }];
    for (const each of found) {
      const key = pathKey(resolve(folder, each.pattern ?? '', each.name));
      if (!paths.has(key)) paths.set(key, each);
    }
    if (isPattern && !found.some(({ pattern }) => pattern))
      await warnOfOtherCase(
        path,
        found.map((each) => each.name),
        load,
        collector,
      );
    if (found.length > 0) continue;
    isComplete = false;
    collector.note('inputErrors', [...load.at, 'path'], {
      message: `no file matches "${written}"`,
      hint:
        hintIfNotLocal(written) ??
        'paths are relative to the params file; if DVC tracks the files, run "dvc pull"',
      mention: written,
    });
  }
  return isComplete ? [...paths.values()] : undefined;
}

async function expand(
  folder: string,
  glob: string,
  load: Load,
  planned: PlannedOutputs,
): Promise<InputPath[]> {
  const matches = await globMatcher(glob);
  const { names: outputs, tables } = await planned(glob);
  const coming = outputs
    .map((name) => relativeToGlob(glob, folder, name))
    .filter((name) => name === glob || matches(name));
  const folders = load.importFrom === undefined ? await partitionedFolders(folder, glob, tables) : [];
  // A file that is there under another spelling takes that of the output which replaces it.
  const names = [...(await filesMatching(folder, glob)), ...coming].filter(
    (name) => !folders.some((each) => isWithin(resolve(folder, name), resolve(folder, each))),
  );
  const files = new Map(names.map((name) => [pathKey(resolve(folder, name)), { name, glob }]));
  return [...files.values(), ...folders.map((name) => ({ name, pattern: glob }))].sort((a, b) =>
    compareText(a.name, b.name),
  );
}

/** The partitioned outputs that a glob reaches into. Only their rows will tell the names of their files. */
async function partitionedFolders(
  folder: string,
  glob: string,
  outputs: readonly Output[],
): Promise<string[]> {
  const top = globFolder(glob);
  const levels = glob.split('/');
  const folders = new Set<string>();
  for (const { name, path, format, partitionColumns } of outputs) {
    if (!partitionColumns || (formatOfPath(glob)?.name ?? format) !== format) continue;
    if (isWithin(resolve(folder, top), path)) folders.add(top);
    else {
      const spelt = relativeToGlob(glob, folder, name);
      const depth = spelt.split('/').length;
      const isDeep = glob.includes('**') || levels.length === depth + partitionColumns.length + 1;
      if (isDeep && (await globMatcher(levels.slice(0, depth).join('/')))(spelt)) folders.add(spelt);
    }
  }
  return [...folders];
}

/** A pattern's case counts on every system, so that all get the same tables. One who is used to Windows may not expect it. */
async function warnOfOtherCase(
  glob: string,
  names: readonly string[],
  { at }: Load,
  collector: ProblemCollector,
): Promise<void> {
  const { folder } = collector.stage;
  const top = resolve(folder, globFolder(glob));
  if (!isSamePath(resolve(top, 'a'), resolve(top, 'A'))) return;
  const keys = new Set(names.map((name) => pathKey(resolve(folder, name))));
  const all = await filesMatching(folder, glob, { anyCase: true });
  const other = all.sort(compareText).find((name) => !keys.has(pathKey(resolve(folder, name))));
  if (other === undefined) return;
  collector.note('warnings', [...at, 'path'], {
    message: `"${glob}" leaves out "${other}", because letter case counts in a pattern`,
    hint: 'rename the file, or give both spellings, as in *.{csv,CSV}',
  });
}
