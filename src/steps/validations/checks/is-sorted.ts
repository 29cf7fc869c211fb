import { configurationError } from '../../../errors.js';
import { call, column, type Expression, over, summary } from '../../../frame/expression/tree.js';
import { flag, isList, list, oneOrMany, optional } from '../../../yaml/option.js';
import { columnName, toNames } from '../../column-names.js';
import { declareCheck } from '../declare-check.js';
import { groupby } from '../groupby-option.js';
import { type Compared, columnOperand, compare, failingUnparsed, withReasonPrefix } from '../operands.js';
import type { RowRule } from '../rule.js';
import { eachColumn, type Subject } from '../subject.js';

/** The last value before this row's that is not missing, among the rows that agree on `keys`. */
function previousOf(own: Compared, keys: readonly Expression[]): Compared {
  const before = (value: Expression) =>
    over(keys, summary('lag', over(keys, summary('fill_down', value)), 1));
  const [value, whole] = [before(own.value), own.unparsedRule && own.whole && before(own.whole)];
  // The number before may be a fraction, and the last integer further back.
  return { value, whole: whole && call('if', call('equal', value, whole), whole, null) };
}

export const isSorted = declareCheck({
  id: 'is_sorted',
  summary: 'No value, or key of several columns, is out of order with the one before it.',
  dimension: 'consistency',
  columns: 'required',
  comparesRows: true,
  keyOption: 'key',
  options: {
    key: optional(
      list(columnName, { minItems: 1 }),
      'In place of "columns", which checks each by itself: sorted by the first of these, then by the next.',
    ),
    descending: optional(
      oneOrMany(flag),
      'Whether the values go down. For a "key", it may be a list with one for each column.',
    ),
    strict: optional(flag, 'Whether a repeated value or key fails.'),
    groupby,
  },
  example: { column: 'admitted' },
  prepare({ key, descending = false, strict, groupby }) {
    if (isList(descending) && descending.length !== key?.length)
      throw configurationError('a list in "descending" needs a "key" of the same length', {
        hint: 'write true or false for each column of "key", or once for all',
        at: ['descending'],
      });

    function ruleFor(names: readonly string[], { frame, scope }: Subject, reason: string): RowRule {
      const keys = [...toNames(groupby).map(column), ...scope];
      const operands = names.map((name) =>
        withReasonPrefix(key ? `${name} ` : '', columnOperand(frame, name)),
      );
      const ties: Expression[] = [];
      // A column decides where those before it tie with the row above.
      const faults = operands.map((own, at) => {
        const previous = previousOf(own, [...keys]);
        const [low, high] = (isList(descending) ? descending[at] : descending)
          ? [own, previous]
          : [previous, own];
        const isWrong = compare(
          strict && at === names.length - 1 ? 'greater_or_equal' : 'greater',
          low,
          high,
        );
        const fault = call('and', true, ...ties, isWrong);
        ties.push(compare('equal', own, previous));
        keys.push(own.value);
        return fault;
      });
      return failingUnparsed({ fails: call('or', false, ...faults), reason }, operands);
    }

    if (key) {
      const columns = toNames(key);
      const reason = `${strict ? 'repeats or ' : ''}is out of order with the key before it`;
      return { columns, rules: (subject) => ruleFor(columns, subject, reason) };
    }
    const relation = strict ? `not ${descending ? 'less' : 'greater'}` : descending ? 'greater' : 'less';
    return eachColumn((subject) =>
      ruleFor(subject.columns, subject, `is ${relation} than the value before it`),
    );
  },
});
