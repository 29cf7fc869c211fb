// Files that are read in batches give what they give when read whole, wherever a batch ends.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { memoryEngine } from '../../../src/engines/memory/engine.js';
import { columnOf, fieldsOf, tableOf } from '../../../src/frame/table/table.js';
import { silentLog } from '../../../src/log.js';
import { duckDb, inMemory } from '../../support/duckdb.js';
import { folderWith } from '../../support/folder.js';
import { tableFrom } from '../../support/tables.js';
import { withThreads } from '../../support/threads.js';
import { expectSameLoad, runs } from './agreement.js';

async function expectSameInBatches(file, rows = 2, context = {}) {
  const load = () => withThreads(1, rows, () => expectSameLoad(file, context));
  return (await inMemory(load)).filter((reason) => reason.includes('read whole'));
}

describe('JSON Lines', () => {
  function linesFile(text, options = {}) {
    const path = join(folderWith(), 'data.jsonl');
    writeFileSync(path, text);
    return { path, name: 'data.jsonl', format: 'jsonl', options };
  }
  const rowsWith = (cells) =>
    cells.map((cell) => (cell === undefined ? '{"n": 1}\n' : `{"x": ${cell}}\n`)).join('');

  test.each([
    ['a late float', ['1', '2', '3', '4.5']],
    ['a late key', [undefined, undefined, undefined, 'true']],
    ['a wide integer, and a float in another batch', ['9007199254740993', '1', '0.5']],
    ['an integer of over 64 bits', ['1', '2', '99999999999999999999']],
    ['late text among numbers', ['1.50', '2', '"NA"', '"unknown"']],
    ['thousands among floats', ['1.5', '2', '"1,000"']],
    ['numbers in quotes', ['"1"', '"2"', '"007"', '"NA"']],
    ['dates whose order shows late', ['"01/02/2024"', '"03/04/2024"', '"25/04/2024"']],
    ['dates in either order', ['"01/02/2024"', '"03/04/2024"', '"05/04/2024"']],
    ['dates and a late typo', [...Array(30).fill('"2024-01-02"'), '"2024-13-45"']],
    ['lists', ['null', 'null', '[1]', '[]']],
    ['lists and a late number', ['[1]', '{"a": 2}', '3']],
  ])('%s', async (_, cells) => {
    expect(await expectSameInBatches(linesFile(rowsWith(cells)))).toEqual([]);
  });

  test.each([
    [['1', '2', '3', '4.5'], { dtype: { x: 'int' } }],
    [['1', '2', '3', '400'], { dtype: { x: 'int8' } }],
    [['1.10', '2', '3e2'], { dtype: { x: 'str' } }],
    [['1.1', '2', '3.456'], { dtype: { x: 'decimal(6,2)' } }],
    [['1.1', '2', '3.45'], { dtype: { x: 'decimal(6,2)' } }],
    [['20240131', '-1', '20240229'], { parse_dates: ['x'], na_values: [-1] }],
    [['"2024-01-01T10:00"', '"1900-01-01T00:00:00"', 'null'], { na_values: ['1900-01-01'] }],
    [['"1"', '"2"', '"x"'], { dtype: { x: 'int' } }],
    [['1', '2', '3', '"late"'], { nrows: 3 }],
    [['1', undefined, '3'], { index_col: 'n' }],
    [['1', undefined, '3'], { usecols: ['n'] }],
    [['1'], { usecols: ['y'] }],
  ])('%j with %j', async (cells, options) => {
    expect(await expectSameInBatches(linesFile(rowsWith(cells), options))).toEqual([]);
  });

  test.each([
    '\n{"a": 1}\n\n\n{"a":\n2}\r\n{"a": 3} {"a": 4}\n{"a": 5}',
    '[1, 2]\n[3, 4]\n[5]\n',
    '{"a": 1}\n{"a": 2}\n[3]\n',
    '{"a": 1}\n{"a": 2}\n{"a": 3, "a": 4}\n',
    '{"a": 1}\n{"a": 2}\n{"a": ',
    '{}\n{}\n{}\n',
    '\n',
  ])('lines and errors of %j', async (text) => {
    expect(await expectSameInBatches(linesFile(text))).toEqual([]);
  });

  test('floats among decimal commas are read whole, and the log says so', async () => {
    const file = linesFile(rowsWith(['1.5', '2', '"2,5"']), { decimal: ',' });
    expect(await expectSameInBatches(file)).toHaveLength(1);
  });

  test('any cells, options and size of batch', () => {
    const kinds = [
      ['1', '-0', '20240131', '9007199254740993'],
      ['1.5', '1.50', '1e3', '0.12345678901234567890', 'Infinity'],
      ['true', 'false'],
      ['"2024-01-31"', '"2024-01-31T09:30"', '"2024-01-31T09:30Z"', '"01/02/2024"', '"31/01/2024"'],
      ['"a"', '""', '" "', '"NA"', '"12"', '"007"', '"2.5"', '"1,000"', '"true"'],
      ['null', 'NaN', undefined],
      ['[1]', '{"a": null}'],
    ];
    const cells = fc
      .subarray(kinds.flat(), { minLength: 1, maxLength: 3 })
      .chain((few) => fc.array(fc.constantFrom(...few), { minLength: 1, maxLength: 7 }));
    const options = fc.record(
      {
        dtype: fc
          .constantFrom('str', 'object', 'int', 'float', 'bool', 'date', 'datetime', 'decimal(9,1)')
          .map((x) => ({ x })),
        na_values: fc.constant(['1', '2024-01-31', 'a']),
        dayfirst: fc.boolean(),
      },
      { requiredKeys: [] },
    );
    return fc.assert(
      fc.asyncProperty(
        cells,
        options,
        fc.integer({ min: 1, max: 4 }),
        fc.boolean(),
        async (x, given, rows, isText) => {
          await expectSameInBatches(linesFile(rowsWith(x), given), rows, { textColumns: () => isText });
        },
      ),
      runs(40),
    );
  });
});

