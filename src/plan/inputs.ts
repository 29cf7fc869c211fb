import { resolve } from 'node:path';
import { formatOfFile } from '../config/file-options.js';
import { filesMatching, globMatcher, hintIfNotLocal, isGlob, normalise } from '../config/paths.js';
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
  let isComplete = true;
  for (const written of load.paths) {
    const path = normalise(written);
    const glob = isGlob(folder, path) ? path : undefined;
    const names = glob ? await expand(folder, glob, plannedOutputs) : [path];
    for (const name of names) if (!globs.has(name)) globs.set(name, glob);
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
  return [...new Set([...(await filesMatching(folder, glob)), ...coming])].sort(compareText);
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
