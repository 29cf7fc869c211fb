// Outputs that a run can write, but that DVC cannot keep.
import { join, resolve } from 'node:path';
import type { Params } from '../config/params.js';
import { areNested, isWithin } from '../config/paths.js';
import type { Problem } from '../errors.js';
import { RealPaths } from '../plan/real-paths.js';
import { type DvcFile, entriesFor, flagsOf, outputItemsIn } from './dvc-file.js';
import { otherToolOutputs } from './other-tool-outputs.js';
import { pathsIn } from './resolve-entry.js';
import { foldersAbove, isDvcRoot } from './unhashed-files.js';

/** One for each entry of these stages that has such an output. `dvc` is the file as it will be. */
export function outputWarnings(params: Params, dvc: DvcFile, stages: readonly string[]): Problem[] {
  const root = foldersAbove(join(params.folder, 'dvc.yaml'), isDvcRoot).find(isDvcRoot);
  const others = otherToolOutputs(params).map((name) => ({ name, path: resolve(params.folder, name) }));
  const real = new RealPaths();

  function problemWith(name: string, isCached: boolean): Problem | undefined {
    const path = resolve(params.folder, name);
    const other = others.find((each) => areNested(path, each.path));
    if (other) {
      const message = `DVC refuses the output "${name}", because another stage of ${dvc.yaml.name} writes "${other.name}"`;
      return { message, hint: 'write to another path' };
    }
    if (!isCached || root === undefined || isWithin(real.locationOf(path), real.targetOf(root)))
      return undefined;
    return {
      message: `DVC cannot cache the output "${name}", which lies outside its project`,
      hint: `add {outs: [{"${name}": {cache: false}}]} to "extra_stage_fields", or write to another path`,
    };
  }

  return stages.flatMap((stage) =>
    [...entriesFor(params, dvc, stage).values()].flatMap((resolved) =>
      resolved
        .flatMap(({ fields }) => outputItemsIn(fields))
        .flatMap((item) =>
          pathsIn([item]).flatMap((name) => problemWith(name, flagsOf(item).cache !== false) ?? []),
        )
        .slice(0, 1)
        .map((problem) => params.yaml.locate({ ...problem, at: [stage] })),
    ),
  );
}
