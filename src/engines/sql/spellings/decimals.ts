import { type DecimalType, digitsOf, MAX_DIGITS } from '../../../frame/expression/types.js';

/** A decimal has the width that a database holds in 64 bits, whatever its own. */
export function decimalName(type: DecimalType): string {
  return `DECIMAL(${MAX_DIGITS},${digitsOf(type).scale})`;
}

/** Missing where the type has too few whole digits. The database rounds away other places. */
export function narrowed(value: string, type: DecimalType): string {
  const { precision, scale } = digitsOf(type);
  const own = `TRY_CAST(${value} AS DECIMAL(${precision},${scale}))`;
  return precision === MAX_DIGITS ? own : `${own}::${decimalName(type)}`;
}
