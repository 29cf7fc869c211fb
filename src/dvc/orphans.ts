import type { Params } from '../config/params.js';
import type { Problem } from '../errors.js';
import { commandWordsOf, type DvcFile, runsStage } from './dvc-file.js';
import { type ResolvedStage, resolveEntry } from './resolve-entry.js';

export function callsStagerun(entry: ResolvedStage): boolean {
  return commandWordsOf(entry).some((word) => /(^|\/)(stagerun|dvc-stage)$/.test(word));
}

/** Warnings of entries whose stage was renamed or removed. */
export function orphanedEntries(params: Params, dvc: DvcFile): Problem[] {
  return Object.keys(dvc.entries)
    .filter((name) => {
      const [first] = params.stageNames.includes(name) ? [] : resolveEntry(params, dvc.yaml, name);
      return (
        first && callsStagerun(first) && runsStage(first, name) && !commandWordsOf(first).includes('--params')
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
