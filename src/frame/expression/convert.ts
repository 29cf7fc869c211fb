import type { StagerunError } from '../../errors.js';
import { escapePattern } from '../../yaml/escape-pattern.js';
import { withoutOrder } from './categories.js';
import { overflowed, overflowOf, withAllDigits } from './too-many-digits.js';
import { byType, call, cast, column, type Expression, isIn, isPresent, isTrue } from './tree.js';
import { unparsedError } from './type-errors.js';
import {
  type ColumnType,
  type Field,
  type FullType,
  fullType,
  isDecimal,
  isNumeric,
  isTemporal,
  zoneOf,
} from './types.js';
import { instantFromLocal } from './zoned.js';

/** These mean "missing" in a column of numbers, dates or booleans, and are text in any other. */
export const MISSING_MARKERS: readonly string[] = [
  'NA',
  'N/A',
  'NULL',
  'NaN',
  '#N/A',
  'n/a',
  'null',
  'nan',
  '<NA>',
  'NaT',
];

export interface Conversion {
  /** Missing where the value has no equal in the new type. */
  readonly value: Expression;
  /** True for those rows. Never missing. */
  readonly lost: Expression;
}

/** Converts a column value by value. Text is read in the way that the rest of its file was written. */
export function convert(
  field: Field,
  to: ColumnType | FullType,
  source: Expression = column(field.name),
): Conversion {
  const { type } = fullType(to);
  if (isDecimal(type)) return convertToDecimal(field, type, source);
  const zone = zoneOf(fullType(to));
  if (field.type !== 'string' || type === 'string') {
    const isLocal = zone && (field.type === 'date' || field.type === 'datetime');
    const value = isLocal ? instantFromLocal(source, zone, 'missing') : cast(source, to);
    const rounds = field.type === 'integer' && type === 'float';
    const kept = rounds ? isTrue(call('equal', cast(value, 'integer'), source)) : isPresent(value);
    return {
      value: rounds ? call('if', kept, value, null) : value,
      lost: call('and', isPresent(source), call('not', kept)),
    };
  }
  const ambiguity = ambiguityOf(field, type);
  if (ambiguity) throw ambiguity;
  const read = readText(field, to, source);
  const value = type === 'float' ? call('if', isRounded(field, read, source), null, read) : read;
  return {
    value,
    lost: call('and', isPresent(source), call('is_missing', value), call('not', meansMissing(source))),
  };
}

/** A number with too many digits is not lost: its column stays the decimal it is, or becomes floats, with a warning. */
function convertToDecimal(field: Field, type: ColumnType, source: Expression): Conversion {
  const { unparsed } = field;
  const isText = field.type === 'string';
  const ambiguity = ambiguityOf(field, type);
  if (ambiguity) throw ambiguity;
  const plain = isText ? withPlainSeparators(source, unparsed?.decimal, unparsed?.thousands) : source;
  const value = byType([plain], (typed) => {
    if (typed.type === 'empty' || typed.type === 'unknown') return cast(typed, type);
    // The column may have a working name by now, and a warning needs its own.
    const named = { ...typed, field };
    const instead = isDecimal(typed.type) ? typed.type : 'float';
    const message = overflowOf([named], type, instead);
    return overflowed(message) ? cast(typed, instead) : withAllDigits(typed, type, message);
  });
  const lost = call('and', isPresent(source), call('is_missing', value));
  return { value, lost: isText ? call('and', lost, call('not', meansMissing(source))) : lost };
}

/** Whether a float is so large that several integers round to it. */
export function isWide(float: Expression): Expression {
  return call('greater', call('abs', float), Number.MAX_SAFE_INTEGER);
}

function isRounded(field: Field, float: Expression, source: Expression): Expression {
  const whole = readText(field, 'integer', source);
  const isKept = isTrue(call('equal', cast(float, 'integer'), whole));
  return call('and', isWide(float), isPresent(whole), call('not', isKept));
}

/** The error for a column that can be read in two ways, where no single value is to blame. */
export function ambiguityOf(field: Field, type: ColumnType): StagerunError | undefined {
  return field.unparsed?.examples.length === 0 ? unparsedError(field, type) : undefined;
}

/** For sorting where any fixed order will do. Numbers or dates that stayed text are then ordered as text, and not refused. */
export function sortable(value: Expression): Expression {
  return byType([value], (typed) => (typed.field?.unparsed ? call('concat', typed) : withoutOrder(typed)));
}

/** True also for a word such as `NA` in a column of numbers or dates that stayed text because of other values. */
export function holdsNoValue({ name, unparsed }: Field): Expression {
  const isMissing = call('is_missing', column(name));
  return unparsed ? call('or', isMissing, meansMissing(column(name))) : isMissing;
}

export function meansMissing(text: Expression): Expression {
  return isIn(call('trim', text), ['', ...MISSING_MARKERS]);
}

/** As `convert`, for text, but a wide integer becomes the nearest float. */
export function readText(
  { name, unparsed }: Field,
  to: ColumnType | FullType,
  source = column(name),
): Expression {
  const { type } = fullType(to);
  if (isNumeric(type)) return cast(withPlainSeparators(source, unparsed?.decimal, unparsed?.thousands), type);
  if (!isTemporal(type) || !unparsed?.dateFormat) return cast(source, to);
  const parsed = cast(call('parse_time', call('trim', source), unparsed.dateFormat), to);
  return call('coalesce', parsed, cast(source, to));
}

/** `1.234,5` as `1234.5`. Text that is not a number written in this way becomes missing. */
export function withPlainSeparators(source: Expression, decimal = '.', thousands = ''): Expression {
  if (decimal === '.' && thousands === '') return source;
  const grouped = thousands === '' ? '' : `\\d{1,3}(?:${escapePattern(thousands)}\\d{3})+|`;
  const shape = `^[+-]?(?:${grouped}\\d*)(?:${escapePattern(decimal)}\\d*)?(?:[eE][+-]?\\d+)?$`;
  const trimmed = call('trim', source);
  const ungrouped = thousands === '' ? trimmed : call('replace_all', trimmed, thousands, '');
  return call('if', call('matches', trimmed, shape, ''), call('replace_all', ungrouped, decimal, '.'), null);
}
