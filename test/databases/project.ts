import { onTestFinished, vi } from 'vitest';
import { readTable } from '../../src/formats/formats.js';
import { cellText } from '../../src/frame/expression/cast.js';
import { cellsOf } from '../../src/frame/table/vector.js';
import { silentLog } from '../../src/log.js';
import { projectWith } from '../support/project.js';

export const ENGINES = ['arquero', 'duckdb'];

/** A project whose stage `s` loads from `url` and writes `out.parquet`. */
export function queryProject(url: string, load: object, stage = {}, files = {}) {
  vi.stubEnv('TEST_DATABASE_URL', url);
  onTestFinished(() => void vi.unstubAllEnvs());
  const connection = { url_env: 'TEST_DATABASE_URL' };
  const project = projectWith(
    { s: { load: { connection, ...load }, write: { path: 'out.parquet' }, ...stage } },
    files,
  );
  /** Runs it, and gives each column as its type and then its values as text. */
  async function columns(engine = 'arquero') {
    await project.run('s', { engine });
    const file = {
      name: 'out.parquet',
      path: `${project.folder}/out.parquet`,
      format: 'parquet',
      options: {},
    };
    const { table } = await readTable(file, { log: silentLog });
    return Object.fromEntries(
      table.columns.map(({ name, type, vector }) => [
        name,
        [type, ...cellsOf(vector).map((cell) => (cell === null ? null : cellText(cell, type)))],
      ]),
    );
  }
  return { ...project, columns, warned: () => project.warnings.map(({ message }) => message).join('\n') };
}
