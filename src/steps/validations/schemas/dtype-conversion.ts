// What a dtype asks of a column, given the type that the column has.

import type { StagerunError } from '../../../errors.js';
import { ambiguityOf, convert, readText } from '../../../frame/expression/convert.js';
import { compareCells } from '../../../frame/expression/order.js';
import { call, type Expression, isPresent, isTrue, literal } from '../../../frame/expression/tree.js';
import {
  type ColumnType,
  type Field,
  fitsInteger,
  isDecimal,
  isFractional,
  isNested,
  isNumeric,
  isTemporal,
  plainType,
  type TypeParameters,
  typeName,
  zoneOf,
} from '../../../frame/expression/types.js';
import { clockChangeFault, fixedOffsetOf, zonedTypeName } from '../../../frame/expression/zones.js';
import { secondsInText } from '../../schema/durations.js';
import type { NamedDtype } from '../../schema/table-schema.js';
import type { RowRule } from '../rule.js';

export type DtypeMatch =
  | { readonly kind: 'fits' }
  | { readonly kind: 'mismatch' }
  /** Text that can be read in two ways, as `01/02/2024` can. */
  | { readonly kind: 'ambiguous'; readonly error: StagerunError }
  | {
      readonly kind: 'converts';
      readonly type: ColumnType;
      readonly parameters?: TypeParameters;
      readonly canLose: boolean;
      /** Text that was not inferred as numbers or dates. If every cell converts, the column's type is reported. */
      readonly isPlainText: boolean;
      readonly isDuration: boolean;
    };

const VALUE_NAMES: Partial<Record<ColumnType, string>> = {
  integer: 'a whole number',
  float: 'a number',
  boolean: 'true or false',
  date: 'a date',
  datetime: 'a date or a datetime',
  instant: 'a date or a datetime',
};

/** The dtype that values are converted to: the first, or a float where integers would also do. */
export function targetOf(dtypes: readonly NamedDtype[]): NamedDtype | undefined {
  const [first] = dtypes;
  if (dtypes.some(({ holdsAnything }) => holdsAnything)) return undefined;
  return (first?.type === 'integer' && dtypes.find(({ type }) => isFractional(type))) || first;
}

export function matchDtype(field: Field, dtypes: readonly NamedDtype[], coerces: boolean): DtypeMatch {
  const { type } = field;
  const target = targetOf(dtypes)?.type;
  const { parameters } = targetOf(dtypes) ?? {};
  // Times that only had offsets fit any zone, and take it on if they are coerced.
  const fitsZone = (dtype: NamedDtype) =>
    !zoneOf(dtype) || zoneOf(dtype) === zoneOf(field) || (!zoneOf(field) && !coerces);
  if (target === undefined || dtypes.some((dtype) => dtype.type === type && fitsZone(dtype)))
    return { kind: 'fits' };
  const isDuration = targetOf(dtypes)?.kind === 'duration';
  if (isDuration && field.storedAs?.startsWith('duration')) return { kind: 'fits' };
  // Even to coerce, an exact number is not made an inexact one.
  if (isDecimal(type) && dtypes.some((dtype) => dtype.type === 'float')) return { kind: 'fits' };
  const hasNoValues = type === 'empty' || type === 'unknown';
  if (isNested(target)) return { kind: hasNoValues ? 'fits' : 'mismatch' };
  const error = ambiguityOf(field, target);
  if (error) return { kind: 'ambiguous', error };
  const converts = { kind: 'converts', type: target, parameters, isPlainText: false, isDuration } as const;
  const isLocalised = type !== 'instant' && changesClocks(zoneOf(converts));
  const isWidened =
    target === 'string' || (isTemporal(type) && isTemporal(target) && target !== 'date' && !isLocalised);
  if (coerces) return { ...converts, canLose: !hasNoValues && !isWidened };
  if (hasNoValues || dtypes.some((dtype) => satisfies(type, dtype.type))) return { kind: 'fits' };
  if (type === 'string') return { ...converts, canLose: true, isPlainText: !field.unparsed?.examples.length };
  const isNarrowed =
    (isFractional(type) && (target === 'integer' || isDecimal(target))) ||
    (type === 'datetime' && target === 'date');
  return isNarrowed ? { ...converts, canLose: true } : { kind: 'mismatch' };
}

