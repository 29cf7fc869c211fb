// A target is the ratio of two results, each named by its workload, rows and contender, or one result alone.
import { cliffTargets } from './cliffs.js';
import { sparkTargets } from './spark.js';
import { BASELINE, DEMO_ROWS, FEW_ROWS, FIVE_GIGABYTES, MILLION, TEN_MILLION } from './workloads.js';

const ENGINES = { default: 'default engine', duckdb: 'DuckDB engine' };

function faster(label, [workload, rows, engine], least) {
  const [over, under] = [
    [workload, rows, 'dvc-stage'],
    [workload, rows, engine],
  ];
  return { label: `${label}: times as fast as dvc-stage`, measure: 'seconds', over, under, least };
}

function within(label, measure, [workload, rows, engine], peer, most) {
  return { label, measure, over: [workload, rows, engine], under: [workload, rows, peer], most };
}

function againstBaseline(workload) {
  const [ours, label] = [[workload, TEN_MILLION, 'default'], `${workload}, default engine, 10M`];
  return [
    {
      label: `${label}: times as fast as ${BASELINE}`,
      measure: 'seconds',
      over: [workload, TEN_MILLION, 'baseline'],
      under: ours,
      least: 1.5,
    },
    within(`${label}: memory over that of ${BASELINE}`, 'megabytes', ours, 'baseline', 1.2),
  ];
}

function growth(workload, engine, measure, most) {
  return {
    label: `${workload}, ${ENGINES[engine]}: ${measure === 'seconds' ? 'time' : 'memory'} from 1M to 10M`,
    measure,
    over: [workload, TEN_MILLION, engine],
    under: [workload, MILLION, engine],
    most,
  };
}

export const targets = [
  faster('small', ['small', DEMO_ROWS, 'default'], 4),
  faster('get-config', ['get-config', DEMO_ROWS, 'default'], 4),
  within('check: time over `dvc status`', 'seconds', ['check', FEW_ROWS, 'default'], 'dvc', 1),
  ...['clean', 'custom'].flatMap((name) => [
    faster(`${name}, default engine, 1M`, [name, MILLION, 'default'], 3),
    within(
      `${name}, default engine, 1M: memory over dvc-stage's`,
      'megabytes',
      [name, MILLION, 'default'],
      'dvc-stage',
      1,
    ),
  ]),
  faster('custom, Python function, 1M', ['custom', MILLION, 'python'], 1),
  ...['aggregate', 'join'].map((name) =>
    faster(`${name}, default engine, 1M`, [name, MILLION, 'default'], 1),
  ),
  ...['clean', 'custom', 'aggregate', 'join'].map((name) =>
    faster(`${name}, default engine, 10M`, [name, TEN_MILLION, 'default'], 1),
  ),
  ...['clean', 'custom', 'aggregate'].map((name) =>
    within(
      `${name}, default engine, 1M: time over polars`,
      'seconds',
      [name, MILLION, 'default'],
      'polars',
      1,
    ),
  ),
  ...['clean', 'aggregate', 'join'].flatMap(againstBaseline),
  ...['clean', 'aggregate', 'join'].map((name) =>
    within(
      `${name}, DuckDB engine, 10M: time over SQL by hand`,
      'seconds',
      [name, TEN_MILLION, 'duckdb'],
      'sql',
      1.5,
    ),
  ),
  within(
    'diff, default engine, 1M: time over datacompy',
    'seconds',
    ['diff', MILLION, 'default'],
    'datacompy',
    1,
  ),
  {
    label: 'postgres, default engine, 1M: times as fast as pandas',
    measure: 'seconds',
    over: ['postgres', MILLION, 'pandas'],
    under: ['postgres', MILLION, 'default'],
    least: 2,
  },
  faster('clean, DuckDB engine, 10M', ['clean', TEN_MILLION, 'duckdb'], 5),
  {
    label: 'clean, DuckDB engine, 5 GB with `memory_limit: 1GB`: MB resident',
    measure: 'megabytes',
    over: ['clean-in-1GB', FIVE_GIGABYTES, 'duckdb'],
    most: Math.floor(2e9 / 2 ** 20),
  },
  ...Object.keys(ENGINES).flatMap((engine) =>
    ['clean', 'custom', 'aggregate', 'join'].flatMap((name) => [
      growth(name, engine, 'seconds', 12),
      growth(name, engine, 'megabytes', 10),
    ]),
  ),
  ...sparkTargets,
  ...cliffTargets,
];
