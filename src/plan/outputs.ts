import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { formatOfFile } from '../config/file-options.js';
import { outputPath, type Stage } from '../config/stage.js';
import { configurationError, type Problem } from '../errors.js';
import { quoted } from '../phrases.js';
import { globMatcher, hintIfNotLocal, normalise, pathIn } from './paths.js';
import { filesRead, filesWritten, type Output, type Plan } from './plan.js';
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
      hint: 'mend its "include" or "exclude"',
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
    return { key, name, path: pathIn(folder, name), format, options: write.options };
  });
}

export function planReports({ report }: Stage): Plan['reports'] {
  return (['json', 'html', 'metrics', 'junit', 'failures'] as const).flatMap((kind) => {
    const path = report[kind];
    return path === undefined ? [] : [{ kind, name: normalise(path), at: ['report', kind] }];
  });
}

/** Outputs that would destroy the project's own files, or make a folder named `~` or `s3:`. */
export function forbiddenOutputs(plan: Plan, paramsFile: string): Problem[] {
  const { stage } = plan;
  const own = [paramsFile, 'dvc.yaml', 'dvc.lock'].map((name) => pathIn(stage.folder, name));
  return filesWritten(plan).flatMap(({ name, at }) => {
    // DVC alone reads extra_outs.
    const hint = own.includes(pathIn(stage.folder, name))
      ? 'the project needs that file; write to another path'
      : at[0] !== 'extra_outs' && hintIfNotLocal(name);
    return hint ? stage.locate({ message: `an output cannot be written to "${name}"`, hint, at }) : [];
  });
}

/** Files that the items of a stage would write twice, or both read and write. */
export async function clashesIn(plans: readonly Plan[]): Promise<Problem[]> {
  const problems: Problem[] = [];
  const read = new Set(
    plans.flatMap((plan) => filesRead(plan).flatMap(({ name }) => identitiesOf(plan.stage.folder, name))),
  );
  const globs = [...new Set(plans.flatMap(({ inputs }) => inputs.flatMap(({ glob }) => glob ?? [])))];
  const matchers = await Promise.all(globs.map(globMatcher));
  const writers = new Map<string, Stage>();
  for (const plan of plans) {
    const { stage } = plan;
    for (const { name, at } of filesWritten(plan)) {
      const place = placeOf(pathIn(stage.folder, name));
      const other = writers.get(place);
      writers.set(place, stage);
      const glob = globs.find((_, index) => matchers[index]?.(name));
      if (other) {
        const hint = other === stage ? 'give each its own path' : 'put ${item} in the path';
        problems.push(stage.locate({ message: `two outputs would be written to "${name}"`, hint, at }));
      } else if (read.has(place) || glob !== undefined) {
        const message = `the output "${name}" is also an input${glob === undefined ? '' : `: it matches "${glob}"`}`;
        problems.push(
          stage.locate({
            message,
            hint: 'write to another path; a rerun must find its inputs unchanged',
            at,
          }),
        );
      }
    }
  }
  return problems;
}

/** Where a file stands, and what it points to if it is a link itself. */
function identitiesOf(folder: string, name: string): string[] {
  const path = pathIn(folder, name);
  return [placeOf(path), realOrSame(path)];
}

/** Where a file stands, seen through linked folders. */
function placeOf(path: string): string {
  return pathIn(realOrSame(dirname(path)), basename(path));
}

function realOrSame(path: string): string {
  try {
    // An error for each file that is yet to be written would be slow.
    return existsSync(path) ? realpathSync.native(path) : path;
  } catch {
    return path;
  }
}
