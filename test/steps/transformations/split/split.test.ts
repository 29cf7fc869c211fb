import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { column } from '../../../../src/frame/expression/tree.js';
import { stepContexts } from '../../../support/steps.js';
import { columnsIn, onEachEngine, tableFrom } from '../../../support/tables.js';
import { fromFile, mistakeIn, runStep, withUnparsed } from '../built-ins.js';

const split = { id: 'split', left_split_key: 'train', right_split_key: 'test', size: 0.5 };
const numbers = (length) => Array.from({ length }, (_, index) => index);

async function sides(options, frame, name, contexts = stepContexts()) {
  const { train, test } = await runStep({ ...split, ...options }, frame, contexts);
  return [(await columnsIn(train))[name], (await columnsIn(test))[name]];
}

onEachEngine('split', (frameOf) => {
  const letters = () => frameOf({ id: [...'JIHGFEDCBA'], row: numbers(10) });

  test.each([
    [0.5, 'IHFBA', 'JGEDC'],
    [0.39, 'IFB', 'JHGEDCA'],
    [0, '', 'JIHGFEDCBA'],
    [1, 'JIHGFEDCBA', ''],
  ])('by id, size %d takes the first of I B F A H C J E D G', async (size, left, right) => {
    expect(await sides({ by: 'id', id_col: 'id', seed: 42, size }, letters(), 'id')).toEqual([
      [...left],
      [...right],
    ]);
  });

  test.each(['id', 'random'])('by %s with no id_col shuffles the row positions', async (by) => {
    expect((await sides({ by, seed: 42 }, letters().groupBy(['id']), 'row'))[0]).toEqual([0, 1, 5, 7, 8]);
  });

  test.each([
    ['numbers', [9, 10, 9007199254740992n, 9007199254740993n]],
    ['text by code point', ['Z', 'a', '\uff5e', '😀']],
  ])('ids sort as in Python: %s', async (_, sorted) => {
    // Seed 42 turns 0 1 2 3 into 1 3 0 2.
    const [left] = await sides(
      { by: 'id', id_col: 'id', seed: 42 },
      frameOf({ id: sorted.toReversed() }),
      'id',
    );
    expect(left).toEqual([sorted[3], sorted[1]]);
  });

  test.each([1, 3, 1000])('ids that are %d apart split as their ranks do', async (gap) => {
    const frame = frameOf({ id: numbers(100).map((rank) => (rank - 7) * gap), rank: numbers(100) });
    const backwards = frame.sort([{ by: column('rank'), descending: true }]);
    const [left] = await sides({ by: 'id', id_col: 'id', size: 0.7 }, backwards, 'rank');
    expect(left.toReversed()).toEqual((await sides({ by: 'random', size: 0.7 }, frame, 'rank'))[0]);
  });

  test('ids that are numbers but for a word are text', async () => {
    const frame = frameOf(withUnparsed(tableFrom({ id: ['9', 'n/k', '10', '8'] }), 'id'));
    expect((await sides({ by: 'id', id_col: 'id', seed: 42 }, frame, 'id'))[0]).toEqual(['n/k', '8']);
  });

  test.each([
    [['007', '5', '10'], 1],
    [['007', '005', '100'], 0],
  ])('warns where pandas may have sorted %j as numbers, to another order', async (id, warnings) => {
    const contexts = stepContexts();
    await sides({ by: 'id', id_col: 'id' }, frameOf({ id }), 'id', contexts);
    expect(contexts.warnings).toHaveLength(warnings);
  });

  test('every row lands on one side, in order, with its id, and each class keeps its share', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.nat(60), { maxLength: 120, size: 'max' }),
        fc.double({ min: 0, max: 1, noNaN: true }).chain((size) => fc.constantFrom(size, 0.3, 0.8)),
        fc.constantFrom({ by: 'id' }, { by: 'id', stratify: 'kind' }, { by: 'hash' }),
        async (id, size, options) => {
          const kindOf = (value) => (value % 4 === 0 ? null : value % 4);
          const frame = frameOf({ id, kind: id.map(kindOf), row: numbers(id.length) });
          const [left, right] = await sides({ ...options, id_col: 'id', size }, frame, 'row');
          const leftIds = new Set(left.map((row) => id[row]));
          expect([left, right]).toEqual(
            [true, false].map((isLeft) =>
              numbers(id.length).filter((row) => leftIds.has(id[row]) === isLeft),
            ),
          );
          if (options.by === 'id') expect(leftIds.size).toBe(Math.trunc(size * new Set(id).size));
          for (const kind of options.stratify ? [null, 1, 2, 3] : []) {
            const count = (ids) => [...ids].filter((value) => kindOf(value) === kind).length;
            expect(Math.abs(count(leftIds) - size * count(new Set(id)))).toBeLessThanOrEqual(1);
          }
        },
      ),
      { numRuns: 15 },
    ));

  test('stratifies rows', async () => {
    const kind = numbers(50).map((row) => (row % 5 === 0 ? 'rare' : 'usual'));
    const [left] = await sides({ by: 'random', stratify: 'kind', size: 0.8 }, frameOf({ kind }), 'kind');
    expect([left.length, left.filter((value) => value === 'rare').length]).toEqual([40, 8]);
  });

  test('an id with rows of two classes stays whole, with a warning', async () => {
    const contexts = stepContexts();
    const frame = frameOf({ id: [1, 1, 2, 2], kind: ['a', 'b', 'a', 'a'] });
    const found = await sides({ by: 'id', id_col: 'id', stratify: 'kind' }, frame, 'id', contexts);
    expect(found.toSorted()).toEqual([
      [1, 1],
      [2, 2],
    ]);
    expect(contexts.warnings[0].message).toContain('1 id of "id"');
  });

  test.each([undefined, 7])('by hash with seed %s follows the SHA-256 of the id', async (seed) => {
    const fraction = (id) =>
      createHash('sha256')
        .update(`${seed ?? 0}:${id}`)
        .digest()
        .readUInt32BE() /
      2 ** 32;
    const [left] = await sides(
      { by: 'hash', id_col: 'id', size: 0.7, seed },
      frameOf({ id: numbers(40) }),
      'id',
    );
    expect(left).toEqual(numbers(40).filter((id) => fraction(id) < 0.7));
  });

  test.each([
    // Five periods: 2.5 rounds to 2. Three: 1.5 rounds to 2.
    ['h', ['1969-12-31T22:59:00', '1969-12-31T23:59:59'], ['1970-01-01T00:00:00', '1970-01-01T02:00:00']],
    ['D', ['2024-02-28T23:00:00', '2024-02-29T23:59:59'], ['2024-03-01T00:00:00']],
    ['W', ['2024-01-07T00:00:00', '2024-01-14T23:00:00'], ['2024-01-15T00:00:00']],
    ['M', ['2023-12-31T00:00:00', '2024-01-31T12:00:00'], ['2024-02-01T00:00:00', '2024-04-01T00:00:00']],
    ['Q', ['2023-12-31T00:00:00', '2024-03-31T00:00:00'], ['2024-04-01T00:00:00']],
    ['Y', ['2020-12-31T00:00:00', '2021-12-31T00:00:00'], ['2022-01-01T00:00:00', '2024-01-01T00:00:00']],
  ])('by date_time takes whole periods of %s from unsorted rows', async (freq, left, right) => {
    const frame = frameOf({ 'at:datetime': [...right, ...left] });
    expect(await sides({ by: 'date_time', date_time_col: 'at', freq }, frame, 'at')).toEqual([left, right]);
  });

  test.each([
    { by: 'id', id_col: 'at' },
    { by: 'hash', id_col: 'at' },
    { by: 'date_time', date_time_col: 'at', freq: 'D' },
  ])('%j fails on a missing value, and takes an empty table', async (options) => {
    const contexts = stepContexts();
    const frame = fromFile(frameOf({ 'at:date': ['2024-01-31', null] }), contexts);
    await expect(sides(options, frame, 'at', contexts)).rejects.toThrow('1 row: missing (in.csv:3)');
    expect(await sides(options, frameOf({ at: [] }), 'at')).toEqual([[], []]);
  });

  test.each([
    [
      { by: 'id', id_col: 'idd' },
      { at: ['id_col'], mention: 'idd' },
    ],
    [
      { by: 'random', stratify: 'kind' },
      { at: ['stratify'], mention: 'kind' },
    ],
    [{ by: 'random', id_col: 'id' }, { at: ['id_col'] }],
    [{ by: 'hash' }, { message: 'missing option "id_col"' }],
    [
      { by: 'date_time', date_time_col: 'id', freq: 'M' },
      { at: ['date_time_col'], mention: 'id' },
    ],
    [{ by: 'random', size: 80 }, { at: ['size'] }],
    [{ by: 'random', right_split_key: 'train' }, { at: ['right_split_key'] }],
  ])('%j is a mistake', async (options, problem) => {
    expect(await mistakeIn({ ...split, ...options }, letters())).toMatchObject(problem);
  });

  test('two tables cannot be split into the same keys', async () => {
    const frames = [letters(), letters().named('other')];
    expect((await mistakeIn({ ...split, by: 'random' }, frames)).message).toContain('"data", "other"');
  });
});
