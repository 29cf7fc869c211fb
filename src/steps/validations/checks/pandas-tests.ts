// pandas' own tests, which give true or false for each cell or row. `reduction` and `expected` say what passes.

import { holdsNoValue } from '../../../frame/expression/convert.js';
import { call, column, type Expression } from '../../../frame/expression/tree.js';
import type { Field } from '../../../frame/expression/types.js';
import { either, oneOf, optional } from '../../../yaml/option.js';
import { columnNames, toNames } from '../../column-names.js';
import { asksForOneRow, type Reduction, reduced, reductionOptions } from '../boolean-results.js';
import { declareCheck } from '../declare-check.js';
import type { CheckBody } from '../subject.js';
import { isRepeated } from './unique.js';

function nullTest(trueForMissing: boolean, reduction: Reduction): CheckBody {
  const wantsMissing = trueForMissing === (reduction.expected ?? true);
  const reason = wantsMissing
    ? `is not missing, and "expected" is ${reduction.expected ?? true}`
    : 'is missing';
  const unexpected = (field: Field): Expression => {
    const isMissing = holdsNoValue(field);
    return wantsMissing ? call('not', isMissing) : isMissing;
  };
  return {
    // A reduction that one matching cell satisfies looks at all the columns together.
    isPerColumn: !asksForOneRow(reduction),
    rules: ({ frame, columns }) =>
      reduced({ fails: call('and', true, ...frame.require(columns).map(unexpected)), reason }, reduction),
  };
}

const properties = {
  dimension: 'completeness',
  columns: 'optional',
  options: reductionOptions,
  comparesRows: true,
  takesGroups: true,
} as const;

export const isnull = declareCheck({
  ...properties,
  id: 'isnull',
  aliases: ['isna'],
  summary: 'Gives true for each missing value, to be compared with "expected".',
  example: { column: 'id', reduction: 'any', expected: false },
  prepare: (reduction) => nullTest(true, reduction),
});

export const notnull = declareCheck({
  ...properties,
  id: 'notnull',
  aliases: ['notna'],
  summary: 'Gives true for each value that is present, to be compared with "expected".',
  example: { column: 'id', reduction: 'all' },
  prepare: (reduction) => nullTest(false, reduction),
});

export const duplicated = declareCheck({
  ...properties,
  id: 'duplicated',
  summary: 'Gives true for each row that repeats another, to be compared with "expected".',
  dimension: 'uniqueness',
  options: {
    subset: optional(columnNames, 'The columns to compare, as pandas calls them. By default all.'),
    keep: optional(
      either(oneOf('first', 'last'), oneOf(false)),
      'Which of equal rows is no repeat: first (the default), last, or false for none.',
    ),
    ...reductionOptions,
  },
  example: { subset: ['id'], reduction: 'any', expected: false },
  prepare: ({ subset, keep = 'first', reduction, expected = true }) => ({
    columns: toNames(subset),
    rules({ columns: given, scope, groupby }) {
      const columns = subset === undefined ? given : toNames(subset);
      const repeats = isRepeated([...[...columns, ...groupby].map(column), ...scope], keep || undefined);
      const unexpected = expected
        ? { fails: call('not', repeats), reason: 'repeats no other row, and "expected" is true' }
        : { fails: repeats, reason: 'repeats another row' };
      return reduced({ ...unexpected, columns }, { reduction, expected });
    },
  }),
});
