import { resolve } from 'node:path';
import type { Params } from '../config/params.js';
import { nameIn } from '../config/paths.js';
import { problemsOf } from '../errors.js';
import { commandWordsOf, dvcFileOf, otherParamsFileOf, outputsIn, workingFolderOf } from './dvc-file.js';
import { type ResolvedStage, resolveEntry } from './resolve-entry.js';

/** What the entries of dvc.yaml that run other tools or params files write. A dvc.yaml that cannot be read promises nothing. */
export function otherToolOutputs(params: Params): string[] {
  try {
    const dvc = dvcFileOf(params);
    const isOthers = (name: string, entry: ResolvedStage) =>
      otherParamsFileOf(params, entry) !== undefined ||
      !(params.stageNames.includes(name) || commandWordsOf(entry).includes('stagerun'));
    return Object.keys(dvc.entries)
      .flatMap((name) => resolveEntry(params, dvc.yaml, name).filter((entry) => isOthers(name, entry)))
      .flatMap((entry) =>
        outputsIn(entry.fields).map((path) =>
          nameIn(params.folder, resolve(workingFolderOf(params.folder, entry), path)),
        ),
      );
  } catch (error) {
    problemsOf(error);
    return [];
  }
}
