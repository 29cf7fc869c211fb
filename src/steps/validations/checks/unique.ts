import { call, column, type Expression, isPresent, over, summary } from '../../../frame/expression/tree.js';
import { reportDuplicates } from '../../schema/read-column.js';
import { declareCheck } from '../declare-check.js';
import { passesEveryRow, type RowRule } from '../rule.js';
import type { Subject } from '../subject.js';

/** Whether another row agrees with this one on the keys. `kept` is the one of the equal rows that passes. */
export function isRepeated(keys: readonly Expression[], kept: 'first' | 'last' | undefined): Expression {
  const [size, rank] = [over(keys, summary('count')), over(keys, summary('row_number'))];
  if (kept === 'last') return call('less', rank, size);
  return call('greater', kept === 'first' ? rank : size, 1);
}

const KEPT = { all: undefined, exclude_first: 'first', exclude_last: 'last' } as const;

export const unique = declareCheck({
  id: 'unique',
  summary: 'No two rows have the same value, or the same values in all of several columns.',
  dimension: 'uniqueness',
  columns: 'optional',
  comparesRows: true,
  options: { report_duplicates: reportDuplicates },
  example: { column: 'id' },
  prepare({ report_duplicates = 'all' }) {
    const rules = ({ columns, scope }: Subject): RowRule => {
      const keys = columns.map(column);
      const [only] = keys;
      return {
        fails: call(
          'and',
          call('or', false, ...keys.map(isPresent)),
          isRepeated([...keys, ...scope], KEPT[report_duplicates]),
        ),
        reason: 'is not unique',
        // Counting distinct values is far cheaper than a window.
        proof:
          only && keys.length === 1
            ? call('equal', summary('count_distinct', only), summary('count_present', only))
            : undefined,
      };
    };
    return {
      rules,
      async rulesFromRows(subject) {
        const { columns, selected } = subject;
        const allDiffer =
          columns.length > 1 &&
          (await selected.groupBy(columns).aggregate([]).count()) === (await selected.count());
        return allDiffer ? passesEveryRow : rules(subject);
      },
    };
  },
});
