import { expect, test } from 'vitest';
import { onEachEngine } from '../../../support/tables.js';
import { failingRows, validate } from '../../../support/validations.js';

onEachEngine('checks of rows', (frameOf) => {
  const frame = () =>
    frameOf({ id: [1, 1, 2, null, null, 1], ward: ['A', 'A', 'A', 'B', 'B', 'B'], cost: [5, 3, 9, 1, 2, 4] });

  test.each([
    [{ id: 'unique', column: 'cost' }, []],
    [{ id: 'unique', column: 'id' }, [1, 2, 6]],
    [{ id: 'unique', column: 'id', report_duplicates: 'exclude_first' }, [2, 6]],
    [{ id: 'unique', column: 'id', report_duplicates: 'exclude_last' }, [1, 2]],
    [{ id: 'unique', columns: ['id', 'ward'] }, [1, 2, 4, 5]],
    [{ id: 'unique' }, []],
    [{ id: 'unique', column: 'id', when: 'd => d.cost > 3' }, [1, 6]],
    [{ id: 'unique', column: 'id', when: 'd => d.ward == "B"' }, []],
    [{ id: 'not_null', column: 'id', when: 'd => d.cost > 1' }, [5]],
    [{ id: 'assert', expr: 'd => d.cost > d.id * 4' }, [2, 6]],
    [{ id: 'assert', expr: 'd => d.cost <= op.mean(d.cost)' }, [1, 3]],
    [{ id: 'assert', expr: 'd => d.cost <= op.mean(d.cost)', groupby: 'ward' }, [3, 6]],
    [{ id: 'assert', expr: 'd => d.cost <= op.mean(d.cost)', when: 'd => d.ward == "B"' }, [6]],
    [{ id: 'assert', expr: 'd => op.sum(d.cost) < 10', groupby: ['ward'] }, [1, 2, 3]],
    [{ id: 'is_sorted', column: 'cost', groupby: 'ward' }, [2]],
    [{ id: 'is_sorted', column: 'cost', when: 'd => d.cost != 9' }, [2, 4]],
    [{ id: 'outliers', column: 'cost', method: 'zscore', threshold: 1.2, groupby: 'ward' }, [3, 6]],
    [{ id: 'duplicated', subset: 'id', expected: false }, [2, 5, 6]],
    [{ id: 'duplicated', subset: ['id'], keep: false, reduction: 'any', expected: false }, [1, 2, 4, 5, 6]],
  ])('%j', async (step, expected) => {
    expect(await failingRows(frame(), step)).toEqual(expected);
  });

  test('groups that the table still has do not change a check', async () => {
    const step = { id: 'assert', expr: 'd => d.cost <= op.mean(d.cost)' };
    expect(await failingRows(frame().groupBy(['ward']), step)).toEqual([1, 3]);
  });

  test('a case shows each column of an assertion', async () => {
    const { results } = await validate(frame(), { id: 'assert', expr: 'd => d.cost > d.id * 4' });
    expect(results[0].cases[0]).toMatchObject({
      value: 'cost=3, id=1',
      reason: 'must satisfy d.cost > d.id * 4',
    });
  });

  // As dvc-stage gives them for a column with one gap, except where there is no reduction.
  test.each([
    ['isnull', { reduction: 'any' }, true],
    ['isnull', { reduction: 'all' }, false],
    ['isnull', { reduction: 'any', expected: false }, false],
    ['isnull', { reduction: 'all', expected: false }, true],
    ['notnull', { reduction: 'any' }, true],
    ['notnull', { reduction: 'all' }, false],
    ['notnull', { reduction: 'any', expected: false }, false],
    ['notnull', { reduction: 'all', expected: false }, true],
    ['notnull', {}, false],
    ['notnull', { reduction: 'none' }, false],
  ])('%s with %j', async (id, options, expected) => {
    expect((await validate(frameOf({ a: [1, null], b: [1, 2] }), { id, ...options })).passed).toBe(expected);
  });

  test('a JSON Schema sees a missing value as an absent key, unless it allows for null', async () => {
    const schema = {
      required: ['id', 'note'],
      properties: {
        id: { type: 'integer' },
        age: { minimum: 0, type: 'number' },
        note: { type: ['string', 'null'] },
        day: { format: 'date' },
      },
    };
    const table = frameOf({
      id: [1, null, 3],
      age: [null, 1, -1],
      note: [null, 'a', 'b'],
      'day:date': ['2024-01-01', null, null],
    });
    const { results } = await validate(table, { id: 'validate_json_schema', schema });
    expect(results[0].cases).toMatchObject([
      { row: 2, reason: "must have required property 'id'" },
      { row: 3, reason: 'age must be >= 0' },
    ]);
  });

  test.each([
    {
      $schema: 'http://json-schema.org/draft-07/schema#',
      properties: { pair: { items: [{ type: 'integer' }] } },
    },
    {
      $schema: 'https://json-schema.org/draft/2020-12/schema',
      properties: { pair: { prefixItems: [{ type: 'integer' }] } },
    },
  ])('a JSON Schema of $$schema', async (schema) => {
    expect(
      await failingRows(frameOf({ pair: [[1], [1.5]] }), { id: 'validate_json_schema', schema }),
    ).toEqual([2]);
  });
});
