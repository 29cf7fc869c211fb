import { cpus, totalmem, type } from 'node:os';
import { targets } from './targets.js';
import { BASELINE, workloads } from './workloads.js';

const HEADINGS = {
  default: 'default engine',
  baseline: `default engine at ${BASELINE}`,
  duckdb: 'DuckDB engine',
  python: 'Python function',
  unchanged: "dvc-stage's files",
  'dvc-stage': 'dvc-stage',
  polars: 'polars',
  sql: 'SQL by hand',
  dvc: '`dvc status`',
  datacompy: 'datacompy',
  pandas: 'pandas',
  spark: 'Spark engine',
  pyspark: 'PySpark by hand',
};

/** `results[workload][rows][contender]` as Markdown: the machine, and every figure. */
export function report(results) {
  return `${machineLine()}\n\n${figures(results)}`;
}

/** Adds the rows that only an earlier report has, if that was made on a machine like this one. */
export function withEarlierRows(results, earlierReport) {
  if (!earlierReport.startsWith(machineLine())) return results;
  const lines = earlierReport.split('\n').filter((line) => line.startsWith('|'));
  const [headings, , ...rows] = lines.map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
  const all = structuredClone(results);
  for (const row of rows) {
    const [workload, size] = row;
    const figures = Object.entries(HEADINGS).map(([name, heading]) => [
      name,
      parseFigure(row[headings.indexOf(heading)]),
    ]);
    all[workload] ??= {};
    all[workload][size.replaceAll(',', '')] ??= Object.fromEntries(figures);
  }
  return all;
}

function machineLine() {
  const memory = Math.round(totalmem() / 2 ** 30);
  const machine = `${cpus().length} cores (${cpus()[0].model}) with ${memory} GB, ${type()} and Node ${process.versions.node}`;
  return `Measured on ${machine}.`;
}

function figures(results) {
  const rows = Object.keys(workloads).flatMap((workload) =>
    Object.entries(results[workload] ?? {}).map(([size, byContender]) => [
      workload,
      Number(size).toLocaleString('en'),
      ...Object.keys(HEADINGS).map((name) => (byContender[name] ? figure(byContender[name]) : '')),
    ]),
  );
  return table(['workload', 'rows', ...Object.values(HEADINGS)], rows);
}

export function figure({ seconds, megabytes }) {
  return `${seconds.toPrecision(3)} s, ${Math.round(megabytes).toLocaleString('en')} MB`;
}

function parseFigure(text = '') {
  const [, seconds, megabytes] = /^(\S+) s (\d+) MB$/.exec(text.replaceAll(',', '')) ?? [];
  return seconds && { seconds: Number(seconds), megabytes: Number(megabytes) };
}

/** Each target that was measured. */
export function verdicts(results) {
  const rows = targets.flatMap(({ label, measure, over, under, least, most }) => {
    const value = ([workload, size, contender]) => results[workload]?.[size]?.[contender]?.[measure];
    const ratio = value(over) / (under ? value(under) : 1);
    if (Number.isNaN(ratio)) return [];
    const [bound, isMet] = least ? [`at least ${least}`, ratio >= least] : [`at most ${most}`, ratio <= most];
    return [[label, bound, ratio.toFixed(under ? 2 : 0), isMet ? 'met' : '**missed**']];
  });
  return table(['ratio', 'target', 'measured', 'verdict'], rows);
}

function table(headings, rows) {
  return [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
