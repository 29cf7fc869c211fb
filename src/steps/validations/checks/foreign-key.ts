import { configurationError } from '../../../errors.js';
import { call, column, isPresent } from '../../../frame/expression/tree.js';
import { optional, required, text } from '../../../yaml/option.js';
import { columnNames, toNames } from '../../column-names.js';
import { declareCheck } from '../declare-check.js';
import { inOneType, matchKeys } from '../key-match.js';
import type { RowRule } from '../rule.js';
import type { CheckBody } from '../subject.js';

const options = {
  other: required(text, 'The key of the other table.'),
  other_column: optional(columnNames, 'Its column, or columns, if the names differ.'),
};

/** Several columns are one key. A key with a missing part passes. */
function keyCheck(other: string, otherColumns: readonly string[], mustBeThere: boolean): CheckBody {
  return {
    otherTables: [other],
    rules({ frame, columns, table }): RowRule {
      const theirs = otherColumns.length === 0 ? columns : otherColumns;
      if (theirs.length !== columns.length)
        throw configurationError('"other_column" must name one column for each that is checked', {
          at: ['other_column'],
        });
      const reference = table(other);
      const pairs = columns.map((name, index) => [name, theirs[index] ?? name] as const);
      const matched = matchKeys(
        frame,
        reference,
        pairs.map(([own, their]) => inOneType(frame.field(own), reference.field(their))),
      );
      const isWhole = columns.map((name) => isPresent(column(name)));
      return {
        frame: matched.frame,
        counterparts: theirs,
        parent: mustBeThere ? { table: other, columns: pairs } : undefined,
        fails: mustBeThere ? call('and', ...isWhole, call('not', matched.found)) : matched.found,
        reason: `is ${mustBeThere ? 'not' : 'also'} in ${theirs.join(', ')} of table "${other}"`,
      };
    },
  };
}

export const foreignKey = declareCheck({
  id: 'foreign_key',
  summary: 'Each value is in a column of another table.',
  dimension: 'consistency',
  columns: 'required',
  options,
  example: { column: 'ward', other: 'wards' },
  prepare: ({ other, other_column }) => keyCheck(other, toNames(other_column), true),
});

export const noOverlap = declareCheck({
  id: 'no_overlap',
  summary: 'No value is also in another table, as a patient in both train and test would be.',
  dimension: 'uniqueness',
  columns: 'required',
  options,
  example: { column: 'postcode', other: 'wards', other_column: 'name' },
  prepare: ({ other, other_column }) => keyCheck(other, toNames(other_column), false),
});
