import { configurationError } from '../../../errors.js';
import { call, column, type Expression, over, summary } from '../../../frame/expression/tree.js';
import { integer, oneOf, optional, presentScalar } from '../../../yaml/option.js';
import { declareTransformation, eachTable, type TransformationStep } from '../transformation.js';
import { byColumn, columnsNamedIn, valueFor } from './by-column.js';
import { ignoringGroups } from './ignoring-groups.js';
import { inSomeTable } from './named-columns.js';
import { inplace, rowAxis } from './options.js';
import { substitutionStep } from './substitution-step.js';

export const fillna = declareTransformation({
  id: 'fillna',
  summary: 'Fills in missing values.',
  options: {
    value: optional(
      byColumn(presentScalar),
      'The value for every column, or a mapping of columns to values.',
    ),
    method: optional(
      oneOf('ffill', 'pad', 'bfill', 'backfill'),
      'In place of a value: take that of the nearest row above (ffill, pad) or below (bfill, backfill).',
    ),
    limit: optional(
      integer({ minimum: 1 }),
      'Fill at most so many values in each column, or with a method, in each gap.',
    ),
    axis: rowAxis,
    inplace,
  },
  example: { value: { age: 0 } },
  prepare({ value, method, limit }) {
    if ((value === undefined) === (method === undefined)) {
      throw configurationError('fillna needs either "value" or "method"', {
        hint: 'write, for example, "value: 0"',
      });
    }
    if (method !== undefined)
      return fromNeighbours(method === 'ffill' || method === 'pad' ? 'fill_down' : 'fill_up', limit);
    const step = substitutionStep((frame) =>
      frame.fields.map((field) => {
        const fill = valueFor(value, field.name);
        const missingSoFar = over([], summary('running_sum', call('is_missing', column(field.name))));
        return {
          field,
          swaps: fill === undefined ? [] : [[null, fill]],
          only: limit === undefined ? undefined : call('less_or_equal', missingSoFar, limit),
        };
      }),
    );
    return inSomeTable({ value: columnsNamedIn(value) }, step);
  },
});

function fromNeighbours(direction: 'fill_down' | 'fill_up', limit: number | undefined): TransformationStep {
  const row = over([], summary('row_number'));
  function filled(source: Expression): Expression {
    const nearest = over([], summary(direction, source));
    if (limit === undefined) return nearest;
    const nearestRow = over([], summary(direction, call('if', call('is_missing', source), null, row)));
    return call(
      'if',
      call('less_or_equal', call('abs', call('subtract', row, nearestRow)), limit),
      nearest,
      null,
    );
  }
  const step = eachTable((frame) => frame.derive(frame.names.map((name) => [name, filled(column(name))])));
  return ignoringGroups('fillna', `{id: derive, values: {x: "d => op.${direction}(d.x)"}}`, step);
}
