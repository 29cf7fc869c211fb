import fc from 'fast-check';
import { expect, test } from 'vitest';
import { StagerunError } from '../../src/errors.js';
import { PlanChecker } from '../../src/preflight/check-plan.js';
import { projectWith } from '../support/project.js';

const name = fc.constantFrom('id', 'ward', 'age', 'cost', 'admitted', 'x');
const number = fc.constantFrom('id', 'age', 'cost');
const names = fc.uniqueArray(name, { minLength: 1, maxLength: 3 });
const step = (id, options = {}) =>
  fc.record({ id: fc.constant(id), include: fc.constant('visits'), ...options });
const withWards = { other: fc.constant('wards'), on: fc.constant('ward') };

const transformation = fc.oneof(
  step('select', { columns: names }),
  step('drop', { columns: names }),
  step('rename', { columns: name.map((from) => ({ [from]: 'x' })) }),
  step('derive', { values: fc.tuple(name, number).map(([to, from]) => ({ [to]: `d => d.${from} * 2` })) }),
  step('filter', { criteria: number.map((column) => `d => d.${column} > 2`) }),
  step('relocate', { columns: names, before: name }),
  step('set_index', { keys: names }),
  step('groupby', { keys: names }),
  step('rollup', { values: number.map((column) => ({ total: `d => op.sum(d.${column})` })) }),
  step('fold', { values: fc.uniqueArray(number, { minLength: 1 }) }),
  step('sort_values', { by: names }),
  step('astype', { dtype: name.map((column) => ({ [column]: 'str' })) }),
  step('fillna', { value: number.map((column) => ({ [column]: 0 })) }),
  ...['count', 'dropna', 'drop_duplicates', 'dedupe', 'clean_names', 'round', 'ungroup'].map((id) =>
    step(id),
  ),
  ...['join', 'join_left', 'join_full', 'lookup', 'semijoin'].map((id) => step(id, withWards)),
  step('concat', { tables: fc.constant(['wards']) }),
  step('column_transformer_fit_transform', {
    transformers: number.map((column) => [{ class_name: 'StandardScaler', columns: [column] }]),
    remainder: fc.constantFrom('drop', 'passthrough'),
  }),
);

const validation = fc.oneof(
  step('not_null', { column: name, on_failure: fc.constantFrom('drop', 'quarantine') }),
  step('validate_schema', {
    schema: names.map((columns) => ({
      strict: 'filter',
      columns: Object.fromEntries(columns.map((column) => [column, { nullable: true }])),
    })),
  }),
);

test('the columns that check predicts are those that run writes, whichever columns it loads', async () => {
  let compared = 0;
  const stages = fc.record({
    transformations: fc.array(transformation, { maxLength: 4 }),
    validations: fc.array(validation, { maxLength: 1 }),
  });
  await fc.assert(
    fc.asyncProperty(stages, async (steps) => {
      const load = { path: ['visits.csv', 'wards.csv'] };
      const project = projectWith({
        s: { load, ...steps, write: { path: 'out/${key}.csv' } },
        // The HTML report needs every column, so this one loads them all.
        whole: { load, ...steps, write: { path: 'whole/${key}.csv' }, report: { html: 'report.html' } },
      });
      const planner = project.planner();
      const [plan] = (await planner.plan('s')).plans;
      const {
        tables: predictedTables,
        mistakes,
        unmet,
      } = await new PlanChecker(planner, () => false).check(plan);
      if (mistakes.length + unmet.length > 0) return;
      const failure = await project.run().then(
        () => undefined,
        (error) => error,
      );
      if (failure) {
        // Only what the rows alone can tell may stop a stage that check has passed.
        expect(failure).toBeInstanceOf(StagerunError);
        expect(failure.message).not.toMatch(/is not in table/);
        return;
      }
      await project.run('whole');
      for (const { key, name: path } of plan.outputs) {
        expect(project.text(path).split('\n')[0]).toBe(predictedTables.get(key).frame.names.join(','));
        expect(project.text(path)).toBe(project.text(`whole/${key}.csv`));
      }
      compared++;
    }),
    { numRuns: 60 },
  );
  expect(compared).toBeGreaterThan(25);
});
