import { resolve } from 'node:path';
import { formatOfFile } from '../config/file-options.js';
import { pathKey } from '../config/letter-case.js';
import {
  filesMatching,
  globFolder,
  globMatcher,
  hintIfNotLocal,
  isGlob,
  isSamePath,
  normalise,
} from '../config/paths.js';
import type { Load } from '../config/stage.js';
import { compareText } from '../frame/expression/order.js';
import { keysOf } from './key-map.js';
import type { Input } from './plan.js';
import type { ProblemCollector } from './problem-collector.js';

/** The files that other stages will write, of those that might match a glob. */
type PlannedOutputs = (glob: string) => Promise<readonly string[]>;

/** The files that a stage loads, with their keys. Undefined if they cannot all be told. */
export async function planInputs(
  load: Load,
  plannedOutputs: PlannedOutputs,
  collector: ProblemCollector,
): Promise<Input[] | undefined> {
  const { folder } = collector.stage;
  const globs = new Map<string, string | undefined>();
  const seen = new Set<string>();
  let isComplete = true;
  for (const written of load.paths) {
    const path = normalise(written);
    const glob = isGlob(folder, path) ? path : undefined;
    const names = glob ? await expand(folder, glob, plannedOutputs) : [path];
    for (const name of names) {
      const key = pathKey(resolve(folder, name));
      if (!seen.has(key)) globs.set(name, glob);
      seen.add(key);
    }
    if (glob) await warnOfOtherCase(glob, names, collector);
    if (names.length > 0) continue;
    isComplete = false;
    collector.note('inputErrors', ['load', 'path'], {
      message: `no file matches "${written}"`,
      hint:
        hintIfNotLocal(written) ??
        'paths are relative to the params file; if DVC tracks the files, run "dvc pull"',
      mention: written,
    });
  }
  if (!isComplete) return undefined;

  const { keys, unused } = keysOf([...globs.keys()], load.keyMap);
  collector.note('warnings', ['load'], ...unused);
  const inputs = collector.attempt([], () =>
    [...globs].flatMap(([name, glob], index): Input[] => {
      const format = load.importFrom ? 'custom' : formatOfFile('load', load, name).name;
      const file = { name, path: resolve(folder, name), format, options: load.options, glob };
      if (load.returnKeys) return [{ ...file, keys: load.returnKeys }];
      // A file is read once for each key, since each table may need other columns, or other types.
      return (keys[index] ?? []).map((key) => ({ ...file, keys: [key] }));
    }),
  );
  return inputs && hasDistinctKeys(inputs, collector) ? inputs : undefined;
}

async function expand(folder: string, glob: string, plannedOutputs: PlannedOutputs): Promise<string[]> {
  const matches = await globMatcher(glob);
  const coming = (await plannedOutputs(glob)).filter((name) => name === glob || matches(name));
  // A file that is there under another spelling takes that of the output which replaces it.
  const names = [...(await filesMatching(folder, glob)), ...coming];
  return [...new Map(names.map((name) => [pathKey(resolve(folder, name)), name])).values()].sort(compareText);
}

/** A pattern's case counts on every system, so that all get the same tables. One who is used to Windows may not expect it. */
async function warnOfOtherCase(
  glob: string,
  names: readonly string[],
  collector: ProblemCollector,
): Promise<void> {
  const { folder } = collector.stage;
  const top = resolve(folder, globFolder(glob));
  if (!isSamePath(resolve(top, 'a'), resolve(top, 'A'))) return;
  const keys = new Set(names.map((name) => pathKey(resolve(folder, name))));
  const all = await filesMatching(folder, glob, { anyCase: true });
  const other = all.sort(compareText).find((name) => !keys.has(pathKey(resolve(folder, name))));
  if (other === undefined) return;
  collector.note('warnings', ['load', 'path'], {
    message: `"${glob}" leaves out "${other}", because letter case counts in a pattern`,
    hint: 'rename the file, or give both spellings, as in *.{csv,CSV}',
  });
}

function hasDistinctKeys(inputs: readonly Input[], collector: ProblemCollector): boolean {
  const owners = new Map<string, string>();
  for (const { name, keys } of inputs) {
    for (const key of keys) {
      const owner = owners.get(key);
      owners.set(key, name);
      if (owner === undefined) continue;
      collector.note('mistakes', ['load', 'path'], {
        message: `"${owner}" and "${name}" would both be the table "${key}"`,
        hint: `give them keys of their own in "key_map", as in key_map: {"${name}": other}`,
      });
      return false;
    }
  }
  return true;
}
