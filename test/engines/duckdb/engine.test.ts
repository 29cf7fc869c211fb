import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openDuckDb } from '../../../src/engines/duckdb/engine.js';
import { threadsFor } from '../../../src/engines/duckdb/instance.js';
import { call, cast, column, isIn, literal, summary } from '../../../src/frame/expression/tree.js';
import { Frame, position } from '../../../src/frame/frame.js';
import { tableOf } from '../../../src/frame/table/table.js';
import { NumberVector } from '../../../src/frame/table/vector.js';
import { silentLog } from '../../../src/log.js';
import { runStep } from '../../steps/transformations/built-ins.js';
import { duckDb, inMemory } from '../../support/duckdb.js';
import { folderWith } from '../../support/folder.js';
import { columnsIn, tableFrom } from '../../support/tables.js';
import { expectAgreement } from './agreement.js';

const x = column('x');
const frameOf = (columns, engine = duckDb) => Frame.of(engine, tableFrom(columns), 'data');

async function opened(options = {}) {
  const engine = await openDuckDb({ log: silentLog, folder: folderWith(), ...options });
  onTestFinished(() => engine.close());
  return engine;
}

/** More rows than one thread takes at a time. */
function manyRows() {
  const values = Float64Array.from({ length: 260_000 }, (_, row) => Math.sin(row) * 1000);
  return tableOf([{ name: 'x', type: 'float', vector: new NumberVector(values) }]);
}

test('rows keep their order across threads', async () => {
  const members = Array.from({ length: 100 }, (_, n) => n * 7);
  await expectAgreement(
    async (frameOf) => {
      const rows = frameOf(manyRows()).derive([['n', call('round', x)]]);
      const [few, many] = [members.slice(0, 9), members].map((some) => rows.filter(isIn(column('n'), some)));
      return few.concat([many, few]).derive([['row_number', position]]);
    },
    await opened({ threads: 4 }),
  );
});

test.each([{ by: 'random' }, { by: 'id', id_col: 'id' }])(
  'a split with %j needs no join and no sort, and keeps the order across threads',
  async (options) => {
    const shown = [];
    const engine = await opened({ threads: 8, log: { ...silentLog, debug: (text) => shown.push(text) } });
    const split = { id: 'split', left_split_key: 'a', right_split_key: 'b', size: 0.7, ...options };
    await expectAgreement(async (frameOf) => {
      const rows = frameOf(manyRows()).derive([['id', call('round', call('multiply', x, 50))]]);
      const { a, b } = await runStep(split, rows.filter(call('greater', x, -900)));
      return a.concat([b]);
    }, engine);
    expect(shown.join()).toContain('get_bit(from_base64(?)');
    expect(shown.join()).not.toMatch(/JOIN|ORDER BY/);
    // Rows that one thread has to number are stored.
    expect(/CREATE TABLE \w+ AS SELECT [^;]*left_/.test(shown.join())).toBe(options.by === 'random');
  },
);

test('a costly value is computed after a filter that does not need it, unless it might still fail', async () => {
  const shown = [];
  const engine = await opened({ log: { ...silentLog, debug: (text) => shown.push(text) } });
  const table = tableFrom({
    x: [1, 2, 3, 2 ** 40],
    'day:date': ['2024-01-31', null, '2023-01-31', '9999-12-31'],
  });
  const next = ['next', call('add_months', column('day'), 1)];
  const kept = await expectAgreement(async (frameOf) => {
    const rows = frameOf(table)
      .filter(call('less', x, 9))
      .derive([['row_number', position]]);
    const materialised = await rows.derive([['half', call('quotient', x, 2)], next]).materialise();
    shown.length = 0;
    return materialised.filter(call('greater', column('half'), 0));
  }, engine);
  expect(kept.rowCount).toBe(2);
  expect(shown.join()).toMatch(/WHERE.*to_months/);
  const failing = Frame.of(engine, table, 'data').derive([next]);
  await expect(failing.filter(call('less', x, 9)).materialise()).rejects.toThrow('9999');
});

test('rows that are stacked twice keep their order', async () => {
  await expectAgreement(
    (frameOf) => {
      const rows = frameOf(manyRows()).concat([frameOf(tableFrom({ x: [0.5] }))]);
      const numbered = rows.select([['row_number', position]]);
      return numbered
        .concat([numbered])
        .filter(call('equal', call('remainder', column('row_number'), 2000), 0));
    },
    await opened({ threads: 4 }),
  );
});

test.each([
  ['1GB', 64, 8],
  ['1.5 tb', 64, 64],
  ['512MiB', 2, 2],
  ['1MB', 2, 1],
])('%s of memory on %i cores is enough for %i threads', (limit, cores, threads) => {
  expect(threadsFor(limit, cores)).toBe(threads);
});

test('files have the same bytes with any number of threads', async () => {
  const folder = folderWith();
  const bytes = [];
  for (const threads of [1, 4]) {
    const engine = await opened({ threads });
    const rows = Frame.of(engine, manyRows(), 'data').groupBy([['class', call('remainder', position, 3)]]);
    const { visible } = rows.derive([
      ['sum', summary('sum', x)],
      ['tiny', summary('mean', call('divide', x, 1e30))],
    ]);
    for (const format of ['csv', 'parquet']) {
      const path = join(folder, `${threads}.${format}`);
      await engine.write({ path, name: path, format, options: {} }, visible);
      bytes.push(readFileSync(path));
    }
  }
  expect([bytes[0].equals(bytes[2]), bytes[1].equals(bytes[3])]).toEqual([true, true]);
});

