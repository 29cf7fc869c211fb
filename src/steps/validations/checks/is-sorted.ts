import { call, column, type Expression, over, summary } from '../../../frame/expression/tree.js';
import { flag, optional } from '../../../yaml/option.js';
import { toNames } from '../../column-names.js';
import { declareCheck } from '../declare-check.js';
import { groupby } from '../groupby-option.js';
import { columnOperand, compare, failingUnparsed } from '../operands.js';
import { eachColumn } from '../subject.js';

export const isSorted = declareCheck({
  id: 'is_sorted',
  summary: 'No value is out of order with the one before it.',
  dimension: 'consistency',
  columns: 'required',
  comparesRows: true,
  options: {
    descending: optional(flag, 'Whether the values go down.'),
    strict: optional(flag, 'Whether a repeated value fails.'),
    groupby,
  },
  example: { column: 'admitted' },
  prepare: ({ descending, strict, groupby }) =>
    eachColumn({
      rules({ frame, field, scope }) {
        const own = columnOperand(frame, field.name);
        const keys = [...toNames(groupby).map(column), ...scope];
        const before = (value: Expression) =>
          over(keys, summary('lag', over(keys, summary('fill_down', value)), 1));
        const [value, whole] = [before(own.value), own.unparsedRule && own.whole && before(own.whole)];
        // The number before may be a fraction, and the last integer further back.
        const previous = { value, whole: whole && call('if', call('equal', value, whole), whole, null) };
        const [low, high] = descending ? [own, previous] : [previous, own];
        const relation = strict ? `not ${descending ? 'less' : 'greater'}` : descending ? 'greater' : 'less';
        const fails = compare(strict ? 'greater_or_equal' : 'greater', low, high);
        return failingUnparsed({ fails, reason: `is ${relation} than the value before it` }, [own]);
      },
    }),
});
