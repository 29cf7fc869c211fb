import { posix, resolve } from 'node:path';
import { foldCase } from '../config/letter-case.js';
import {
  globMatcher,
  hintIfNotLocal,
  isFolder,
  isSamePath,
  normalise,
  relativeToGlob,
} from '../config/paths.js';
import type { Stage } from '../config/stage.js';
import { hintIfReserved } from '../config/windows-names.js';
import type { Problem } from '../errors.js';
import { PART_NAME } from '../formats/partitions/names.js';
import { hintIfNotOurs } from '../formats/partitions/ownership.js';
import { PathMap } from './path-map.js';
import { filesRead, filesWritten, isExtra, type Output, type Plan, type PlannedFile } from './plan.js';
import type { RealPaths } from './real-paths.js';

export function planReports({ report }: Stage): Plan['reports'] {
  return (['json', 'html', 'markdown', 'metrics', 'junit', 'failures'] as const)
    .filter((kind) => report[kind] !== undefined)
    .map((kind) => ({ kind, name: normalise(report[kind] ?? ''), at: ['report', kind] }));
}

export function projectFiles(paramsFile: string): string[] {
  return [paramsFile, 'dvc.yaml', 'dvc.lock'];
}

/** Outputs that would destroy other files, since DVC deletes each before a run, or make a folder named `~` or `s3:`. */
export function forbiddenOutputs(plan: Plan, paramsFile: string): Problem[] {
  const { stage } = plan;
  const outputs = new Map(plan.outputs.map((output) => [output.name, output]));
  const own = projectFiles(paramsFile).map((name) => resolve(stage.folder, name));
  const hintFor = (file: PlannedFile) => {
    const path = resolve(stage.folder, file.name);
    if (own.some((each) => isSamePath(each, path)))
      return 'the project needs that file; write to another path';
    if (isExtra(file)) return undefined;
    const { format, partitionColumns } = outputs.get(file.name) ?? {};
    if (partitionColumns)
      return hintIfNotLocal(file.name) ?? hintIfReserved(file.name) ?? hintIfNotOurs(path);
    if (format !== 'custom' && isFolder(path)) return 'it is a folder; end the path with a file name';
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
    const parts = new Map(plan.outputs.map((output) => [output.name, typicalPart(output)]));
    for (const { name, at } of filesWritten(plan)) {
      const note = (message: string, hint: string) => problems.push(stage.locate({ message, hint, at }));
      const location = real.locationOf(resolve(stage.folder, name));
      const other = written.find(location);
      const input = read.find(location);
      written.add(location, { stage, name });
      const glob = globs.find((each) =>
        [name, ...(parts.get(name) ?? [])].some((path) => matchers.get(each)?.(path)),
      );
      const rerun = 'write to another path; a rerun must find its inputs unchanged';
      if (other?.isSame && other.value.name !== name && foldCase(other.value.name) === foldCase(name)) {
        note(
          `the outputs "${other.value.name}" and "${name}" are one file, as this disk ignores letter case`,
          'rename one',
        );
      } else if (other?.isSame) {
        const hint =
          other.value.stage === stage ? 'give each its own path' : `put ${itemInPath(stage)} in the path`;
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

/** A file such as a partitioned output will hold, for a glob to be tried on. */
function typicalPart({ name, partitionColumns }: Output): string[] {
  return partitionColumns
    ? [posix.join(name, ...partitionColumns.map((column) => `${column}=0`), PART_NAME)]
    : [];
}

function itemInPath({ item }: Stage): string {
  return item?.axes?.map((axis) => `\${item.${axis}}`).join('-') ?? '${item}';
}

/** Whether a glob will find an output, which may spell the glob's folder otherwise. */
async function outputMatcher(folder: string, glob: string): Promise<(name: string) => boolean> {
  const [mayMatch, matches] = [await globMatcher(glob, { anyCase: true }), await globMatcher(glob)];
  return (name) => mayMatch(name) && matches(relativeToGlob(glob, folder, name));
}
