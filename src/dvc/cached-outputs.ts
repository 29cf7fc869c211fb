import { join, resolve } from 'node:path';
import { findItem } from '../config/foreach.js';
import type { Params } from '../config/params.js';
import { isSamePath } from '../config/paths.js';
import type { Stage } from '../config/stage.js';
import { problemsOf } from '../errors.js';
import {
  dvcFileOf,
  entriesFor,
  flagsOf,
  itemArgumentOf,
  outputItemsIn,
  paramsPathOf,
  runsStage,
  workingFolderOf,
} from './dvc-file.js';
import { pathsIn, type ResolvedStage, resolveEntry } from './resolve-entry.js';
import { foldersAbove, isDvcRoot } from './unhashed-files.js';

/** The absolute paths that DVC caches for a stage, and so keeps out of Git. `items` narrows a foreach stage. */
export function cachedOutputs(params: Params, stage: string, items: readonly Stage[] = []): string[] {
  const labels = new Set(items.map(({ label }) => label));
  const isChosen = (entry: ResolvedStage) =>
    !items[0]?.item || labels.has(entry.label) || findItem(items, itemArgumentOf(entry)) !== undefined;
  const folders = foldersAbove(join(params.folder, 'dvc.yaml'), isDvcRoot);
  return (folders.some(isDvcRoot) ? folders : [params.folder]).flatMap((folder) =>
    entriesIn(folder, params, stage)
      .filter(isChosen)
      .flatMap((entry) =>
        pathsIn(outputItemsIn(entry.fields).filter((item) => flagsOf(item).cache !== false))
          .filter((name) => !name.includes('\0'))
          .map((name) => resolve(workingFolderOf(folder, entry), name)),
      ),
  );
}

/** A dvc.yaml further up may run the stage through `wdir` or `--params`. One that cannot be read has no entries. */
function entriesIn(folder: string, params: Params, stage: string): ResolvedStage[] {
  try {
    if (folder === params.folder) return [...entriesFor(params, dvcFileOf(params), stage).values()].flat();
    const own = join(params.folder, params.fileName);
    const above = { ...params, folder, fileName: own };
    const dvc = dvcFileOf(above);
    return Object.keys(dvc.entries)
      .flatMap((name) => resolveEntry(above, dvc.yaml, name))
      .filter((entry) => runsStage(entry, stage) && isSamePath(paramsPathOf(folder, entry), own));
  } catch (error) {
    problemsOf(error);
    return [];
  }
}
