import { resolve } from 'node:path';
import { formatOfFile } from '../config/file-options.js';
import { foldCase } from '../config/letter-case.js';
import {
  globMatcher,
  hintIfNotLocal,
  isFolder,
  isSamePath,
  normalise,
  relativeToGlob,
} from '../config/paths.js';
import { outputPath, type Stage } from '../config/stage.js';
import { hintIfReserved } from '../config/windows-names.js';
import { configurationError, type Problem } from '../errors.js';
import { quoted } from '../messages.js';
import { PathMap } from './path-map.js';
import { filesRead, filesWritten, isExtra, type Output, type Plan, type PlannedFile } from './plan.js';
import type { RealPaths } from './real-paths.js';
import { selectionOf } from './selection.js';
import type { TableKeys } from './table-keys.js';

export function planOutputs({ write, folder }: Stage, tables: TableKeys): Output[] {
  const [rejected] = tables.rejected;
  if (!write) {
    if (rejected === undefined) return [];
    throw configurationError(`quarantined rows go to the table "${rejected}", but the stage has no "write"`, {
      hint: 'add "write", with ${key} in its path',
      mention: 'quarantine',
    });
  }
  const keys = tables.written(selectionOf(write, ['write']));
  if (keys.length === 0)
    throw configurationError('"write" selects no table', {
      hint: 'fix its "include" or "exclude"',
      at: ['write'],
    });
  if (keys.length > 1 && !write.hasKey) {
    throw configurationError(`the tables ${quoted(keys)} would all be written to one file`, {
      hint: `put \${key} in the path${rejected === undefined ? ', or choose one table with "include" in "write"' : ''}`,
      at: ['write', 'path'],
    });
  }
  return keys.map((key) => {
    const name = normalise(outputPath(write, key));
    const format = write.importFrom ? 'custom' : formatOfFile('write', write, name).name;
    return { key, name, path: resolve(folder, name), format, options: write.options };
  });
}

export function planReports({ report }: Stage): Plan['reports'] {
  return (['json', 'html', 'metrics', 'junit', 'failures'] as const)
    .filter((kind) => report[kind] !== undefined)
    .map((kind) => ({ kind, name: normalise(report[kind] ?? ''), at: ['report', kind] }));
}

export function projectFiles(paramsFile: string): string[] {
  return [paramsFile, 'dvc.yaml', 'dvc.lock'];
}

/** Outputs that would destroy other files, since DVC deletes each before a run, or make a folder named `~` or `s3:`. */
export function forbiddenOutputs(plan: Plan, paramsFile: string): Problem[] {
  const { stage, writer } = plan;
  const own = projectFiles(paramsFile).map((name) => resolve(stage.folder, name));
  const hintFor = (file: PlannedFile) => {
    const path = resolve(stage.folder, file.name);
    if (own.some((each) => isSamePath(each, path)))
      return 'the project needs that file; write to another path';
    if (isExtra(file)) return undefined;
    const mayBeFolder = writer !== undefined && file.at[0] === 'write';
    if (!mayBeFolder && isFolder(path)) return 'it is a folder; end the path with a file name';
    return hintIfNotLocal(file.name) ?? hintIfReserved(file.name);
  };
  return filesWritten(plan).flatMap((file) => {
    const hint = hintFor(file);
    return hint
      ? stage.locate({ message: `an output cannot be written to "${file.name}"`, hint, at: file.at })
      : [];
  });
}

/** Files that the items of a stage would write twice, or both read and write. A folder counts for all that it holds. */
export async function clashesIn(plans: readonly Plan[], real: RealPaths): Promise<Problem[]> {
  const problems: Problem[] = [];
  const read = new PathMap<string>();
  const matchers = new Map<string, (name: string) => boolean>();
  for (const plan of plans) {
    for (const { glob } of plan.inputs)
      if (glob !== undefined && !matchers.has(glob))
        matchers.set(glob, await outputMatcher(plan.stage.folder, glob));
    for (const { name } of filesRead(plan)) {
      const path = resolve(plan.stage.folder, name);
      read.add(real.locationOf(path), name);
      read.add(real.targetOf(path), name);
    }
  }
  const globs = [...matchers.keys()];
  const written = new PathMap<{ stage: Stage; name: string }>();
  for (const plan of plans) {
    const { stage } = plan;
    for (const { name, at } of filesWritten(plan)) {
      const note = (message: string, hint: string) => problems.push(stage.locate({ message, hint, at }));
      const location = real.locationOf(resolve(stage.folder, name));
      const other = written.find(location);
      const input = read.find(location);
      written.add(location, { stage, name });
      const glob = globs.find((each) => matchers.get(each)?.(name));
      const rerun = 'write to another path; a rerun must find its inputs unchanged';
      if (other?.isSame && other.value.name !== name && foldCase(other.value.name) === foldCase(name)) {
        note(
          `the outputs "${other.value.name}" and "${name}" are one file, as this disk ignores letter case`,
          'rename one',
        );
      } else if (other?.isSame) {
        const hint = other.value.stage === stage ? 'give each its own path' : 'put ${item} in the path';
        note(`two outputs would be written to "${name}"`, hint);
      } else if (other) {
        note(`the outputs "${other.value.name}" and "${name}" overlap`, 'keep the one out of the other');
      } else if (input?.isSame || glob !== undefined) {
        note(
          `the output "${name}" is also an input${glob === undefined ? '' : `: it matches "${glob}"`}`,
          rerun,
        );
      } else if (input) note(`the output "${name}" and the input "${input.value}" overlap`, rerun);
    }
  }
  return problems;
}

/** Whether a glob will find an output, which may spell the glob's folder otherwise. */
async function outputMatcher(folder: string, glob: string): Promise<(name: string) => boolean> {
  const [mayMatch, matches] = [await globMatcher(glob, { anyCase: true }), await globMatcher(glob)];
  return (name) => mayMatch(name) && matches(relativeToGlob(glob, folder, name));
}