describe('Arrow', () => {
  /** With record batches of two rows. */
  async function arrowFile(columns, options = {}) {
    const table = tableOf(columns);
    const file = { path: join(folderWith(), 'data.arrow'), name: 'data.arrow', format: 'arrow', options: {} };
    await withThreads(1, 2, () =>
      memoryEngine.write(file, { kind: 'table', table, fields: fieldsOf(table) }),
    );
    return { ...file, options };
  }
  const stored = (storedAs, texts) => ({ ...columnOf({ name: 'x', type: 'string' }, texts), storedAs });
  const times = ['2024-01-01T00:00:00.000000000', null, '2024-01-01T00:00:00.000001000'];

  test.each([
    ['timestamp[ns]', times, 'datetime'],
    ['timestamp[ns]', [...times, '2024-01-01T00:00:00.000000001', times[0]], 'string'],
    ['uint64', ['1', '2', '18446744073709551615'], 'string'],
    ['decimal(38,2)', ['1.10', '2.00', '1234567890123456.78'], 'decimal(18,2)'],
    ['decimal(38,2)', ['1.10', '2.00', '12345678901234567890.12'], 'string'],
    ['binary', ['a', 'b', '\\xff'], 'string'],
  ])('%s of %j is %s', async (storedAs, texts, type) => {
    const file = await arrowFile([stored(storedAs, texts)]);
    const { relation } = await withThreads(1, 2, () => duckDb.load(file, { log: silentLog })).then(
      ({ result }) => result,
    );
    expect(relation.fields).toMatchObject([{ type, storedAs }]);
    expect(await expectSameInBatches(file)).toEqual([]);
  });

  const { columns } = tableFrom({
    id: [1, 2, 3, 4, 500],
    cost: [1, 2, null, 4, 5.5],
    day: ['01/02/2024', '02/02/2024', null, '03/02/2024', '29/02/2024'],
    tags: [[1], [], null, [2], [3]],
  });
  const ward = {
    ...columnOf({ name: 'ward', type: 'string' }, ['B', 'B', null, 'A', 'B']),
    annotations: { indexType: 'int8' },
    categories: { values: ['C', 'B', 'A'], isOrdered: true },
  };

  test.each([
    {},
    { nrows: 3 },
    { nrows: 0 },
    { columns: ['ward', 'id'] },
    { index_col: 'cost', na_values: ['B', 4] },
    { parse_dates: ['day'] },
    { dayfirst: true },
    { dtype: { cost: 'int' } },
    { dtype: { id: 'int8' } },
    { dtype: { id: 'str', ward: 'str', cost: 'decimal(3,0)' } },
  ])('with %j', async (options) => {
    expect(await expectSameInBatches(await arrowFile([...columns, ward], options))).toEqual([]);
  });

  test('a column that the stage does not use is not read', async () => {
    const file = await arrowFile([...columns, ward]);
    expect(await expectSameInBatches(file, 2, { usedColumns: new Set(['cost']) })).toEqual([]);
  });
});
