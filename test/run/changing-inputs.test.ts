import { copyFileSync, readFileSync, renameSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { silentLog } from '../../src/log.js';
import { projectWith } from '../support/project.js';

// Large enough for DuckDB to read the file itself.
const ROWS = 40_000;
const people = (age) =>
  `id,age\n${Array.from({ length: ROWS }, (_, row) => `${((row + 1) * 2654435761) % 2 ** 32}${row},${row === 0 ? age : 100}\n`).join('')}`;
const checked = (path) => ({
  load: { path },
  validations: [{ id: 'less_than', column: 'age', max_value: 120 }],
  write: { path: 'out.csv' },
});

const changes = {
  replaced: (path, other) => renameSync(other, path),
  'rewritten in place with its old date': (path, other) => {
    const { atime, mtime } = statSync(path);
    writeFileSync(path, readFileSync(other));
    utimesSync(path, atime, mtime);
  },
  'cut short': (path) => writeFileSync(path, ''),
};

/** Runs stage `s`, and calls `change` when a line that matches is first logged. */
function runChanging(project, engine, moment, change) {
  let isDue = true;
  const info = (line) => {
    if (!isDue || !moment.test(line)) return;
    isDue = false;
    change();
  };
  return project.run('s', { engine, log: { ...silentLog, info } });
}

describe.each(['parquet', 'csv'])('a %s input that changes after the checks', (extension) => {
  const [input, other] = [`files/good.${extension}`, `files/bad.${extension}`];
  async function run(engine, change) {
    const project = projectWith(
      {
        make: { load: { path: ['good.csv', 'bad.csv'] }, write: { path: `files/\${key}.${extension}` } },
        s: checked(input),
      },
      { 'good.csv': people(100), 'bad.csv': people(999) },
    );
    await project.run('make');
    const paths = [input, other].map((name) => join(project.folder, name));
    const error = await runChanging(project, engine, /validations/, () => change(...paths)).then(
      () => undefined,
      (thrown) => thrown,
    );
    return { project, error };
  }

  test.each(Object.keys(changes))('is an error on DuckDB: %s', async (name) => {
    const { project, error } = await run('duckdb', changes[name]);
    expect(error?.message).toContain(`input "${input}" changed while it was being read`);
    expect(project.has('out.csv')).toBe(false);
  });

  test('is written as it was read by the default engine', async () => {
    const { project } = await run('arquero', changes.replaced);
    expect(project.text('out.csv') === people(100)).toBe(true);
  });
});

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  test('an input that gains a column after its header was read is an error', async () => {
    const project = projectWith(
      { s: { load: { path: ['a.csv', 'b.csv'] }, write: { path: 'out/${key}.csv' } } },
      { 'a.csv': 'x\n1\n', 'b.csv': 'x\n1\n' },
    );
    const change = () => writeFileSync(join(project.folder, 'b.csv'), 'x,y\n1,2\n');
    await expect(runChanging(project, engine, /load a\.csv/, change)).rejects.toThrow('"b.csv" changed');
  });

  test('a reference file that differs between two reads is an error', async () => {
    const schema = { checks: { matches_reference: { on: 'x', path: 'gold.csv' } } };
    const project = projectWith(
      {
        s: {
          load: { path: 'a.csv', schema },
          validations: [{ id: 'matches_reference', on: 'x', path: 'gold.csv' }],
        },
      },
      { 'a.csv': 'x\n1\n', 'gold.csv': 'x\n1\n', 'other.csv': 'x\n1\n2\n' },
    );
    const change = () => copyFileSync(join(project.folder, 'other.csv'), join(project.folder, 'gold.csv'));
    await expect(runChanging(project, engine, /load\.schema/, change)).rejects.toThrow('"gold.csv" changed');
  });
});
