// Where the verbs promise more than arquero does.
import { expect, test } from 'vitest';
import { cellsOf } from '../../../../src/frame/table/vector.js';
import { usedColumns } from '../../../../src/frame/used-columns.js';
import { arqueroVerbs } from '../../../../src/steps/transformations/arquero/registry.js';
import { problemOf } from '../../../support/problems.js';
import { stepContexts } from '../../../support/steps.js';
import { columnsIn, onEachEngine } from '../../../support/tables.js';
import { runVerbs } from '../../../support/verbs.js';

const prepare = ({ id, ...options }) =>
  arqueroVerbs.find((verb) => verb.id === id).prepare(options, stepContexts().plan);

onEachEngine('verbs', (frameOf) => {
  const visits = () =>
    frameOf({ id: [1, 2, 3, 4], ward: ['B', null, 'A', 'B'], cost: [5, 1, null, 2] }, 'visits');
  const others = () => ({
    wards: frameOf({ ward: ['D', 'B', null, 'B'], id: [7, 8, 9, 10] }, 'wards'),
    codes: frameOf({ id: ['1', '2'] }, 'codes'),
  });
  const run = (...steps) => runVerbs(visits(), steps, others());

  test('a join keeps our order, matches no missing key, and puts their unmatched rows last', async () => {
    expect((await run({ id: 'join_full', other: 'wards', on: 'ward' })).columns).toMatchObject({
      id_1: [1, 1, 2, 3, 4, 4, null, null],
      id_2: [8, 10, null, null, 8, 10, 7, 9],
    });
  });

  test('a join leaves the other table alone when that is selected too', async () => {
    const tables = { ...others(), visits: visits() };
    const step = await prepare({ id: 'join', other: 'wards', on: 'ward' });
    const selected = new Map([
      ['wards', tables.wards],
      ['visits', tables.visits],
    ]);
    const result = await step.run(selected, stepContexts(tables).run);
    expect(step.otherTables).toEqual(['wards']);
    expect([...result].map(([key, { names }]) => [key, names.length])).toEqual([
      ['wards', 2],
      ['visits', 4],
    ]);
  });

  test('a missing value sorts lowest, is a group, and equals another in set operations', async () => {
    expect((await run({ id: 'orderby', keys: 'cost' })).columns.id).toEqual([3, 2, 4, 1]);
    expect((await run({ id: 'orderby', keys: { desc: 'cost' } })).columns.id).toEqual([1, 4, 2, 3]);
    expect((await run({ id: 'groupby', keys: 'ward' }, { id: 'count' })).columns).toEqual({
      ward: ['B', null, 'A'],
      count: [2, 1, 1],
    });
    expect((await run({ id: 'select', columns: 'ward' }, { id: 'except', tables: 'wards' })).columns).toEqual(
      { ward: ['A'] },
    );
    expect((await run({ id: 'pivot', keys: 'ward', values: { n: 'op.count()' } })).columns).toEqual({
      A: [1],
      B: [2],
      null: [1],
    });
  });

  test('rolling aggregates skip missing values', async () => {
    const values = {
      low: { rolling: 'op.min(d.cost)', frame: [-1, 0] },
      mean: { rolling: 'op.mean(d.cost)' },
    };
    expect((await run({ id: 'derive', values })).columns).toMatchObject({
      low: [5, 1, 1, 2],
      mean: [5, 3, 3, 8 / 3],
    });
  });

  test('lookup takes several keys, and rows that only repeat', async () => {
    const rates = frameOf({ id: [4, 4, 1], ward: ['B', 'B', 'A'], rate: [7, 7, 8] }, 'rates');
    const { columns } = await runVerbs(visits(), [{ id: 'lookup', other: 'rates' }], { rates });
    expect(columns.rate).toEqual([null, null, null, 7]);
  });

  test.each([
    [
      { id: 'concat', tables: 'wards' },
      'only one of the tables "visits" and "wards" has "cost"',
      'cost',
      [5, 1, null, 2, null, null, null, null],
    ],
    [
      { id: 'derive', values: { id: 'd.id * 2', copy: 'd.id' } },
      'still read the old values',
      'copy',
      [1, 2, 3, 4],
    ],
    [
      { id: 'fold', values: ['id', 'ward'] },
      'fold makes "value" text',
      'value',
      ['1', 'B', '2', null, '3', 'A', '4', 'B'],
    ],
    [
      { id: 'unroll', values: { n: 'op.sequence(d.cost % 3)' }, index: true },
      'unroll dropped 1 row',
      'index',
      [0, 1, 0, 0, 1],
    ],
  ])('%j warns', async (step, message, name, values) => {
    const { warnings, columns } = await run(step);
    expect(warnings.map((warning) => warning.message)).toEqual([expect.stringContaining(message)]);
    expect(columns[name]).toEqual(values);
  });

  test.each([
    [{ id: 'lookup', other: 'wards', on: 'ward', values: 'id' }, '1 key is repeated'],
    [{ id: 'pivot', keys: 'ward', values: 'cost' }, 'several values of "cost" for 1 cell'],
    [
      { id: 'join', other: 'codes', on: 'id' },
      'cannot match table "visits" with "codes": the types do not go together',
    ],
    [{ id: 'join', other: 'wards', on: ['id', 'ward'] }, 'can be read in two ways'],
    [{ id: 'join', other: 'wards', on: ['id', 'ward', 'cost'] }, 'must pair each key'],
    [
      { id: 'join', other: 'wards', on: '(a, b) => a.cost == b.cost' },
      'column "cost" is not in table "wards"',
    ],
    [{ id: 'join', other: 'wards', on: 'ward', suffix: ['', ''] }, 'two columns named "id"'],
    [{ id: 'intersect', tables: 'wards' }, 'column "cost" is not in table "wards"'],
    [{ id: 'assign', tables: 'codes' }, 'has 4 rows, but "codes" has 2 rows'],
    [{ id: 'derive', values: { a: 'd.id', b: 'd.a' } }, 'column "a" is used in the step that makes it'],
    [
      { id: 'derive', values: { a: { rolling: 'op.mode(d.id)', frame: [-1, 0] } } },
      'cannot have this aggregate',
    ],
    [{ id: 'derive', values: { a: { rolling: 'op.sum(d.id)', frame: [-3, -1] } } }, 'leaves out its own row'],
    [{ id: 'semijoin', other: 'wards', on: '(a, b) => a.id < op.max(b.id)' }, 'cannot have an aggregate'],
    [
      { id: 'join', other: 'wards', on: 'ward', values: [['id'], { n: 'op.count()' }] },
      'cannot have an aggregate',
    ],
    [{ id: 'pivot', keys: 'ward', values: { a: 'd.id + op.count()' } }, 'has a value for each row'],
    [{ id: 'select', columns: { all: false } }, 'cannot tell which columns'],
    [{ id: 'rollup', values: { a: 'd.id' } }, 'has a value for each row'],
    [{ id: 'fold', values: 'cost', as: ['id'] }, 'two columns named "id"'],
    [{ id: 'spread', values: { a: '[1, 2]' }, as: ['first'] }, 'has up to 2 items, but "as" names only 1'],
    [{ id: 'unroll', values: 'ward' }, 'expected lists'],
    [{ id: 'select', columns: { startswith: 'z' } }, 'selects no column'],
    [{ id: 'select', columns: 3 }, 'has no column 3'],
    [{ id: 'select', columns: { range: ['id', 'cots'] } }, 'column "cots" is not in'],
    [{ id: 'select', columns: { nto: ['id'] } }, 'cannot tell which columns "nto" means'],
    [{ id: 'groupby', keys: 'd => d.id' }, 'needs a name'],
    [{ id: 'sample', size: 1, weight: 'd => -d.id' }, 'negative'],
    [{ id: 'sample', size: 'd => d.id' }, 'has a value for each row'],
  ])('%j is refused', async (step, message) => {
    expect((await problemOf(() => run(step))).message).toContain(message);
  });

  test('a number that could be a name or a position is refused', async () => {
    const frame = frameOf({ a: [1], b: [2], c: [3] }).rename(
      new Map([
        ['b', '0'],
        ['c', '2024'],
      ]),
    );
    expect((await runVerbs(frame, [{ id: 'select', columns: [2024, '0'] }])).frame.names).toEqual([
      '2024',
      '0',
    ]);
    await expect(runVerbs(frame, [{ id: 'select', columns: 0 }])).rejects.toThrow('could be the column "0"');
  });

  test('sample draws the rows that pandas draws', async () => {
    const letters = frameOf({ letter: [...'ABCDEFGHIJ'] });
    const drawn = async (options) =>
      (await runVerbs(letters, [{ id: 'sample', ...options }])).columns.letter.join('');
    expect(await drawn({ size: 4 })).toBe('IBFA');
    expect(await drawn({ size: { frac: 0.4 }, shuffle: false })).toBe('ABFI');
    expect(await drawn({ size: 99 })).toBe('IBFAHCJEDG');
    expect(await drawn({ size: 5, replace: true })).toBe('GDHEG');
    expect(await drawn({ size: 4, seed: 0 })).toBe('CIEJ');
  });

  test('unorder leaves a sample as it was drawn', async () => {
    const draw = { id: 'sample', size: 4 };
    expect((await run(draw, { id: 'unorder' })).columns).toEqual((await run(draw)).columns);
  });

  test('sample follows groups and weights', async () => {
    const grouped = await run({ id: 'groupby', keys: 'ward' }, { id: 'sample', size: 1 }, { id: 'count' });
    expect(grouped.columns.count).toEqual([1, 1, 1]);
    expect((await run({ id: 'sample', size: 4, weight: 'cost', shuffle: false })).columns.id).toEqual([
      1, 2, 4,
    ]);
    const { id } = (await run({ id: 'sample', size: 4000, weight: 'cost', replace: true })).columns;
    expect(id.filter((value) => value === 1).length / 4000).toBeCloseTo(5 / 8, 1);
    const light = await run({ id: 'sample', size: 2, weight: 'd => d.id % 2 ? 1e-9 : 1', shuffle: false });
    expect(light.columns.id).toEqual([2, 4]);
  });

  test.each([
    [{ id: 'sample', size: 2, shuffle: false, weight: 'd => d.id > 2' }, [2, 3]],
    [{ id: 'fold', values: ['id', 'cost'] }, [0, 0, 1, 1, 2, 2, 3, 3]],
    [{ id: 'unroll', values: { n: 'op.sequence(d.id % 3)' } }, [0, 1, 1, 3]],
    [{ id: 'join', other: 'wards', on: '(a, b) => a.id + 6 > b.id + 1' }, [2, 3, 3]],
  ])('%j keeps the origins of rows', async (step, expected) => {
    const { frame } = await runVerbs(visits().withOrigins(0), [step], others());
    expect(cellsOf((await frame.collectWithOrigins()).origins)).toEqual(expected);
  });

  test.each([
    { id: 'sample', size: 1, weight: 'cost' },
    { id: 'unroll', values: { n: 'op.sequence(d.cost)' } },
  ])('the trace of %j asks for the columns that decide its rows', async (options) => {
    const frame = visits().groupBy(['ward']);
    const traced = (await prepare(options))
      .trace(new Map([['visits', frame]]), stepContexts().run)
      .get('visits');
    const needs = usedColumns([traced.select(['id']).visible]).get(frame.relation);
    expect(needs).toContain('cost');
    if (options.id === 'sample') expect([...needs].join()).toContain('group ward');
  });

  test.each([
    { id: 'sample', size: 2 },
    { id: 'fold', values: 'cost' },
    { id: 'impute', values: { cost: 0 }, expand: 'ward' },
    { id: 'spread', values: { a: '[1]' }, as: ['b'] },
    { id: 'unroll', values: { a: '[1]' } },
    { id: 'lookup', other: 'wards', on: 'id' },
  ])('%j takes a table with no rows', async (step) => {
    const { frame } = await run({ id: 'slice', end: 0 }, step);
    expect((await columnsIn(frame)).id).toEqual([]);
  });
});

test.each([
  [{ id: 'filter', criteria: 'true', args: ['true'] }, '"criteria" is given twice', ['args', 0]],
  [{ id: 'filter', args: ['true', 1] }, '"args" has too many items', ['args', 1]],
  [{ id: 'filter' }, 'missing option "criteria"', []],
  [{ id: 'slice', args: [0, 'x'] }, '"end" must be', ['args', 1]],
  [{ id: 'sample', size: 1, options: { replce: true } }, 'unknown option "replce"', ['options', 'replce']],
])('%j points at its mistake', async (step, message, at) => {
  expect(await problemOf(() => prepare(step))).toMatchObject({
    message: expect.stringContaining(message),
    at,
  });
});

test('an option of pandas gets a hint with its equivalent', async () => {
  expect((await problemOf(() => prepare({ id: 'sample', size: 0.5 }))).hint).toContain('{frac: 0.1}');
  expect((await problemOf(() => prepare({ id: 'join', other: 'a', how: 'left' }))).hint).toContain(
    'join_left',
  );
});
