import { join } from 'node:path';
import type { Params } from '../config/params.js';
import { isSamePath } from '../config/paths.js';
import type { Problem } from '../errors.js';
import { callsStagerun, type DvcFile, paramsPathOf, runsStage } from './dvc-file.js';
import { resolveEntry } from './resolve-entry.js';

/** Warnings of entries whose stage was renamed or removed. */
export function orphanedEntries(params: Params, dvc: DvcFile): Problem[] {
  const own = join(params.folder, params.fileName);
  return Object.keys(dvc.entries)
    .filter((name) => {
      const [first] = params.stageNames.includes(name) ? [] : resolveEntry(params, dvc.yaml, name);
      return (
        first &&
        callsStagerun(first) &&
        runsStage(first, name) &&
        isSamePath(paramsPathOf(params.folder, first), own)
      );
    })
    .map((name) =>
      dvc.yaml.locate({
        message: `"${name}" is not a stage in ${params.yaml.name}`,
        hint: `delete its entry from ${dvc.yaml.name}`,
        at: ['stages', name],
      }),
    );
}