function changesClocks(zone: string | undefined): zone is string {
  return zone !== undefined && fixedOffsetOf(zone) === undefined;
}

function satisfies(type: ColumnType, wanted: ColumnType): boolean {
  // pandas leaves the dates of a text file as strings, and its users' schemas say so.
  if (wanted === 'string') return isTemporal(type);
  if (isDecimal(wanted)) return type === 'integer' || isDecimal(type);
  return (type === 'integer' && wanted === 'float') || (type === 'date' && wanted === 'datetime');
}

/** The converted value, and whether it was lost. Unless asked to coerce, we do not read the code 007 as 7. */
export function conversionOf(
  field: Field,
  match: Extract<DtypeMatch, { kind: 'converts' }>,
  source: Expression,
) {
  const { value, lost } = convert(field, match, source);
  const zone = zoneOf(match);
  if (changesClocks(zone)) {
    const isTime = isPresent(convert(field, 'datetime', source).value);
    return {
      value,
      lost,
      reason: call('if', isTime, clockChangeFault(zone), lossReason(field, match.type, source)),
    };
  }
  if (match.isDuration && field.type === 'string') {
    const seconds = call('coalesce', secondsInText(source), value);
    const reason =
      'is not a number of seconds, or a duration such as 1 days 02:30:00 with at most six decimals';
    return { value: seconds, lost: call('and', lost, call('is_missing', seconds)), reason };
  }
  if (!match.isPlainText || !isNumeric(match.type))
    return { value, lost, reason: lossReason(field, match.type, source) };
  const isCode = isTrue(call('matches', source, '^ *[+-]?0[0-9]', ''));
  return {
    value: call('if', isCode, null, value),
    lost: call('or', isCode, lost),
    reason: call(
      'if',
      call('and', isCode, isPresent(value)),
      'has a leading zero, which a number would lose',
      lossReason(field, match.type, source),
    ),
  };
}

function lossReason(field: Field, to: ColumnType, source: Expression): Expression {
  const { type: from, unparsed } = field;
  const tooWide = literal('has more digits than a float holds');
  if (from === 'integer' && to === 'float') return tooWide;
  const isAmbiguous = unparsed?.examples.length === 0;
  const wrongType = literal(
    `is not ${VALUE_NAMES[plainType(to)] ?? typeName(to)}${isAmbiguous ? ` as it is written: ${unparsed.hint}` : ''}`,
  );
  if (from !== 'string' || to !== 'float') return wrongType;
  return call('if', isPresent(readText(field, to, source)), tooWide, wrongType);
}

/** For sized integers. An unsigned one of 64 bits has no upper end that a column could pass. */
export function rangeRule(
  value: Expression,
  type: ColumnType,
  dtypes: readonly NamedDtype[],
): RowRule | undefined {
  const numeric = dtypes.filter((dtype) => isNumeric(dtype.type) || dtype.holdsAnything);
  const ranges = numeric.flatMap(({ range }) => (range ? [range] : []));
  if (type !== 'integer' || ranges.length === 0 || ranges.length < numeric.length) return undefined;
  const ends = ranges.flat().sort(compareCells);
  const [min = 0, max = 0] = [ends[0], ends.at(-1)];
  if (typeof min === 'bigint') return undefined;
  return {
    fails: call('or', call('less', value, min), fitsInteger(max) && call('greater', value, max)),
    reason: `is outside ${min} to ${max}, the range of ${numeric.map(({ spelling }) => spelling).join(' or ')}`,
  };
}

export function mismatchOf(field: Field, dtypes: readonly NamedDtype[]): { message: string; hint: string } {
  const { name, type } = field;
  const wanted = dtypes.map(({ spelling }) => spelling).join(' or ');
  const target = targetOf(dtypes)?.type ?? 'unknown';
  const isConvertible =
    !isNested(type) && !isNested(target) && (type === 'string' || isTemporal(type) === isTemporal(target));
  return {
    message: `column "${name}" is ${type === 'string' ? 'text' : zonedTypeName(field)}, not ${wanted}`,
    hint:
      target === 'string'
        ? `read it as text with "dtype: {${name}: str}" or "schema" under "load", or set "coerce: true"`
        : `${isConvertible ? 'set "coerce: true" to convert it, or ' : ''}change its dtype`,
  };
}
