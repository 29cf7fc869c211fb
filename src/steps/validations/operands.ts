// The values that checks compare: columns, and their bounds.

import { castCell, hasLeadingZero } from '../../frame/expression/cast.js';
import { convert, holdsNoValue, isWide, readText } from '../../frame/expression/convert.js';
import { writtenLiteral } from '../../frame/expression/decimal-calls.js';
import { call, cast, column, type Expression, firstOf, literal } from '../../frame/expression/tree.js';
import { type Field, type Integer, isNumeric } from '../../frame/expression/types.js';
import type { Frame } from '../../frame/frame.js';
import {
  type DataValue,
  either,
  isMapping,
  object,
  presentScalar,
  required,
  type ValueOf,
} from '../../yaml/option.js';
import { plainOf } from '../../yaml/written-value.js';
import { columnName } from '../column-names.js';
import type { RowRule } from './rule.js';

export const bound = either(presentScalar, object({ column: required(columnName, 'The other column.') }));

export type Bound = ValueOf<typeof bound>;

export function isColumnBound(one: Bound | undefined): one is Exclude<Bound, DataValue> {
  return isMapping(one);
}

export function columnsOfBounds(...bounds: readonly (Bound | undefined)[]): string[] {
  return bounds.flatMap((one) => (isColumnBound(one) ? [String(one.column)] : []));
}

export function describeBound(one: Bound): string {
  return String(isColumnBound(one) ? one.column : one);
}

/** Whether a bound or a listed value is a date, or a date and time. */
export function isIsoTime(value: unknown): boolean {
  return typeof plainOf(value) === 'string' && castCell(String(value), 'string', 'datetime') !== null;
}

/** One side of a comparison. */
export interface Compared {
  readonly value: Expression;
  /** The value as an exact integer, where it is one. Floats cannot tell neighbours apart beyond 2^53. */
  readonly whole?: Expression;
  /** Fails the cells that are not numbers or dates, in a column that stayed text only because of them. */
  readonly unparsedRule?: { readonly fails: Expression; readonly reason: string | Expression };
}

export type Comparison = 'equal' | 'less' | 'less_or_equal' | 'greater' | 'greater_or_equal';

/** Exact, whether each side is an integer or a float. */
export function compare(comparison: Comparison, a: Compared, b: Compared): Expression {
  const plain = call(comparison, a.value, b.value);
  if (!a.whole || !b.whole || (a.whole === a.value && b.whole === b.value)) return plain;
  return call('coalesce', call(comparison, a.whole, b.whole), plain);
}

/** The integer beyond 2^53 that a bound or a listed value is. YAML gives one as text, which keeps its digits. */
export function wideInteger(given: DataValue): Integer | undefined {
  const value = plainOf(given);
  const whole = hasLeadingZero(String(value)) ? null : castCell(value, literal(value).type, 'integer');
  return typeof whole === 'bigint' ? whole : undefined;
}

/** A column as one side of a comparison. Text that is mostly numbers or dates is parsed as such. */
export function columnOperand(frame: Frame, name: string): Compared {
  const field = frame.field(name);
  const own = column(name);
  if (isNumeric(field.type))
    return { value: own, whole: field.type === 'float' ? cast(own, 'integer') : own };
  if (field.type !== 'string' || !field.unparsed?.examples.length) return { value: own };
  if (field.unparsed.looksLike === 'number') return parsedNumbers(field);
  const { value, lost } = convert(field, 'datetime');
  return { value, unparsedRule: { fails: lost, reason: 'is not a date' } };
}

function parsedNumbers(field: Field): Compared {
  const [value, whole] = [readText(field, 'float'), readText(field, 'integer')];
  const isWord = call('and', call('is_missing', value), call('not', holdsNoValue(field)));
  const isDigits = call('not', call('matches', column(field.name), '[a-zA-Z]', ''));
  const isBeyond64Bits = call('and', isWide(value), call('is_missing', whole), isDigits);
  const reason = call('if', isWord, 'is not a number', 'has too many digits to be compared');
  return { value, whole, unparsedRule: { fails: call('or', isWord, isBeyond64Bits), reason } };
}

/** Text that is compared with a date is read as dates. As text, 01/02/2030 would come before 2025-01-01. */
export function textAsDates(name: string): Compared {
  const { value, lost } = convert({ name, type: 'string' }, 'datetime');
  return { value, unparsedRule: { fails: lost, reason: 'is not a date of the form %Y-%m-%d' } };
}

export function operandOf(frame: Frame, one: Bound): Compared {
  if (!isColumnBound(one)) {
    const wide = wideInteger(one);
    return { value: writtenLiteral(one), whole: wide === undefined ? undefined : literal(wide) };
  }
  return withReasonPrefix(`is compared with ${one.column}, which `, columnOperand(frame, String(one.column)));
}

export function withReasonPrefix(words: string, { unparsedRule, ...operand }: Compared): Compared {
  return {
    ...operand,
    unparsedRule: unparsedRule && { ...unparsedRule, reason: call('concat', words, unparsedRule.reason) },
  };
}

/** A cell that could not be read fails, and the rule checks the others. */
export function failingUnparsed(
  rule: Pick<RowRule, 'fails' | 'reason'>,
  operands: readonly Compared[],
): RowRule {
  const unparsed = operands.flatMap((operand) => operand.unparsedRule ?? []);
  if (unparsed.length === 0) return rule;
  return {
    fails: call('or', ...unparsed.map(({ fails }) => fails), rule.fails),
    reason: firstOf(
      unparsed.map(({ fails, reason }) => [fails, reason]),
      rule.reason,
    ),
  };
}
