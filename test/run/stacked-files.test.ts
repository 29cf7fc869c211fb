import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { silentLog } from '../../src/log.js';
import { projectWith } from '../support/project.js';

const write = { path: 'out.csv' };
// Enough for DuckDB to read the file itself, and for a pool of text to stop looking for repeats.
const many = (row) =>
  Array.from({ length: 33_000 }, (_, index) => `${row(index + 1_000_000_000)}\n`).join('');
const told = ({ problems }) =>
  problems.map(({ message, position }) => `${position?.file}:${position?.line} ${message}`).join('\n');

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  const stage = (load, files, more = {}) => projectWith({ s: { engine, load, write, ...more } }, files);
  async function loaded(load, files, more = {}) {
    const project = stage(load, files, more);
    await project.run();
    return project.text('out.csv');
  }
  const all = { path: 'd/*', key: 'all' };

  test('files are stacked by column name, and each row tells its file', async () => {
    const files = { 'd/a.csv': 'x,y\n1,a\n', 'd/b.csv': 'z;x\nb;2\n' };
    expect(await loaded({ ...all, source_column: 'file' }, files)).toBe(
      'x,y,z,file\n1,a,,d/a.csv\n2,,b,d/b.csv\n',
    );
  });

  test.each([
    ['a code', '007', '+12', '007\n+12'],
    ['a number beside a word', '1.50', 'x', '1.50\nx'],
    ['a date that only the other file explains', '01/02/2024', '13/02/2024', '2024-02-01\n2024-02-13'],
    ['dates in two orders', '02/13/2024', '13/02/2024', '02/13/2024\n13/02/2024'],
    ['an integer that no float holds', '9007199254740993', '0.5', '9007199254740993\n0.5'],
    ['a marker beside numbers', 'NA', '2', '\n2'],
    ['a marker beside text', 'NA', 'GB', 'NA\nGB'],
  ])('types are decided over all the files: %s', async (_, a, b, expected) => {
    const text = await loaded(all, { 'd/a.csv': `n,x\n1,${a}\n`, 'd/b.csv': `n,x\n1,${b}\n` });
    expect(text.replaceAll(/^1,/gm, '')).toBe(`n,x\n${expected}\n`);
  });

  test('formats with types of their own are stacked too', async () => {
    const files = {
      'd/a.json': '[{"code": "007", "day": "01/02/2024", "n": 9007199254740993}]',
      'd/b.json': '[{"code": 12, "day": "13/02/2024", "n": 0.5}]',
      'd/c.csv': 'code,more\n1.50,x\n',
    };
    const project = stage(all, files);
    await project.run();
    expect(project.text('out.csv')).toBe(
      'code,day,n,more\n007,2024-02-01,9007199254740993,\n12,2024-02-13,0.5,\n1.50,,,x\n',
    );
    expect(project.warnings.filter(({ message }) => message.includes('"day"'))).toEqual([]);
  });

  test('large and small files give one order and one type', async () => {
    const files = { 'd/y=1/a.csv': `x,n\n${many((n) => `${n},1.5`)}`, 'd/y=2/a.csv': 'x,n\n007,2\n' };
    expect(await loaded({ path: 'd' }, files)).toBe(`x,n,y\n${many((n) => `${n},1.5,1`)}007,2,2\n`);
  });

  test('many different numbers and dates are read as they are from one file', async () => {
    const rows = (sign) => many((n) => `${sign}${n / 8},${new Date(n * 1000).toISOString().slice(0, 19)}`);
    const [a, b] = [rows(''), `NA,\n${rows('-')}`];
    const one = await loaded({ path: 'a.csv' }, { 'a.csv': `x,at\n${a}${b}` });
    const stacked = await loaded(all, { 'd/a.csv': `x,at\n${a}`, 'd/b.csv': `x,at\n${b}` });
    expect(stacked === one).toBe(true);
  });

  describe.each([
    ['small', '1,1\n'],
    ['large', many((n) => `${n},1`)],
  ])('after a %s file, a failure names its own file and line', (_, rows) => {
    const files = (value) => ({ 'd/a.csv': `id,age\n${rows}`, 'd/b.csv': `id,age\n2,2\n\n3,${value}\n` });

    test.each([
      ['int', 'old'],
      ['int8', '300'],
    ])('for the dtype %s', async (age, value) => {
      const error = await stage({ ...all, dtype: { age } }, files(value)).failure();
      expect(told(error)).toMatch(/^d\/b\.csv:4 .*"age" of "d\/b\.csv"/);
    });

    test('for a check', async () => {
      const validations = [{ id: 'less_than', column: 'age', max_value: 120 }];
      const project = stage(all, files(300), { validations, report: { failures: 'failures.csv' } });
      await project.failure();
      expect(project.text('failures.csv')).toMatch(/d\/b\.csv,4\b/);
    });
  });

  test('options apply to the table, and may name columns that only some files or the folders have', async () => {
    const files = { 'd/y=01/a.csv': 'a,b\n1,2\n3,4\n', 'd/y=02/a.csv': 'a,c\n5,-9\n7,8\n' };
    const load = {
      path: 'd/',
      usecols: ['a', 'c', 'y'],
      index_col: 'y',
      dtype: { y: 'int' },
      na_values: -9,
      nrows: 3,
      source_column: 'f',
    };
    expect(await loaded(load, files)).toBe('y,a,c,f\n1,1,,y=01/a.csv\n1,3,,y=01/a.csv\n2,5,,y=02/a.csv\n');
    expect(told(await stage({ path: 'd', usecols: ['a', 'q'] }, files).failure())).toContain(
      '"q", which is not in "d"',
    );
  });

  test('folder names become columns, and bookkeeping is skipped', async () => {
    const files = {
      'd/_SUCCESS': '',
      'd/_temporary/0/part-0.csv': 'n\n9\n',
      'd/gp=007/ward=A%2FB %C3%A9+/.part-0.csv.crc': 'x',
      'd/gp=007/ward=A%2FB %C3%A9+/part-0.csv': 'n\n1\n',
      'd/gp=007/ward=A%2FB %C3%A9+/part-1.csv': '',
      'd/gp=12/ward=__HIVE_DEFAULT_PARTITION__/part-0.csv': 'n\n2\n',
    };
    expect(await loaded({ path: 'd' }, files)).toBe('n,gp,ward\n1,007,A/B é+\n2,12,\n');
  });

  test.each([
    ['k=a', 'a\nb', true],
    ['k=a', 'a\n', true],
    ['k=__HIVE_DEFAULT_PARTITION__', 'a', true],
    ['k=9007199254740993', '9007199254740992', true],
    ['k=a', 'a\na', false],
    ['k=01', '1', false],
    ['k=1', '1.0', false],
    ['k=true', 'True', false],
    ['k=2024-01-31%2000%3A00%3A00.000000', '2024-01-31T00:00:00', false],
    ['k=__HIVE_DEFAULT_PARTITION__', '', false],
  ])('a file in %s that holds %j: warns is %s', async (folder, values, warns) => {
    const rows = values.split('\n').map((value) => `1,${value}\n`);
    const project = stage({ path: 'd' }, { [`d/${folder}/p.csv`]: `n,k\n${rows.join('')}` });
    await project.run();
    expect(project.warnings.map(({ message }) => message)).toEqual(
      warns
        ? [expect.stringContaining(`column "k" differs from the folder's name in "d/${folder}/p.csv"`)]
        : [],
    );
  });

  test('each entry of a list has its own options and schema', async () => {
    const load = [
      { path: 'a.csv', schema: { columns: { x: { dtype: 'str' } } } },
      { path: 'b.txt', sep: '|', key: 2024, schema: { columns: { y: { dtype: 'int64' } } } },
    ];
    const project = stage(
      load,
      { 'a.csv': 'x\n1.50\n', 'b.txt': 'x|y\n1.5|2\n' },
      { write: { path: 'o/${key}.csv' } },
    );
    await project.run();
    expect([project.text('o/a.csv'), project.text('o/2024.csv')]).toEqual(['x\n1.50\n', 'x,y\n1.5,2\n']);
  });

  test.each([
    ['gains a file', 'd/c.csv'],
    ['has a file rewritten that was already read', 'd/a.csv'],
  ])('a folder that %s during the load is an error', async (_, name) => {
    const project = stage({ path: 'd' }, { 'd/a.csv': 'x\n1\n', 'd/b.csv': 'x\n2\n' });
    const progress = (what) =>
      what === 'reading d/b.csv' && writeFileSync(join(project.folder, name), 'x\n33\n');
    const error = await project.failure('s', { log: { ...silentLog, progress } });
    expect(error.message).toContain('input "d" changed while it was being read');
    expect(project.has('out.csv')).toBe(false);
  });

  test("a sensitive value in a folder's name stays out of messages", async () => {
    const load = { path: 'd', schema: { columns: { name: { sensitive: true } } }, dtype: { n: 'int' } };
    const error = await stage(load, { 'd/name=Quill/a.csv': 'n\nx\n' }).failure();
    expect(told(error)).toMatch(/^d\/name=\*\*\*\/a\.csv:2 /);
    expect(told(error)).not.toContain('Quill');
  });
});
