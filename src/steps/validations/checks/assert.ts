import { call, column, columnsOf, isAggregate } from '../../../frame/expression/tree.js';
import { scratchName } from '../../../frame/frame.js';
import { optional, required, text } from '../../../yaml/option.js';
import { toNames } from '../../column-names.js';
import { declareCheck, expressionAt } from '../declare-check.js';
import { mayLookAtOtherRows } from '../failure-cases.js';
import { groupby } from '../groupby-option.js';

const FAILS = scratchName('assertion fails');

export const assert = declareCheck({
  id: 'assert',
  summary: 'An expression is true of each row, of each group, or of the table.',
  dimension: 'consistency',
  columns: 'none',
  comparesRows: true,
  shorthand: 'expr',
  options: {
    expr: required(text, 'The expression. A row for which it is missing passes.'),
    groupby,
    message: optional(text, 'The reason to give for a failure.'),
  },
  example: { expr: 'd => d.discharged >= d.admitted' },
  prepare({ expr, groupby, message }) {
    const holds = expressionAt(expr, 'expr');
    const keys = toNames(groupby);
    const condition = expr
      .replace(/^\s*(?:\w+|\([^()]*\))\s*=>/, '')
      .replace(/\s+/g, ' ')
      .trim();
    const reason = message ?? `must satisfy ${condition}`;
    const fails = call('not', holds);
    return {
      columns: [...new Set([...keys, ...columnsOf([holds])])],
      rules({ frame, scope }) {
        if (keys.length === 0 && isAggregate(holds))
          return {
            measures: [fails],
            verdictOf: ([failed]) => ({
              passed: failed !== true,
              message: failed ? reason : `satisfies ${condition}`,
            }),
          };
        if (keys.length + scope.length === 0 || !mayLookAtOtherRows(holds)) return { fails, reason };
        const groups = [...keys, ...scope.map((key) => [scratchName('when'), key] as const)];
        return {
          frame: frame
            .groupBy(groups)
            .derive([[FAILS, fails]])
            .groupBy([]),
          fails: column(FAILS),
          reason,
        };
      },
    };
  },
});
