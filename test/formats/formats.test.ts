import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { applyLoadOptions, formatOfPath, peekFields, readTable, stemOf } from '../../src/formats/formats.js';
import { columnOf, tableOf } from '../../src/frame/table/table.js';
import { silentLog } from '../../src/log.js';
import { columnsOf } from '../support/tables.js';
import { fileWith, load } from './csv/load.js';

const context = { log: silentLog };

test.each([
  ['data/a.csv', 'csv', 'a'],
  ['data/a.b.TSV.gz', 'tsv', 'a.b'],
  ['data.csv/a', undefined, 'a'],
  ['.csv', undefined, '.csv'],
])('%s is %s with the stem %s', (path, format, stem) => {
  expect([formatOfPath(path)?.name, stemOf(path)]).toEqual([format, stem]);
});

test.each([
  [{ usecols: ['c', 1] }, ['b', 'c']],
  [{ index_col: 'c' }, ['c', 'Unnamed: 0', 'b']],
  [{ index_col: 0 }, ['index', 'b', 'c']],
  [{ usecols: ['b', 'c'], index_col: 1 }, ['c', 'b']],
])('%j gives the columns %j, to a peek as to a read', async (options, names) => {
  const file = fileWith(',b,c\n0,1,2\n', options);
  expect((await peekFields(file, context)).map(({ name }) => name)).toEqual(names);
  expect((await readTable(file, context)).table.columns.map(({ name }) => name)).toEqual(names);
});

test('a peek knows only the types that were asked for, and reads no further than the first lines', async () => {
  const file = fileWith(`a,b\n${'1,2\n'.repeat(10_000)}"`, { dtype: { a: 'float32' } });
  expect(await peekFields(file, context)).toEqual([
    { name: 'a', type: 'float' },
    { name: 'b', type: 'unknown' },
  ]);
});

test('a name that differs in case or spacing is named as such', async () => {
  const typo = /did you mean "NHS Number"\? It differs only in letter case or spacing/;
  await expect(load('NHS Number\n1\n', { usecols: ['nhs_number'] })).rejects.toThrow(typo);
  const { warnings } = await load('NHS Number\n1\n', { dtype: { nhs_number: 'str', elsewhere: 'str' } });
  expect(warnings).toEqual([expect.stringMatching(typo)]);
});

test('the shared options apply to a table that is already typed', async () => {
  const table = tableOf([
    columnOf({ name: 'code', type: 'string' }, ['12', '13', '14']),
    columnOf({ name: 'day', type: 'string' }, ['01/02/2024', null, 'x']),
    columnOf({ name: 'n', type: 'integer' }, [7, -1, 9]),
    columnOf({ name: 'key', type: 'integer' }, [20240131, 20240201, 0]),
  ]);
  const apply = async (options) => (await applyLoadOptions({ table }, { name: 'a', options }, context)).table;
  const options = {
    nrows: 2,
    dayfirst: true,
    dtype: { n: 'str' },
    na_values: [-1],
    parse_dates: ['key'],
    own: 1,
  };
  expect(columnsOf(await apply(options))).toEqual({
    code: ['12', '13'],
    day: ['2024-02-01', null],
    n: ['7', null],
    key: ['2024-01-31', '2024-02-01'],
  });
  await expect(apply({ dtype: { n: 'bool' } })).rejects.toThrow(
    /"7" in row 1 of column "n" of "a" is no boolean/,
  );
});

test('a missing file and a folder are named', async () => {
  const file = fileWith('');
  await expect(readTable({ ...file, path: `${file.path}x` }, context)).rejects.toThrow(
    'input "a.csv" does not exist',
  );
  await expect(peekFields({ ...file, path: dirname(file.path) }, context)).rejects.toThrow(
    'input "a.csv" is a folder',
  );
});
