import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { shortestFloat32 } from '../../../src/formats/columnar/decimal.js';
import { scaledFloat, unscale } from '../../../src/frame/expression/decimal.js';
import { columnOf, fieldsOf, tableOf } from '../../../src/frame/table/table.js';
import { cellsOf } from '../../../src/frame/table/vector.js';
import { dataFiles } from '../../support/data-files.js';
import { tableFrom } from '../../support/tables.js';

describe.each(['t.parquet', 't.feather'])('%s', (name) => {
  async function writeThenRead(field, cells) {
    const files = dataFiles();
    await files.write(name, tableOf([columnOf({ name: 'a', ...field }, cells)]));
    const { table } = await files.read(name);
    expect(cellsOf(table.columns[0].vector)).toEqual(cells);
    return table.columns[0].storedAs;
  }

  it.each([
    ['int8', 'integer', [-128, null, 127], 128],
    ['uint64', 'string', ['18446744073709551615'], '007'],
    ['float32', 'float', [0.1, 1e-40], 0.123456789],
    ['decimal(20,18)', 'float', [-99.99, 0.3], 1e-19],
    ['decimal(20,18)', 'float', [0], 100],
    ['decimal(30,2)', 'string', ['-1234567890123456789012.10'], '1.5'],
    ['timestamp[ms]', 'datetime', [-1000], 1],
    ['timestamp[ns]', 'datetime', [1], 2n ** 60n],
    ['time[ms]', 'string', ['09:30:00', '23:59:59.999'], 'noon'],
    ['duration[us]', 'float', [90.5], 1e-9],
    ['uuid', 'string', ['00000000-0000-0000-0000-00000000000a'], 'A'],
  ])('keeps %s only while every value fits it', async (storedAs, type, cells, misfit) => {
    expect(await writeThenRead({ type, storedAs }, cells)).toBe(storedAs);
    expect(await writeThenRead({ type, storedAs }, [...cells, misfit])).toBeUndefined();
  });

  it.each([undefined, 'decimal(38,2)'])(
    'keeps all 18 digits of a decimal, stored as %s',
    async (storedAs) => {
      const cells = ['-9999999999999999.99', '9234567890123456.7', 0.1, null];
      expect(await writeThenRead({ type: 'decimal(18,2)', storedAs }, cells)).toBe(storedAs);
    },
  );

  it('keeps a nested type only while every value fits it', async () => {
    const field = { type: 'list', storedAs: 'list<struct<"a,>\\"":map<int8,float32>>>' };
    expect(await writeThenRead(field, [[{ 'a,>"': { 1: 0.1 } }]])).toBe(field.storedAs);
    expect(await writeThenRead(field, [[{ b: 1 }]])).toBe('list<struct<"b":int64>>');
  });

  it('refuses nested values that have no one type', async () => {
    await expect(dataFiles().write(name, tableFrom({ a: [[1], ['x']] }))).rejects.toThrow(
      'column "a" mixes integer with string, in row 2',
    );
    await expect(dataFiles().write(name, tableFrom({ a: [[0.5, 2n ** 60n + 1n]] }))).rejects.toThrow(
      'beyond 2^53',
    );
  });

  it('peeks at the true types, and reads only the columns in use', async () => {
    const files = dataFiles();
    const table = tableFrom({ a: [1, 2], b: ['x', null], 'c:date': ['2024-01-31', null] });
    await files.write(name, table);
    const [a, b, c] = fieldsOf(table);
    expect(await files.peek(name)).toEqual([a, b, { ...c, inPandas: 'objects' }]);
    const { types } = await files.read(name, {}, { usedColumns: new Set(['b']) });
    expect(types).toEqual({ a: 'empty', b: 'string', c: 'empty' });
    const { columns } = await files.read(name, { columns: ['b', 'a'], nrows: 1 });
    expect(Object.entries(columns)).toEqual([
      ['b', ['x']],
      ['a', [1]],
    ]);
    await expect(files.read(name, { columns: ['B'] })).rejects.toThrow('only in letter case');
  });
});

it('reads a decimal as the float that its text gives', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1 - 1e15, max: 1e15 - 1 }), fc.nat(30), (unscaled, scale) => {
      const value = Number(`${unscaled}e-${scale}`);
      expect([scaledFloat(unscaled, scale), unscale(value, scale)]).toEqual([value, unscaled]);
    }),
  );
  expect(scaledFloat(12345678901234567891n, 2)).toBeUndefined();
});

it('reads a 32-bit float as the shortest decimal that means it', () => {
  fc.assert(
    fc.property(fc.float({ noNaN: true }), (value) => {
      const digits = [1, 2, 3, 4, 5, 6, 7, 8, 9].find(
        (count) => Math.fround(Number(value.toPrecision(count))) === value,
      );
      const read = shortestFloat32(value);
      expect(Math.fround(read)).toBe(value);
      expect(Number(read.toPrecision(digits))).toBe(read || 0);
    }),
  );
});
