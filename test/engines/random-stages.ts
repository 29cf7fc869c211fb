import fc from 'fast-check';
import { expect } from 'vitest';
import { projectWith } from '../support/project.js';
import { expectSameStage } from './same-stage.js';

const cells = {
  id: ['1', '2', '3', '9007199254740993'],
  a: ['1', '2', '-3', '40', ''],
  A: ['0.5', '-2.25', '3', '0.1', ''],
  'it\'s "b"': ['x', 'X', '"y,z"', 'é', '007', ''],
  ['__proto__']: ['true', 'false', ''],
  0: ['2024-01-31', '1999-12-01', '2024-02-29', ''],
};
const names = Object.keys(cells);
const [text, day] = ['it\'s "b"', '0'];
const header = names.map((name) => `"${name.replaceAll('"', '""')}"`).join(',');
const csv = fc
  .array(fc.tuple(...Object.values(cells).map((some) => fc.constantFrom(...some))), {
    maxLength: 14,
    size: 'max',
  })
  .map((rows) => `${[header, ...rows].join('\n')}\n`);

const name = fc.constantFrom(...names);
const number = fc.constantFrom('a', 'A');
const of = (name) => `d[${JSON.stringify(name)}]`;
const step = (id, options = {}) => fc.record({ id: fc.constant(id), ...options });
const some = fc.constantFrom;
const value = some(
  'd.a / d.A',
  'd.a % 2',
  'op.round(d.A)',
  `op.upper(${of(text)}) + d.a`,
  `op.year(${of(day)})`,
  'd.A - op.mean(d.A)',
  'op.rank()',
  'op.lag(d.a)',
  'op.fill_down(d.A)',
  `op.split(${of(text)}, ",")`,
);
const condition = fc
  .oneof(
    some('d.a > 1', 'd.A < 1 || d.a == 2', `${of(day)} >= "2024-01-01"`, 'op.row_number() <= 3'),
    name.map((each) => `${of(each)} != null`),
  )
  .map((body) => `d => ${body}`);
const summary = fc
  .tuple(some('sum', 'mean', 'median', 'stdev', 'max', 'distinct', 'mode'), number)
  .map(([op, column]) => `d => op.${op}(${of(column)})`);
const only = { include: some(['left']) };
const splitting = {
  left_split_key: some('one'),
  right_split_key: some('two'),
  size: some(0.5, 0.7),
  ...only,
};

const transformation = fc.oneof(
  step('filter', { criteria: condition }),
  step('derive', { values: value.map((body) => ({ new: `d => ${body}` })) }),
  step('groupby', { keys: name.map((key) => [key]) }),
  step('orderby', {
    keys: fc.tuple(
      name.map((desc) => ({ desc })),
      name,
    ),
  }),
  step('sort_values', { by: name, ascending: fc.boolean() }),
  step('fillna', { value: some({ a: 0 }, { [text]: "it's" }) }),
  step('dropna', { subset: name.map((key) => [key]) }),
  step('drop_duplicates', { subset: name.map((key) => [key]), keep: some('first', 'last', false) }),
  step('clip', { lower: some({ a: 0 }) }),
  step('astype', { dtype: name.map((key) => ({ [key]: 'str' })) }),
  fc.oneof(step('head', { n: some(3, -2) }), step('tail', { n: some(3) }), step('sample', { size: some(4) })),
  step('add_date_offset_to_column', { column: some(day), months: some(1, -13), hours: some(0, 5) }),
  fc.oneof(
    ...['join', 'join_left', 'join_full', 'semijoin', 'antijoin'].map((id) =>
      step(id, { ...only, other: some('right'), on: name }),
    ),
  ),
  fc.oneof(...['concat', 'union', 'except'].map((id) => step(id, { ...only, tables: some(['right']) }))),
);
const last = fc.oneof(
  step('rollup', { values: fc.record({ first: summary, second: summary }) }),
  step('split', { ...splitting, by: some('id', 'hash'), id_col: some('id') }),
  step('pivot', { keys: some(text), values: fc.record({ total: summary }) }),
  step('fold', { values: some(['a', 'A']) }),
  step('combine'),
  step('column_transformer_fit_transform', {
    ...only,
    transformers: some('StandardScaler', 'OneHotEncoder').map((class_name) => [
      { class_name, columns: ['a'] },
    ]),
  }),
);
const on_failure = some('warn', 'drop', 'quarantine');
const validation = fc.oneof(
  step('not_null', { column: name, on_failure }),
  step('unique', { columns: fc.uniqueArray(name, { minLength: 1, maxLength: 2 }), on_failure }),
  step('in_range', { column: number, min_value: some(0), max_value: some(3), on_failure }),
  step('str_matches', { column: some(text), pattern: some('\\w$', '(?i)x'), on_failure }),
  step('assert', { expr: condition, on_failure }),
  step('foreign_key', {
    ...only,
    column: some('a'),
    other: some('right'),
    other_column: some('id'),
    on_failure,
  }),
);

export async function expectRandomStagesToAgree(engine, { withCsv, ...options }) {
  const ending = fc.oneof(
    last.map((each) => ({ more: [each], validations: [] })),
    fc.array(validation, { minLength: 1, maxLength: 2 }).map((validations) => ({ more: [], validations })),
  );
  const outcomes = { ran: 0, failed: 0 };
  await fc.assert(
    fc.asyncProperty(
      csv,
      csv,
      fc.array(transformation, { maxLength: 3, size: 'max' }),
      ending,
      async (left, right, steps, { more, validations }) => {
        const s = {
          load: { path: ['left.csv', 'right.csv'] },
          transformations: [...steps, ...more],
          validations,
          write: { path: 'out/${key}.csv' },
        };
        const { error } = await expectSameStage(
          engine,
          projectWith({ s }, { 'left.csv': left, 'right.csv': right }),
          { withCsv },
        );
        outcomes[error ? 'failed' : 'ran']++;
      },
    ),
    options,
  );
  expect(outcomes.ran).toBeGreaterThan(2 * outcomes.failed);
}
