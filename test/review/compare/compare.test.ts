import { expect, test } from 'vitest';
import { cast, column } from '../../../src/frame/expression/tree.js';
import { Gate } from '../../../src/gate/gate.js';
import { Sensitivity } from '../../../src/gate/sensitivity.js';
import { compareTables } from '../../../src/review/compare/compare.js';
import { differs } from '../../../src/review/compare/table-diff.js';
import { diffText } from '../../../src/review/views/text.js';
import { onEachEngine } from '../../support/tables.js';

const london = { type: 'instant', parameters: { zone: 'Europe/London' } };
const tokyo = { type: 'instant', parameters: { zone: 'Asia/Tokyo' } };

/** Each is a type and a value as text, twice, and whether the two are the same. */
const pairs = [
  ['integer', '9007199254740993', 'integer', '9007199254740992', false],
  ['integer', '9007199254740993', 'float', '9007199254740992', false],
  ['integer', '9007199254740992', 'float', '9007199254740992', true],
  ['integer', '2', 'float', '2.5', false],
  ['integer', null, 'float', '2.5', false],
  ['integer', null, 'float', null, true],
  ['float', '0', 'float', '-0', true],
  ['float', 'inf', 'float', 'inf', true],
  ['float', 'inf', 'integer', null, false],
  ['decimal(12,2)', '2.50', 'float', '2.5', true],
  ['decimal(12,2)', '0.30', 'float', '0.30000000000000004', false],
  ['decimal(12,2)', '2.50', 'decimal(8,4)', '2.5000', true],
  ['decimal(12,2)', '2.50', 'decimal(8,4)', '2.5001', false],
  ['decimal(18,0)', '123456789012345678', 'decimal(18,17)', '1.5', false],
  ['decimal(18,2)', '1234567890123456.78', 'decimal(18,2)', '1234567890123456.79', false],
  ['decimal(18,2)', '1234567890123456.78', 'float', '1234567890123456.8', false],
  ['decimal(18,2)', '1234567890123456.78', 'string', '1234567890123456.780', true],
  ['decimal(12,2)', '7.00', 'integer', '7', true],
  ['decimal(12,2)', '7.01', 'integer', '7', false],
  ['string', '007', 'integer', '7', false],
  ['string', '007', 'string', '7', false],
  ['string', '7', 'integer', '7', true],
  ['string', '+447700900123', 'integer', '447700900123', false],
  ['string', '5135.', 'integer', '5135', false],
  ['string', '12E3', 'float', '12000', false],
  ['string', '2.50', 'float', '2.5', true],
  ['string', '250.10', 'string', '250.1', false],
  ['string', '9007199254740993', 'float', '9007199254740992', false],
  ['string', '0.10000000000000000001', 'float', '0.1', false],
  ['string', '0.30000000000000004', 'float', '0.30000000000000004', true],
  ['string', 'tbc', 'integer', null, false],
  ['string', 'NA', 'integer', null, true],
  ['string', 'NA', 'string', null, false],
  ['string', '', 'string', null, false],
  ['string', 'a', 'string', 'a ', false],
  ['string', 'True', 'boolean', 'true', true],
  ['boolean', 'true', 'integer', '2', false],
  ['date', '2024-01-31', 'datetime', '2024-01-31T00:00', true],
  ['date', '2024-01-31', 'datetime', '2024-01-31T00:00:00.000001', false],
  ['date', '1970-01-02', 'integer', '1', false],
  ['datetime', '2024-01-31T09:00', 'instant', '2024-01-31T09:00Z', false],
  [london, '2024-07-01T10:00+01:00', tokyo, '2024-07-01T18:00+09:00', true],
  [london, '2024-10-27T01:30+01:00', london, '2024-10-27T01:30+00:00', false],
  [london, '2024-07-01T10:00+01:00', 'string', '2024-07-01T09:00Z', true],
  ['instant', '2024-07-01T09:00Z', 'string', '2024-07-01T09:00', false],
  ['datetime', '2024-07-01T09:00', 'string', '2024-07-01T09:00Z', false],
];

