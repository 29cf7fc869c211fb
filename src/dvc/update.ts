// What `get-config`, `update-stage` and `update-all` make of the plans.
import { join } from 'node:path';
import { noStages } from '../config/params.js';
import { withoutRepeats } from '../config/read-stages.js';
import { type Problem, rejectMistakes, StagerunError } from '../errors.js';
import type { Log } from '../log.js';
import { filesWritten } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import {
  callsStagerun,
  type DvcFile,
  dvcFileOf,
  otherParamsFileOf,
  parseDvcFile,
  runsStage,
} from './dvc-file.js';
import { entriesOf } from './entries.js';
import { globFolders } from './glob-folders.js';
import { type Entries, withEntries } from './merge-entries.js';
import { orphanedEntries } from './orphans.js';
import { otherToolOutputs } from './other-tool-outputs.js';
import { addedOutputWarnings, outputWarnings } from './output-warnings.js';
import { keyWarnings } from './parameter-warnings.js';
import { resolveEntry } from './resolve-entry.js';
import { type StageFiles, stageFilesBeforeInputs, stageFilesOf } from './stage-files.js';
import { updateCommand } from './stale.js';

export interface FileChange {
  readonly path: string;
  /** The path as messages show it. */
  readonly name: string;
  readonly before: string;
  readonly after: string;
}

/** A dvc.yaml that holds this stage alone. */
export function configText(planner: Planner, stage: string, log: Log): Promise<string> {
  return withStages(planner, parseDvcFile('', 'dvc.yaml'), [stage], log);
}

/** The change to dvc.yaml for one stage, or else for all. */
export async function proposeUpdate(
  planner: Planner,
  stage: string | undefined,
  log: Log,
): Promise<FileChange> {
  const dvc = dvcFileOf(planner.params);
  const text = await withStages(
    planner,
    dvc,
    stage === undefined ? allStages(planner, dvc, log) : [stage],
    log,
  );
  return {
    path: join(planner.params.folder, 'dvc.yaml'),
    name: dvc.yaml.name,
    before: dvc.original,
    after:
      text === dvc.text ? dvc.original : text.replaceAll('\n', dvc.original.includes('\r\n') ? '\r\n' : '\n'),
  };
}

function allStages({ params }: Planner, dvc: DvcFile, log: Log): string[] {
  const names = new Set(params.stageNames);
  if (names.size === 0) {
    for (const warning of params.warnings) log.warn(warning);
    throw noStages(params);
  }
  for (const name of params.stageNames.filter((each) => Object.hasOwn(dvc.entries, each))) {
    const [first] = resolveEntry(params, dvc.yaml, name);
    if (first === undefined) continue;
    const otherFile = otherParamsFileOf(params, first);
    if (otherFile === undefined && (callsStagerun(first) || runsStage(first, name))) continue;
    names.delete(name);
    log.warn(
      dvc.yaml.locate({
        message: `the entry for "${name}" runs ${otherFile ? `the stage in ${otherFile}` : 'another program'}, and is left alone`,
        hint: `"${updateCommand(params, name)}" replaces it`,
        at: ['stages', name],
      }),
    );
  }
  for (const orphan of orphanedEntries(params, dvc)) log.warn(orphan);
  return [...names];
}

async function withStages(
  planner: Planner,
  dvc: DvcFile,
  names: readonly string[],
  log: Log,
): Promise<string> {
  const warnings = [...planner.params.warnings];
  const errors: StagerunError[] = [];
  const byStage = new Map<string, Entries>();
  for (const name of names) {
    try {
      byStage.set(name, await planEntries(planner, name, warnings));
    } catch (error) {
      if (!(error instanceof StagerunError)) throw error;
      errors.push(error);
    }
  }
  for (const warning of withoutRepeats(warnings)) log.warn(warning);
  if (errors.length > 0) {
    const kind = errors.every((error) => error.kind === 'run') ? 'run' : 'configuration';
    throw new StagerunError(kind, withoutRepeats(errors.flatMap(({ problems }) => problems)));
  }
  const updated = withEntries(planner.params, dvc, byStage);
  for (const warning of outputWarnings(planner.params, updated, names)) log.warn(warning);
  return updated.text;
}

async function planEntries(planner: Planner, name: string, warnings: Problem[]): Promise<Entries> {
  const planned = await planner.plan(name);
  warnings.push(...planned.warnings);
  rejectMistakes(planned.mistakes);
  warnings.push(
    ...addedOutputWarnings(planner.params, planned.plans),
    ...keyWarnings(
      planner.params,
      planned.plans.map(({ stage }) => stage),
    ),
  );
  const files = planned.plans.map((plan) => {
    if (plan.isComplete) return stageFilesOf(plan);
    const early = stageFilesBeforeInputs(plan, (folder) => planner.isWrittenByOtherTool(folder));
    if (early) return early;
    throw new StagerunError('run', planned.inputErrors);
  });
  const globs = globFolders(files, hasGlobs(files) ? await allOutputs(planner) : []);
  warnings.push(...globs.warnings);
  return entriesOf(planner.params, files, globs.folders);
}

function hasGlobs(files: readonly StageFiles[]): boolean {
  return files.some(({ inputs }) => inputs.some(({ glob }) => glob));
}

async function allOutputs(planner: Planner): Promise<string[]> {
  const outputs = otherToolOutputs(planner.params);
  for (const name of planner.params.stageNames) {
    for (const plan of (await planner.plan(name)).plans) {
      const log = plan.stage.dvc.globalFlags['log-file'];
      outputs.push(...filesWritten(plan).map((file) => file.name), ...(log === undefined ? [] : [log]));
    }
  }
  return outputs;
}
