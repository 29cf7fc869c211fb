import { resolve } from 'node:path';
import type { Params } from '../config/params.js';
import { nameIn } from '../config/paths.js';
import { problemsOf } from '../errors.js';
import { commandWordsOf, dvcFileOf, outputsIn } from './dvc-file.js';
import { resolveEntry } from './resolve-entry.js';

/** What the entries of dvc.yaml that run other tools write. A dvc.yaml that cannot be read promises nothing. */
export function otherToolOutputs(params: Params): string[] {
  try {
    const dvc = dvcFileOf(params);
    return Object.keys(dvc.entries)
      .filter((name) => !params.stageNames.includes(name))
      .flatMap((name) => resolveEntry(params, dvc.yaml, name))
      .filter((resolved) => !commandWordsOf(resolved).includes('stagerun'))
      .flatMap(({ fields }) =>
        outputsIn(fields).map((path) =>
          nameIn(params.folder, resolve(params.folder, String(fields.wdir ?? '.'), path)),
        ),
      );
  } catch (error) {
    problemsOf(error);
    return [];
  }
}
