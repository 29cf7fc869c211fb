import fc from 'fast-check';
import { aggregateFunctions, windowFunctions } from '../../src/frame/expression/signatures.js';
import { call, cast, column, over, summary } from '../../src/frame/expression/tree.js';
import { position } from '../../src/frame/frame.js';
import { tableFrom } from '../support/tables.js';
import { expectAgreement } from './duckdb/agreement.js';

const values = {
  'a:integer': [0, 1, 2, -7],
  'A:float': [0, 0.5, -2.25, 3, 1024],
  'it\'s "b":string': ['', 'a', 'B', '😀', '\uffff', 'longer than twelve bytes'],
  '__proto__:boolean': [true, false],
  'rowid:date': ['2024-01-31', '1969-12-31'],
  nested: [[1], [1, 2]],
};
const names = Object.keys(values).map((label) => label.replace(/:\w+$/, ''));
const [whole, float, text, flag] = names;

const table = fc
  .array(fc.tuple(...Object.values(values).map((some) => fc.constantFrom(...some, null))), {
    maxLength: 12,
    size: 'max',
  })
  .map((rows) =>
    tableFrom(
      Object.fromEntries(Object.keys(values).map((label, at) => [label, rows.map((row) => row[at])])),
    ),
  );

const anyColumn = fc.constantFrom(...names.slice(0, -1), ...names).map(column);
const keys = fc.uniqueArray(anyColumn, { maxLength: 2, selector: ({ name }) => name });
const summaryOf = (functions) =>
  fc
    .tuple(
      fc.constantFrom(
        ...Object.entries(functions).filter(([name]) => name !== 'bits_at' && name !== 'row_order'),
      ),
      fc.constantFrom(whole, float),
      fc.constantFrom(1, 2, -1),
    )
    .map(([[name, { takes }], first, n]) => {
      const constant = name === 'quantile' ? Math.abs(n) / 4 : n;
      return summary(
        name,
        ...takes.map((parameter, at) => (parameter === 'constant' ? constant : column(at ? whole : first))),
      );
    });

const { number, condition } = fc.letrec((tie) => ({
  number: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(column(whole), column(float), position, call('length', column(text))),
    fc
      .tuple(
        fc.constantFrom('add', 'subtract', 'multiply', 'coalesce', 'least'),
        tie('number'),
        tie('number'),
      )
      .map((args) => call(...args)),
    fc
      .tuple(tie('condition'), tie('number'))
      .map(([test, shared]) => call('if', test, shared, call('add', shared, shared))),
    fc.constantFrom('count', 'row_number', 'rank').map((name) => summary(name)),
  ),
  condition: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(column(flag), call('matches', column(text), 'a(?!n)', '')),
    fc
      .tuple(fc.constantFrom('less', 'equal', 'greater_or_equal'), tie('number'), tie('number'))
      .map((args) => call(...args)),
    fc.tuple(fc.constantFrom('and', 'or'), tie('condition'), tie('condition')).map((args) => call(...args)),
    anyColumn.map((value) => call('is_missing', value)),
  ),
}));

const step = (verb, ...args) => fc.tuple(...args).map((given) => ({ verb, given }));
const anyStep = fc.oneof(
  step('filter', condition),
  step('derive', number),
  step('window', summaryOf({ ...aggregateFunctions, ...windowFunctions }), keys),
  step(
    'sort',
    fc.array(fc.record({ by: anyColumn, descending: fc.boolean(), missingFirst: fc.boolean() }), {
      minLength: 1,
      maxLength: 2,
    }),
  ),
  step('slice', fc.nat(3), fc.constantFrom(0, 5, 8, Infinity)),
  step(
    'join',
    fc.constantFrom('inner', 'left', 'right', 'full', 'semi', 'anti'),
    keys,
    fc.boolean(),
    fc.boolean(),
  ),
  step('concat', fc.boolean()),
  step('distinct', keys),
  step('groupBy', keys),
  step('unsort'),
  step('materialise'),
);

const grouped = (frame, keys) => frame.groupBy(keys.map(({ name }) => name));
const verbs = {
  filter: (frame, _, predicate) => frame.filter(predicate),
  derive: (frame, { label }, value) =>
    frame.derive([
      [label, value],
      [float, cast(value, 'float')],
    ]),
  window: (frame, { label }, of, keys) => frame.derive([[label, over(keys, of)]]),
  sort: (frame, _, keys) => frame.sort(keys),
  slice: (frame, _, offset, limit) => frame.slice(offset, limit),
  join: (frame, { label, other }, type, keys, missingMatches, withItself) =>
    frame.join(
      withItself ? frame.slice(0, 6) : other,
      { type, on: keys.map((key) => [key, key]), missingMatches },
      [[label, position]],
    ),
  concat: (frame, { other }, first) => (first ? other.concat([frame]) : frame.concat([other, frame])),
  distinct: (frame, _, keys) => frame.distinct(keys),
  groupBy: (frame, _, keys) => grouped(frame, keys),
  unsort: (frame) => frame.unsort(),
  materialise: (frame) => frame.materialise(),
};

/** Holds an executor to the default one. */
export async function expectRandomRelationsToAgree(executor, options) {
  const ending = fc.option(fc.tuple(keys, fc.array(summaryOf(aggregateFunctions), { maxLength: 3 })), {
    freq: 2,
  });
  await fc.assert(
    fc.asyncProperty(
      table,
      table,
      fc.array(anyStep, { maxLength: 5, size: 'max' }),
      ending,
      async (first, second, steps, ending) => {
        await expectAgreement(async (frameOf) => {
          const other = frameOf(second).sort([{ by: column(text) }]);
          let frame = frameOf(first);
          for (const [index, { verb, given }] of steps.entries())
            frame = await verbs[verb](frame, { label: `step ${index}`, other }, ...given);
          if (ending)
            frame = grouped(frame, ending[0]).aggregate(ending[1].map((of, at) => [`summary ${at}`, of]));
          return frame.derive([['count', cast(await frame.count(), 'integer')]]);
        }, executor);
      },
    ),
    options,
  );
}
