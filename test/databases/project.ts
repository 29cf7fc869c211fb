import { readTable } from '../../src/formats/formats.js';
import { cellText } from '../../src/frame/expression/cast.js';
import { cellsOf } from '../../src/frame/table/vector.js';
import { silentLog } from '../../src/log.js';
import { connection, projectAt } from './stages.js';

export const ENGINES = ['arquero', 'duckdb'];

/** A project whose stage `s` loads from `url` and writes `out.parquet`. */
export function queryProject(url: string, load: object, stage = {}, files = {}) {
  const project = projectAt(
    url,
    { s: { load: { connection, ...load }, write: { path: 'out.parquet' }, ...stage } },
    files,
  );
  async function table(engine = 'arquero') {
    await project.run('s', { engine });
    const file = {
      name: 'out.parquet',
      path: `${project.folder}/out.parquet`,
      format: 'parquet',
      options: {},
    };
    return (await readTable(file, { log: silentLog })).table;
  }
  /** Runs it, and gives each column as its type and then its values as text. */
  async function columns(engine = 'arquero') {
    return Object.fromEntries(
      (await table(engine)).columns.map(({ name, type, vector }) => [
        name,
        [type, ...cellsOf(vector).map((cell) => (cell === null ? null : cellText(cell, type)))],
      ]),
    );
  }
  return {
    ...project,
    table,
    columns,
    warned: () => project.warnings.map(({ message }) => message).join('\n'),
  };
}