test.each([
  [[0.1, 0.2], 0.30000000000000004],
  [[1e30, 1, -1e30], 1],
  [[1e-300, 2e-300], 1e-300 + 2e-300],
  [[1e308, 1e308], Infinity],
  [[Infinity, 1], Infinity],
  [[Infinity, -Infinity], null],
  [[null], null],
])('the sum of %j is %s', async (values, sum) => {
  expect(await frameOf({ 'x:float': values }).summarise([summary('sum', x)])).toEqual([sum]);
});

test.each(['mean', 'variance', 'product', 'min', 'mode'])(
  'the %s of infinities is that of the memory engine',
  async (name) => {
    const table = tableFrom({
      group: [1, 1, 2, 2, 3, 3, 4],
      x: [Infinity, 1, Infinity, -Infinity, 0, Infinity, Infinity],
    });
    await expectAgreement((frameOf) =>
      frameOf(table)
        .groupBy(['group'])
        .aggregate([['y', summary(name, x)]]),
    );
  },
);

test('an expression that is used twice is written once', async () => {
  const lengths = [];
  const engine = await opened({
    observer: { sql: (text) => lengths.push(text.length), inMemory: () => expect.unreachable() },
  });
  let doubled = x;
  for (let n = 0; n < 40; n++)
    doubled = call('if', call('greater', doubled, 0), call('add', doubled, doubled), doubled);
  expect(await columnsIn(frameOf({ x: [1, -1] }, engine).derive([['x', doubled]]))).toEqual({
    x: [2 ** 40, -1],
  });
  expect(lengths.reduce((a, b) => a + b)).toBeLessThan(20_000);
});

test('what would fail is not evaluated in rows that do not need it', async () => {
  const [isSmall, square] = [call('less', x, 10), call('multiply', x, x)];
  const twice = call('add', square, square);
  const rows = frameOf({ x: [3, 2 ** 40] });
  const guarded = rows.select([
    ['if', call('if', isSmall, twice, 0)],
    ['and', call('and', isSmall, call('greater', twice, 0))],
  ]);
  expect(await columnsIn(guarded)).toEqual({ if: [18, 0], and: [true, false] });
  expect(
    await rows
      .filter(isSmall)
      .filter(call('greater', twice, 0))
      .count(),
  ).toBe(1);
});

test('a value that overflows fails its own step, and a stream of batches', async () => {
  const failing = frameOf({ x: [2 ** 40] }).derive([['x', call('multiply', x, x)]]);
  await expect(failing.materialise()).rejects.toThrow('does not fit in 64 bits');
  const late = Frame.of(duckDb, manyRows(), 'data').select([['x', call('multiply', position, 36e12)]]);
  const reading = async () => {
    for await (const _ of late.batches());
  };
  await expect(reading()).rejects.toThrow('does not fit in 64 bits');
});

test('JavaScript runs in batches, and only where it must', async () => {
  const table = tableFrom({ x: ['[1]', '2.5', null], list: [[1], [], null] });
  const reasons = await inMemory(() =>
    expectAgreement(async (frameOf) => {
      const parsed = await frameOf(table)
        .derive([['parsed', call('script', 'parse_json', x)]])
        .materialise();
      return parsed.filter(call('not', call('is_missing', column('list')))).sort([{ by: x }]);
    }),
  );
  expect(reasons).toEqual(['"parse_json" is JavaScript that has no equal in SQL']);
});

test('secrets and summaries stay out of the SQL that is shown', async () => {
  const shown = [];
  const engine = await opened({ log: { ...silentLog, debug: (text) => shown.push(text) } });
  const key = { ...literal('hunter2'), secret: true };
  const values = [call('hmac_sha256', cast(x, 'string'), key), call('concat', key), summary('max', x)];
  const rows = frameOf({ x: [9990000018] }, engine).select(values.map((value, at) => [String(at), value]));
  expect(await columnsIn(rows)).toMatchObject({ 1: ['hunter2'], 2: [9990000018] });
  expect(shown.join()).toContain('sha256(?');
  expect(shown.join()).not.toMatch(/hunter2|9990000018|3636|5c5c/);
});

test('too little memory is explained, and closing leaves no file', async () => {
  const folder = folderWith();
  const engine = await openDuckDb({ log: silentLog, folder, memoryLimit: '1MB' });
  const sorting = Frame.of(engine, manyRows(), 'data')
    .sort([{ by: x }])
    .collect();
  await expect(sorting).rejects.toThrow('DuckDB ran out of memory (set a higher "memory_limit"');
  expect(readdirSync(folder)).toHaveLength(1);
  engine.close();
  expect(readdirSync(folder)).toEqual([]);
  await expect(openDuckDb({ log: silentLog, folder, memoryLimit: 'plenty' })).rejects.toThrow(
    '"memory_limit" is a size',
  );
  expect(readdirSync(folder)).toEqual([]);
});