onEachEngine('compareTables', (frameOf) => {
  const compare = (before, after, options?) =>
    compareTables({ before: frameOf(before, 'old.csv'), after: frameOf(after, 'new.csv') }, options);

  test('compares values exactly across types, in both directions', async () => {
    const tableOf = (offset) =>
      frameOf({
        id: [1],
        ...Object.fromEntries(pairs.map((pair, at) => [`${at}:string`, [pair[offset + 1]]])),
      })
        .derive(pairs.map((pair, at) => [String(at), cast(column(String(at)), pair[offset])]))
        .materialise();
    const [one, other] = [await tableOf(0), await tableOf(2)];
    for (const [before, after] of [
      [one, other],
      [other, one],
    ]) {
      const { columns } = await compareTables({ before, after }, { key: ['id'] });
      expect(columns.changed.map(({ name }) => pairs[name])).toEqual(pairs.filter((pair) => !pair[4]));
    }
    // Matching rows takes another way through the engine.
    for (const [at, pair] of pairs.entries()) {
      const { rows } = await compareTables({ before: one.select([`${at}`]), after: other.select([`${at}`]) });
      expect(rows.added, JSON.stringify(pair)).toBe(pair[4] ? 0 : 1);
    }
  });

  test('with a key, gives the rows, columns, shifts and cases', async () => {
    const diff = await compare(
      { id: [1, 2, 3, null], cost: [10, 20, null, 30], ward: ['A', 'B', 'B', 'A'], old: [1, 1, 1, 1] },
      {
        ward: ['C', 'A', 'A', 'A'],
        id: [4, null, 2, 1],
        cost: [1.5, 30, 22.5, 10],
        fresh: [true, true, true, true],
      },
      { key: ['id'] },
    );
    expect(diff.rows).toEqual({ before: 4, after: 4, added: 1, removed: 1, changed: 1 });
    expect(diff.columns).toEqual({
      added: [{ name: 'fresh', type: 'boolean' }],
      removed: [{ name: 'old', type: 'integer' }],
      retyped: [{ name: 'cost', before: 'integer', after: 'float' }],
      changed: [
        { name: 'ward', rows: 1 },
        { name: 'cost', rows: 1 },
      ],
      shifts: [
        {
          name: 'ward',
          categories: [
            { value: 'B', before: 2, after: 0 },
            { value: 'A', before: 2, after: 3 },
            { value: 'C', before: 0, after: 1 },
          ],
        },
        { name: 'cost', missing: { before: 0.25, after: 0 }, mean: { before: 20, after: 16 } },
      ],
    });
    expect(diff.cases.changed).toEqual([
      {
        row: { before: 2, after: 3 },
        key: [{ column: 'id', value: 2 }],
        values: [
          { column: 'ward', before: 'B', after: 'A' },
          { column: 'cost', before: 20, after: 22.5 },
        ],
      },
    ]);
    expect([diff.cases.removed[0].row, diff.cases.added[0].row]).toEqual([3, 1]);
  });

  test('with no key, counts the copies of each row', async () => {
    const { rows } = await compare(
      { a: [1, 1, 1, null, 2], b: ['x', 'x', 'x', null, 'y'] },
      { b: ['y', null, 'x', 'y'], a: [2, null, 1, 2] },
    );
    expect(rows).toEqual({ before: 5, after: 4, added: 1, removed: 2, changed: 0 });
  });

  test('a tolerance is for floats alone, with a key or without', async () => {
    const before = { id: [1, 2, 3, 4], x: [0.1 + 0.2, 5.5, 7, null], n: [1, 1, 1, 1] };
    const after = { id: [4, 3, 2, 1], x: [0, 7, 5.6, 0.3], n: [1, 2, 1, 1] };
    const { columns } = await compare(before, after, { key: ['id'], tolerance: 1 });
    expect(columns.changed).toEqual([
      { name: 'x', rows: 1 },
      { name: 'n', rows: 1 },
    ]);
    const { cases } = await compare(before, after, { tolerance: 0.01 });
    expect([cases.removed, cases.added].map((all) => all.map(({ row }) => row))).toEqual([
      [2, 3, 4],
      [1, 2, 3],
    ]);
    expect(differs(await compare({ x: [1.5, 2.5] }, { x: [2.501, 1.499] }, { tolerance: 0.01 }))).toBe(false);
  });

  test('a repeated key is an error, but a likely key that repeats is passed over', async () => {
    const tables = [
      { id: [1, 2, 3], n: [1, 2, 3] },
      { id: [1, 2, 1], n: [1, 2, 3] },
    ];
    await expect(compare(...tables, { key: ['id'] })).rejects.toThrow(
      'the key "id" is not unique in new.csv: it is repeated in 1 row, first in row 3 (1)',
    );
    expect((await compare(...tables, { likelyKeys: [['id'], ['gone'], ['n']] })).key).toEqual(['n']);
    await expect(compare({ id: ['7', '7.0'] }, { id: [7] }, { key: ['id'] })).rejects.toThrow(
      'not unique in old.csv',
    );
    await expect(compare(...tables, { key: ['idd'] })).rejects.toThrow('"idd"');
  });

  test('an inferred type counts only where the values need it', async () => {
    const retyped = async (before, after) =>
      (await compare(before, after, { typesAreInferred: true })).columns.retyped.length;
    expect(await retyped({ a: [1] }, { 'a:float': [1] })).toBe(0);
    expect(await retyped({ a: [[1, 2]] }, { a: ['[1,2]'] })).toBe(0);
    expect(await retyped({ a: [1] }, { a: [1.5] })).toBe(1);
    expect(await retyped({ a: [1] }, { a: ['1'] })).toBe(1);
    expect(await retyped({ a: [1] }, { a: [true] })).toBe(1);
  });

  test('lists, empty columns and tables with no rows or no shared column', async () => {
    const diff = await compare(
      { id: [1, 2], l: [[1], [2]], e: [null, null] },
      { id: [1, 2], l: [[1], [3]], e: [null, 'x'] },
      { key: ['id'] },
    );
    expect(diff.columns.changed).toEqual([
      { name: 'l', rows: 1 },
      { name: 'e', rows: 1 },
    ]);
    expect((await compare({ id: [] }, { id: [1] }, { key: ['id'] })).rows.added).toBe(1);
    expect(differs(await compare({ e: [null] }, { e: [null] }))).toBe(false);
    expect((await compare({ a: [1] }, { b: [1] })).rows).toMatchObject({ added: 1, removed: 1 });
  });

  test('shows nothing of a sensitive column, as key, value, mean or category', async () => {
    const gate = new Gate();
    gate.enter(
      new Sensitivity([{ sensitivityOf: (name) => name !== 'n' || undefined, masksSomething: true }]),
    );
    const before = { who: ['Quill', 'Rook'], town: ['Zedby', 'Zedby'], pay: [71717, 71717], n: [1, 2] };
    const after = { who: ['Quill', 'Sable'], town: ['Yarrow', 'Zedby'], pay: [82828, 82828], n: [5, 2] };
    const diff = await gate.guard(() => compare(before, after, { key: ['who'] }));
    const error = await gate.guard(() => compare(before, after, { key: ['town'] })).catch(String);
    expect(diff.columns.changed).toHaveLength(3);
    expect(error).toContain('not unique');
    expect(JSON.stringify(diff) + error).not.toMatch(/Quill|Rook|Sable|Zedby|Yarrow|717|828/);
  });

  test('the text shows where two values part', async () => {
    const long = 'x'.repeat(80);
    const diff = await compare(
      { id: [1, 2, 3], t: ['a', `${long}1`, null] },
      { id: [1, 2, 3], t: ['a\u00a0\x1b\n', `${long}2`, ''] },
      { key: ['id'] },
    );
    const text = diffText('t.csv', diff);
    expect(text).toMatch(/a +"a\\u00a0\\u001b\\n"\n.*…x{10}1 +…x{10}2\n.*\(missing\) +""\n/);
  });
});
