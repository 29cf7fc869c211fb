import { type ColumnType, isDecimal, isFractional, isTemporal } from '../../../frame/expression/types.js';
import type { CallSite } from '../../sql/dialect.js';
import { asDecimal, decimalAsFloat, decimalText } from './decimals.js';
import { literal, typeName } from './literals.js';

const INTEGER = "'[+-]?\\d+(\\.0*)?'";
const FLOAT = "'[+-]?((\\d+(\\.\\d*)?|\\.\\d+)([eE][+-]?\\d+)?|[iI][nN][fF]([iI][nN][iI][tT][yY])?)'";

/** As `cellText`, for a value that is not missing. */
export function textOf(column: string, type: ColumnType): string {
  if (type === 'float') return `float_text(${column})`;
  if (isDecimal(type)) return decimalText(column, type);
  if (type === 'date') return `date_text(${column})`;
  if (!isTemporal(type)) return `${column}::VARCHAR`;
  return `(date_text(${column}::DATE) || clock_text(${column})${type === 'instant' ? " || 'Z'" : ''})`;
}

export function cast(
  { named }: Pick<CallSite, 'named'>,
  value: string,
  from: ColumnType,
  to: ColumnType,
): string {
  const nothing = literal(null, to);
  if (from === 'empty' || to === 'empty') return nothing;
  if (to === 'string') return textOf(named(value), from);
  if (from === 'string') return parse({ named }, named(`trim_spaces(${named(value)})`), to);
  if (isTemporal(from) !== isTemporal(to)) return nothing;
  if (to === 'date') return exactly(named(value), to);
  if (to === 'boolean') return `CASE ${value} WHEN 0 THEN false WHEN 1 THEN true END`;
  if (isDecimal(to)) return asDecimal({ named }, named(value), from, to);
  if (to === 'float' && isDecimal(from)) return decimalAsFloat(named(value), from);
  if (to === 'integer' && isFractional(from)) return exactly(named(value), to);
  return `CAST(${value} AS ${typeName(to)})`;
}

/** Missing where DuckDB would round. */
function exactly(column: string, to: ColumnType): string {
  const converted = `TRY_CAST(${column} AS ${typeName(to)})`;
  return `CASE WHEN ${converted} = ${column} THEN ${converted} END`;
}

/** DuckDB's own casts take more, such as "1_000", "0x1F" and "1.5" for an integer. */
function parse({ named }: Pick<CallSite, 'named'>, column: string, to: ColumnType): string {
  if (isDecimal(to)) return asDecimal({ named }, column, 'string', to);
  if (to === 'boolean')
    return `CASE WHEN lower(${column}) IN ('true', '1') THEN true WHEN lower(${column}) IN ('false', '0') THEN false END`;
  if (isTemporal(to))
    return to === 'date' ? exactly(named(`iso_time(${column})`), to) : `iso_time(${column})`;
  const shape = to === 'integer' ? INTEGER : FLOAT;
  return `CASE WHEN regexp_full_match(${column}, ${shape}) THEN TRY_CAST(${column} AS ${typeName(to)}) END`;
}
