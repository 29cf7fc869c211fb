// Small data that must stay cheap as one thing about the stage grows: a frame, a mapping, or the number of columns.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { stagerun, workspace } from './tools.js';

const ENGINES = { default: 'arquero', duckdb: 'duckdb' };
const TEN_YEARS = 3650;
const CODED_ROWS = 20_000;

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

export const cliffWorkloads = {
  ...rolling(7),
  ...rolling(365),
  ...replacing(),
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
  ]),
];
