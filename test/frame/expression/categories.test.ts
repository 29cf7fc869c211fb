import { describe, expect, it } from 'vitest';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { dataFiles } from '../../support/data-files.js';
import { projectWith } from '../../support/project.js';

const LEVELS = ['low', 'mid', 'unused', 'high'];

function grades(cells, values = LEVELS, type = 'string') {
  const grade = columnOf({ name: 'grade', type, categories: { values, isOrdered: true } }, cells);
  return dataFiles().write('in.feather', tableOf([grade]));
}

describe.each(['arquero', 'duckdb'])('an ordered categorical on the engine %s', (engine) => {
  async function run(stage, files = {}) {
    const project = projectWith(
      { s: { engine, load: { path: 'in.feather' }, write: { path: 'out.csv' }, ...stage } },
      {
        'in.feather': await grades(['mid', 'high', null, 'low']),
        'steps.mjs': `export const sorted = (table) => table.orderby('grade');
          export const shouting = (table) => table.objects().map(({ grade }) => ({ grade: grade === 'mid' ? 'MID' : grade }));`,
        ...files,
      },
    );
    await project.run();
    const rows = project.text('out.csv').replaceAll('""', '').split('\n').slice(1, -1);
    return { rows: rows.join(' '), warnings: project.warnings.map(({ message }) => message) };
  }
  const derived = (expression) => [{ id: 'derive', values: { grade: expression } }];
  // As in arquero, missing values are the least.
  const sort = { id: 'orderby', keys: ['grade'] };

  it.each([
    [[sort], ' low mid high'],
    [[{ id: 'orderby', keys: [{ desc: 'grade' }] }], 'high mid low '],
    [[sort, ...derived('d => op.rank()')], '1 2 3 4'],
    [[{ id: 'rollup', values: { a: 'd => op.min(d.grade)', b: 'd => op.max(d.grade)' } }], 'low,high'],
    [derived('d => d.grade == op.max(d.grade)'), 'false true  false'],
    [derived('d => op.max(d.grade) > "mid"'), 'true true true true'],
    [derived('d => d.grade >= "mid"'), 'true true  false'],
    [derived('d => op.greatest(d.grade, "mid")'), 'mid high  mid'],
    [[...derived('d => op.lag(d.grade)'), sort], '  mid high'],
    [[{ id: 'astype', dtype: 'str' }, sort], ' high low mid'],
  ])('goes by its order in %j', async (transformations, rows) => {
    expect(await run({ transformations })).toEqual({ rows, warnings: [] });
  });

  it('is checked by its order', async () => {
    const validations = [
      { id: 'is_sorted', columns: ['grade'] },
      { id: 'less_than_or_equal_to', columns: ['grade'], max_value: 'high' },
    ];
    expect(await run({ transformations: [sort], validations })).toEqual({
      rows: ' low mid high',
      warnings: [],
    });
  });

  it("is encoded in scikit-learn's order, with a warning", async () => {
    const transformers = [{ class_name: 'OrdinalEncoder', columns: ['grade'] }];
    const transformations = [{ id: 'dropna' }, { id: 'column_transformer_fit_transform', transformers }];
    const { rows, warnings } = await run({ transformations });
    expect([rows.split(' ').map(Number), warnings]).toEqual([
      [2, 0, 1],
      [expect.stringMatching(/scikit-learn/)],
    ]);
  });

  it('names the columns of a pivot in its order', async () => {
    const transformations = [
      { id: 'dropna' },
      { id: 'derive', values: { copy: 'd => d.grade' } },
      { id: 'pivot', keys: ['grade'], values: ['copy'] },
    ];
    expect((await run({ transformations })).rows).toBe('low,mid,high');
  });

  it.each([
    [derived('d => d.grade > "extreme"'), /compared with other values/],
    [[{ id: 'fillna', value: 'none' }, sort], /an earlier step gave it other values/],
    [[{ id: 'custom', import_from: 'steps.shouting' }, sort], /an earlier step gave it other values/],
    [[{ id: 'custom', import_from: 'steps.sorted' }], /without the order of its categories/],
  ])('warns where its order is not followed, in %j', async (transformations, message) => {
    expect((await run({ transformations })).warnings).toEqual([expect.stringMatching(message)]);
  });

  it('warns of categories that are numbers, and follows many that are text', async () => {
    const numbers = await run(
      { transformations: [sort] },
      { 'in.feather': await grades([1, 2], [2, 1], 'integer') },
    );
    expect(numbers.warnings).toEqual([expect.stringMatching(/not text/)]);
    const many = Array.from({ length: 1000 }, (_, index) => `c${index}`);
    const transformations = [sort, { id: 'derive', values: { top: 'd => op.max(d.grade)' } }];
    expect(await run({ transformations }, { 'in.feather': await grades(['c10', 'c9'], many) })).toEqual({
      rows: 'c9,c10 c10,c10',
      warnings: [],
    });
  });

  it('keeps its order in a stack of tables with the same categories, and else warns', async () => {
    const stage = { load: { path: ['in.feather', 'b.feather'] }, transformations: [{ id: 'combine' }, sort] };
    expect((await run(stage, { 'b.feather': await grades(['unused']) })).rows).toBe(' low mid unused high');
    const other = await run(stage, { 'b.feather': await grades(['top'], ['top']) });
    expect(other.warnings).toEqual([expect.stringMatching(/an earlier step gave it other values/)]);
  });
});
