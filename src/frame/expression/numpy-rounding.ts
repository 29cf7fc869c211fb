// Rounds to a number of places as NumPy and pandas do: a half goes to the even neighbour.
import { roundedDecimal } from './decimal-calls.js';
import { call, cast, type Expression } from './tree.js';
import { type ColumnType, isDecimal } from './types.js';

/** The powers of ten that an integer and a float hold exactly. */
export const PLACES = { minimum: -18, maximum: 22 };

/** Negative places are tens and hundreds. A decimal stays a decimal, and an integer an integer. */
export function roundedTo(value: Expression, type: ColumnType, places: number): Expression {
  if (isDecimal(type)) return roundedDecimal(value, type, places);
  if (type !== 'integer') return roundedFloat(value, places);
  return places < 0 ? roundedInteger(value, -places) : value;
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
