// Stages whose cost must not run away as one thing grows: a frame, a mapping, the columns, or a file past the memory.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { stringify } from 'yaml';
import { ensureData } from './projects.js';
import { runIn, stagerun, workspace } from './tools.js';

const ENGINES = { default: 'arquero', duckdb: 'duckdb' };
const TEN_YEARS = 3650;
const CODED_ROWS = 20_000;
const WIDE_ROWS = 100;
const STREAMED_ROWS = 10_000_000;

const times = (length, make) => Array.from({ length }, (_, index) => make(index));

/** The stage `name` of `stages` on each engine, with `in.csv` made of a header and `rowAt` each row. */
function onEachEngine(name, stages, sizes, header, rowAt) {
  const contender = (engine) => (rows) => {
    const folder = join(workspace, String(rows), `${name}-${engine}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'in.csv'), `${[header, ...times(rows, rowAt)].join('\n')}\n`);
    const whole = Object.entries(stages).map(([key, stage]) => [
      key,
      { load: { path: 'in.csv' }, write: { path: `out/${key}.csv` }, ...stage },
    ]);
    writeFileSync(join(folder, 'params.yaml'), stringify(Object.fromEntries(whole)));
    return { folder, command: [...stagerun, 'run', name, '--engine', engine], output: join(folder, 'out') };
  };
  const contenders = Object.entries(ENGINES).map(([label, engine]) => [label, contender(engine)]);
  return { [name]: { sizes, isFixed: true, repeats: () => 5, contenders: Object.fromEntries(contenders) } };
}

function rolling(days) {
  const name = `rolling-${days}`;
  const over = (aggregate) => ({ rolling: `d => op.${aggregate}(d.cost)`, frame: [1 - days, 0] });
  const values = { mean: over('mean'), median: over('median'), most: over('max') };
  const stages = { [name]: { transformations: [{ id: 'derive', values }] } };
  return onEachEngine(
    name,
    stages,
    [TEN_YEARS],
    'day,cost',
    (row) => `${row},${((row * 7919) % 10007) / 100}`,
  );
}

/** Both stages are in one file, so that each run reads the same YAML. */
function replacing() {
  const stageWith = (pairs) => {
    const to_replace = { code: Object.fromEntries(times(pairs, (code) => [`C${code}`, `label ${code}`])) };
    return [`replace-${pairs}`, { transformations: [{ id: 'replace', to_replace }] }];
  };
  const stages = Object.fromEntries([50, 5000].map(stageWith));
  const workload = (name) =>
    onEachEngine(name, stages, [CODED_ROWS], 'id,code', (row) => `${row},C${(row * 7919) % 6000}`);
  return Object.assign({}, ...Object.keys(stages).map(workload));
}

const CELLS = {
  count: (n) => n % 101,
  cost: (n) => `${n % 997}.25`,
  code: (n) => 'abcdefghi'[n % 9].repeat(2),
  day: (n) => `2024-0${1 + (n % 9)}-1${n % 10}`,
};

function wide(width) {
  const name = `wide-${width}`;
  const kinds = times(width, (index) => Object.keys(CELLS)[index % 4]);
  const columns = {
    'count_.*': { regex: true, dtype: 'int64', checks: { in_range: { min_value: 0, max_value: 100 } } },
    'cost_.*': { regex: true, dtype: 'float64', checks: { greater_than: 0 } },
    'code_.*': { regex: true, dtype: 'str', checks: { str_matches: '^[a-i]+$' } },
    'day_.*': { regex: true, dtype: 'date' },
  };
  const reports = {
    html: 'html',
    markdown: 'md',
    json: 'json',
    metrics: 'json',
    junit: 'xml',
    failures: 'csv',
  };
  const stage = {
    validations: [{ id: 'validate_schema', on_failure: 'warn', schema: { columns } }],
    report: Object.fromEntries(
      Object.entries(reports).map(([kind, end]) => [kind, `reports/${kind}.${end}`]),
    ),
  };
  const rowAt = (row) =>
    kinds.map((kind, at) => ((row + at) % 40 === 0 ? '' : CELLS[kind](row * 7919 + at))).join();
  return onEachEngine(
    name,
    { [name]: stage },
    [WIDE_ROWS],
    kinds.map((kind, at) => `${kind}_${at}`).join(),
    rowAt,
  );
}

/** Visits in another format, which the DuckDB engine converts them to. */
function inBatches(extension) {
  function duckdb(rows) {
    const visits = join(ensureData('visits', rows), 'visits.csv');
    const folder = join(workspace, String(rows), `${extension}-in-batches`);
    mkdirSync(folder, { recursive: true });
    const input = `in.${extension}`;
    const stages = {
      convert: { engine: 'duckdb', load: { path: relative(folder, visits) }, write: { path: input } },
      filter: {
        engine: 'duckdb',
        memory_limit: '300MB',
        load: { path: input },
        transformations: [{ id: 'filter', criteria: 'd => d.cost > 100' }],
        write: { path: `out/out.${extension}` },
      },
    };
    writeFileSync(join(folder, 'params.yaml'), stringify(stages));
    if (!existsSync(join(folder, input))) runIn(folder, ...stagerun, 'run', 'convert');
    return { folder, command: [...stagerun, 'run', 'filter'] };
  }
  return { [`${extension}-in-300MB`]: { sizes: [STREAMED_ROWS], repeats: () => 1, contenders: { duckdb } } };
}

export const cliffWorkloads = {
  ...rolling(7),
  ...rolling(365),
  ...replacing(),
  ...wide(100),
  ...wide(500),
  ...wide(2000),
  ...inBatches('jsonl'),
  ...inBatches('arrow'),
};

function timeOver([workload, other], rows, engine, most) {
  return {
    label: `${workload}, ${engine === 'duckdb' ? 'DuckDB' : engine} engine: time over ${other}`,
    measure: 'seconds',
    over: [workload, rows, engine],
    under: [other, rows, engine],
    most,
  };
}

export const cliffTargets = [
  ...Object.keys(ENGINES).flatMap((engine) => [
    timeOver(['rolling-365', 'rolling-7'], TEN_YEARS, engine, 1.25),
    timeOver(['replace-5000', 'replace-50'], CODED_ROWS, engine, 2),
    // Four times the columns, with a quarter to spare.
    timeOver(['wide-2000', 'wide-500'], WIDE_ROWS, engine, 5),
  ]),
  {
    label: 'wide-100, DuckDB engine: time over the default engine',
    measure: 'seconds',
    over: ['wide-100', WIDE_ROWS, 'duckdb'],
    under: ['wide-100', WIDE_ROWS, 'default'],
    most: 3,
  },
  ...['jsonl', 'arrow'].map((extension) => ({
    label: `${extension}, DuckDB engine, 10M with \`memory_limit: 300MB\`: MB resident`,
    measure: 'megabytes',
    over: [`${extension}-in-300MB`, STREAMED_ROWS, 'duckdb'],
    most: 1000,
  })),
];
