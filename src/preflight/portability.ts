// Paths that work here, but would not on a colleague's system.
import { dirname, resolve } from 'node:path';
import { foldCase } from '../config/letter-case.js';
import { nameIn } from '../config/paths.js';
import type { Stage } from '../config/stage.js';
import { whyNotOnWindows } from '../config/windows-names.js';
import type { Problem } from '../errors.js';
import { projectFiles } from '../plan/outputs.js';
import { filesRead, filesWritten, type Plan, type PlannedFile } from '../plan/plan.js';

/** For each stage, the first output whose name Windows refuses, or takes for a folder and a name. */
export function reservedNameWarnings(plans: readonly Plan[]): Problem[] {
  const warnings = new Map<string, Problem>();
  for (const plan of plans) {
    for (const { name, at } of filesWritten(plan)) {
      const reason = whyNotOnWindows(name);
      if ((reason === undefined && !name.includes('\\')) || warnings.has(plan.stage.name)) continue;
      const message = `the output "${name}" ${reason ? 'could not be written' : 'has a backslash, which separates folders only'} on Windows`;
      warnings.set(
        plan.stage.name,
        plan.stage.locate({ message, hint: reason ?? 'write / between folders', at }),
      );
    }
  }
  return [...warnings.values()];
}

/** For each stage, the first file or folder that differs only in case from an output, or from an output's folder. */
export function letterCaseWarnings(plans: readonly Plan[], paramsFile: string): Problem[] {
  const written = new Map<string, { path: string; stage: Stage; file: PlannedFile }>();
  const warnings = new Map<string, Problem>();

  function compare(stage: Stage, file: PlannedFile, isWritten: boolean): void {
    for (let path = resolve(stage.folder, file.name); path !== dirname(path); path = dirname(path)) {
      const other = written.get(foldCase(path));
      if (other?.path === path) return;
      if (!other && isWritten) written.set(foldCase(path), { path, stage, file });
      const [name, otherName] = other ? [path, other.path].map((each) => nameIn(stage.folder, each)) : [];
      if (!other || name === otherName) continue;
      const place = file.at.length > 0 ? { stage, file } : other;
      const warning = place.stage.locate({
        message: `"${name}" and "${otherName}" differ only in letter case`,
        hint: 'Windows and macOS take them for one, and Linux and DVC for two: spell them alike, or rename one',
        at: place.file.at,
      });
      if (!warnings.has(place.stage.name)) warnings.set(place.stage.name, warning);
      return;
    }
  }

  for (const plan of plans) for (const file of filesWritten(plan)) compare(plan.stage, file, true);
  for (const plan of plans) for (const file of filesRead(plan)) compare(plan.stage, file, false);
  for (const name of projectFiles(paramsFile)) if (plans[0]) compare(plans[0].stage, { name, at: [] }, false);
  return [...warnings.values()];
}
