// Outputs that a run can write, but that DVC cannot keep.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Params } from '../config/params.js';
import { areNested, isWithin, nameIn } from '../config/paths.js';
import type { Problem } from '../errors.js';
import { filesWritten, type Plan } from '../plan/plan.js';
import { RealPaths } from '../plan/real-paths.js';
import { type DvcFile, entriesFor, flagsOf, outputItemsIn } from './dvc-file.js';
import { otherToolOutputs } from './other-tool-outputs.js';
import { pathsIn } from './resolve-entry.js';
import { foldersAbove, isDvcRoot } from './unhashed-files.js';

/** Of the first output of these items that `dvc add` tracks, by itself or with a folder above. */
export function addedOutputWarnings({ folder }: Params, plans: readonly Plan[]): Problem[] {
  if (!foldersAbove(join(folder, 'dvc.yaml'), isDvcRoot).some(isDvcRoot)) return [];
  for (const plan of plans) {
    for (const { name, at } of filesWritten(plan)) {
      const added = addedPathOf(resolve(folder, name));
      if (added === undefined) continue;
      const shown = nameIn(folder, added);
      const message = `DVC refuses the output "${name}", because "dvc add" tracks "${shown}"`;
      const hint = `write to another path, or stop tracking it with: dvc remove "${shown}.dvc"`;
      return [plan.stage.locate({ message, hint, at })];
    }
  }
  return [];
}

/** The file, or the folder above it, that `dvc add` tracks: it leaves NAME.dvc beside it. */
export function addedPathOf(path: string): string | undefined {
  return [path, ...foldersAbove(path, isDvcRoot).slice(0, -1)].find((each) => existsSync(`${each}.dvc`));
}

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
