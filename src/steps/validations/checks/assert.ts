import {
  call,
  cast,
  column,
  columnsOf,
  type Expression,
  isAggregate,
} from '../../../frame/expression/tree.js';
import { scratchName } from '../../../frame/frame.js';
import { MASK } from '../../../messages.js';
import { optional, required, text } from '../../../yaml/option.js';
import { toNames } from '../../column-names.js';
import { declareCheck, expressionAt } from '../declare-check.js';
import { mayLookAtOtherRows } from '../failure-cases.js';
import { groupby } from '../groupby-option.js';
import { NO_VALUE, revealedBy, summariesIn, summaryText } from '../summaries.js';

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
        const summaries = summariesIn(holds, frame);
        const values = summaries.map(({ value }) => value);
        const reveals = revealedBy(values, frame);
        const leadIns = summaries.map(({ text }, at) => `${at === 0 ? ', but' : ' and'} ${text} is `);
        if (keys.length === 0 && isAggregate(holds))
          return {
            measures: [fails, ...values],
            verdictOf([failed, ...cells]) {
              if (failed !== true) return { passed: true, message: `satisfies ${condition}` };
              const found = summaries.map(({ type }, at) => leadIns[at] + summaryText(cells[at], type));
              const masked = leadIns.map((words) => words + MASK);
              return {
                passed: false,
                message: reason + masked.join(''),
                detail: reason + found.join(''),
                reveals,
              };
            },
          };
        const seenIn = (parts: readonly Expression[]) => {
          const texts = parts.flatMap((part, at) => [
            leadIns[at] ?? '',
            call('coalesce', cast(part, 'string'), NO_VALUE),
          ]);
          return texts.length === 0 ? undefined : { text: call('concat', ...texts), reveals };
        };
        if (keys.length + scope.length === 0 || !mayLookAtOtherRows(holds))
          return { fails, reason, seen: seenIn(values) };
        const groups = [...keys, ...scope.map((key) => [scratchName('when'), key] as const)];
        const working = values.map((value, at) => [scratchName(`assertion saw ${at}`), value] as const);
        return {
          frame: frame
            .groupBy(groups)
            .derive([[FAILS, fails], ...working])
            .groupBy([]),
          fails: column(FAILS),
          reason,
          seen: seenIn(working.map(([name]) => column(name))),
        };
      },
    };
  },
});
