import { roundedDecimal } from '../../../frame/expression/decimal-calls.js';
import { typedColumn } from '../../../frame/expression/resolve.js';
import { call, cast, column, type Expression } from '../../../frame/expression/tree.js';
import { unparsedError, wrongType } from '../../../frame/expression/type-errors.js';
import { type Field, isDecimal } from '../../../frame/expression/types.js';
import { integer, optional } from '../../../yaml/option.js';
import { atOption } from '../at-option.js';
import { declareTransformation, eachTable } from '../transformation.js';
import { byColumn, columnsNamedIn, valueFor } from './by-column.js';
import { inSomeTable } from './named-columns.js';

export const round = declareTransformation({
  id: 'round',
  summary: 'Rounds numbers. A half goes to the even neighbour, as in pandas.',
  options: {
    decimals: optional(
      byColumn(integer({ minimum: -18, maximum: 22 })),
      'The decimal places, 0 by default: for every column of numbers, or a mapping of columns to places.',
    ),
  },
  example: { decimals: { cost: 1 } },
  prepare({ decimals = 0 }) {
    const named = columnsNamedIn(decimals);
    const step = eachTable((frame) =>
      atOption(['decimals'], () =>
        frame.derive(
          frame.fields.map((field) => [
            field.name,
            rounded(field, valueFor(decimals, field.name), named.length > 0),
          ]),
        ),
      ),
    );
    return inSomeTable({ decimals: named }, step);
  },
});

function rounded(field: Field, places: number | undefined, isNamed: boolean): Expression {
  const value = column(field.name);
  if (places === undefined || field.type === 'empty') return value;
  if (isDecimal(field.type)) return roundedDecimal(value, field.type, places);
  if (field.type === 'float') return roundedFloat(value, places);
  if (field.type === 'integer' && places < 0) return roundedInteger(value, -places);
  if (field.type === 'integer' || field.type === 'unknown') return value;
  const error = isNamed ? wrongType(typedColumn(field), 'float') : unparsedError(field, 'float');
  if (error) throw error;
  return value;
}

/** Uses NumPy's arithmetic, so that a near-tie such as 2.675 rounds as it does in pandas. */
function roundedFloat(value: Expression, places: number): Expression {
  const [scale, unscale] = places < 0 ? (['divide', 'multiply'] as const) : (['multiply', 'divide'] as const);
  const factor = Number(`1e${Math.abs(places)}`);
  const scaled = call(scale, value, factor);
  return call('if', call('is_finite', scaled), call(unscale, call('round_even', scaled), factor), value);
}

/** Only the last digits pass through a float, so that an integer beyond 2^53 keeps the others. */
function roundedInteger(value: Expression, zeros: number): Expression {
  const unit = cast(`1${'0'.repeat(zeros)}`, 'integer');
  const last = call('remainder', value, call('multiply', unit, 2));
  const units = cast(call('round_even', call('divide', last, unit)), 'integer');
  return call('add', call('subtract', value, last), call('multiply', units, unit));
}
