import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runStage } from '../../src/index.js';
import { silentLog } from '../../src/log.js';
import { filesWritten } from '../../src/plan/plan.js';
import { findProblems } from '../../src/preflight/find-problems.js';
import { openPlanner } from '../../src/run/open-planner.js';
import { exampleTables } from './example-table.js';
import { folderWith, textIn } from './folder.js';

/** A folder with a params file, `visits.csv` and `wards.csv`, whose stages run in this process. */
export function projectWith(params: string | object, files = {}) {
  const folder = folderWith({
    'params.yaml': typeof params === 'string' ? params : JSON.stringify(params, null, 2),
    'visits.csv': exampleTables.visits,
    'wards.csv': exampleTables.wards,
    ...files,
  });
  return projectIn(folder);
}

export function projectIn(folder: string) {
  const params = join(folder, 'params.yaml');
  const logged = [];
  const warnings = [];
  const log = { ...silentLog, info: (line) => logged.push(line), warn: (problem) => warnings.push(problem) };
  const planner = () => openPlanner(params, () => import('../../src/index.js'));
  return {
    folder,
    logged,
    warnings,
    planner,
    run: (stage = 's', options = {}) => runStage(stage, { params, log, ...options }),
    /** The error that the run throws. */
    failure: (stage = 's', options = {}) =>
      runStage(stage, { params, log, ...options }).then(
        () => Promise.reject(new Error('the stage ran')),
        (error) => error,
      ),
    check: (...stages) => findProblems(async () => planner(), stages),
    outputs: async (stage = 's') =>
      (await planner().plan(stage)).plans.flatMap(filesWritten).map(({ name }) => name),
    text: (name) => textIn(folder, name),
    has: (name) => existsSync(join(folder, name)),
    files: (under = '.') => readdirSync(join(folder, under), { recursive: true }).sort(),
  };
}
