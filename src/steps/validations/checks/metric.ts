import { configurationError } from '../../../errors.js';
import { parseExpression } from '../../../frame/expression/syntax/parse.js';
import { call, columnsOf, isAggregate } from '../../../frame/expression/tree.js';
import { isNumeric, typeName } from '../../../frame/expression/types.js';
import { MASK } from '../../../messages.js';
import { number, optional, required, text } from '../../../yaml/option.js';
import { declareCheck, expressionAt } from '../declare-check.js';
import { rangeOf } from '../limits.js';
import { revealedBy, summaryText } from '../summaries.js';

export const metric = declareCheck({
  id: 'metric',
  summary:
    'Records a number about the table or each group, in the reports and the metrics, and checks it if it has bounds.',
  dimension: 'consistency',
  columns: 'none',
  comparesRows: true,
  takesGroups: true,
  shorthand: 'expr',
  options: {
    expr: required(text, 'A summary that gives a number, such as d => op.mean(d.cost).'),
    min_value: optional(number(), 'The least value that passes.'),
    max_value: optional(number(), 'The greatest value that passes.'),
  },
  example: { name: 'mean_cost', expr: 'd => op.mean(d.cost)', groupby: ['ward'], max_value: 1000 },
  prepare({ expr, min_value, max_value }) {
    const value = expressionAt(expr, 'expr', parseExpression);
    if (!isAggregate(value))
      throw configurationError('the "expr" of a metric must give one value for all the rows', {
        hint: 'summarise each column, as in d => op.mean(d.cost)',
        at: ['expr'],
      });
    const faults = [
      ...(min_value === undefined ? [] : [call('less', value, min_value)]),
      ...(max_value === undefined ? [] : [call('greater', value, max_value)]),
    ];
    const demand = faults.length === 0 ? '' : `, and must be ${rangeOf({ min_value, max_value }).words}`;
    return {
      columns: columnsOf([value]),
      records: faults.length === 0 ? 'only' : 'also',
      rules({ frame }) {
        const type = frame.typeOf(value);
        if (!isNumeric(type) && type !== 'unknown' && type !== 'empty')
          throw configurationError(`a metric must be a number, but "expr" gives ${typeName(type)}`, {
            hint: 'to check a summary of another type, use assert',
            at: ['expr'],
          });
        const reveals = revealedBy([value], frame);
        return {
          measures: [value, ...faults],
          verdictOf: ([cell = null, ...failed]) => ({
            passed: !failed.includes(true),
            message: `is ${MASK}${demand}`,
            detail: `is ${summaryText(cell, type)}${demand}`,
            reveals,
            // JSON has no infinity.
            ...(cell !== null && Number.isFinite(Number(cell)) && { figures: { value: Number(cell) } }),
          }),
        };
      },
    };
  },
});
