// Each workload gives its sizes, its repeats, and for each contender a function that gets it ready to run.
import { join } from 'node:path';
import { ensureRelease } from '../scripts/releases.js';
import { cliffWorkloads } from './cliffs.js';
import { fromPostgres } from './postgres.js';
import {
  dvcStageProject,
  ensureData,
  examplesProject,
  fiftyStagesProject,
  project,
  pythonProject,
} from './projects.js';
import { sparkWorkloads } from './spark.js';
import { datacompyPython, dvc, dvcStage, python, stagerun } from './tools.js';

export const MILLION = 1_000_000;
export const TEN_MILLION = 10_000_000;
export const DEMO_ROWS = 3;
/** Of visits, these make just over 5 GB. */
export const FIVE_GIGABYTES = 68_000_000;
export const FEW_ROWS = 1000;
/** The last release whose default engine worked on one core. */
export const BASELINE = 'dd418cb';

function overData(workload, data, without = []) {
  const contender = (folderFor, ...command) => {
    return (rows) => {
      ensureData(data, rows);
      const folder = folderFor(rows);
      return { folder, command, output: join(folder, 'out', workload) };
    };
  };
  const engine = (name) =>
    contender((rows) => project('stagerun', rows, name), ...stagerun, 'run', workload, '--engine', name);
  const contenders = {
    default: engine('arquero'),
    baseline: (rows) => {
      const command = [process.execPath, join(ensureRelease(BASELINE), 'dist/cli.cjs'), 'run', workload];
      return contender((rows) => project('stagerun', rows, 'baseline'), ...command)(rows);
    },
    duckdb: engine('duckdb'),
    'dvc-stage': contender((rows) => dvcStageProject(workload, rows), dvcStage, 'run', workload),
    polars: contender((rows) => project('polars', rows), python, 'run.py', workload),
    sql: contender((rows) => project('sql', rows), python, 'run.py', workload),
    ...(workload === 'custom' && {
      python: contender(pythonProject, ...stagerun, 'run', workload),
      unchanged: contender((rows) => project('dvc-stage', rows, 'unchanged'), ...stagerun, 'run', workload),
    }),
  };
  for (const name of without) delete contenders[name];
  return { sizes: [MILLION, TEN_MILLION], repeats: (rows) => (rows > MILLION ? 3 : 5), contenders };
}

function onDemo(command) {
  const contender = (folder, program, output) => ({
    folder,
    command: [...program, command, 'demo_pipeline'],
    output: command === 'run' ? join(folder, output) : undefined,
  });
  return {
    sizes: [DEMO_ROWS],
    isFixed: true,
    repeats: () => 9,
    contenders: {
      default: () => contender(examplesProject(), stagerun, 'out'),
      'dvc-stage': (rows) => contender(dvcStageProject('demo_pipeline', rows), [dvcStage], 'out/small'),
    },
  };
}

const checking = {
  sizes: [FEW_ROWS],
  repeats: () => 9,
  contenders: {
    default: (rows) => ({ folder: fiftyStagesProject(rows), command: [...stagerun, 'check', '--strict'] }),
    dvc: (rows) => ({ folder: fiftyStagesProject(rows), command: [dvc, 'status'] }),
  },
};

function diffing() {
  const contender = (commandFor) => (rows) => {
    const files = ['old.csv', 'new.csv'].map((name) => join(ensureData('revisions', rows), name));
    return { folder: project('datacompy', rows), command: commandFor(files) };
  };
  const engine = (name) =>
    contender((files) => [...stagerun, 'diff', ...files, '--key', 'visit', '--engine', name]);
  const datacompy = (library) => contender((files) => [datacompyPython(), 'run.py', library, ...files]);
  return {
    sizes: [MILLION],
    repeats: () => 5,
    contenders: {
      default: engine('arquero'),
      duckdb: engine('duckdb'),
      datacompy: datacompy('pandas'),
      polars: datacompy('polars'),
    },
  };
}

export const workloads = {
  small: onDemo('run'),
  'get-config': onDemo('get-config'),
  check: checking,
  clean: overData('clean', 'visits'),
  custom: overData('custom', 'visits', ['baseline', 'sql']),
  aggregate: overData('aggregate', 'lineitem'),
  join: overData('join', 'sales'),
  diff: diffing(),
  postgres: { ...fromPostgres, sizes: [MILLION] },
  ...sparkWorkloads,
  'clean-in-1GB': {
    ...overData('clean-in-1GB', 'visits', ['default', 'baseline', 'dvc-stage', 'polars', 'sql']),
    sizes: [FIVE_GIGABYTES],
    isOptIn: true,
  },
  ...cliffWorkloads,
};
