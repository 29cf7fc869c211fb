// The values that checks compare: columns, and the bounds that they are held to.
import { castCell } from '../expression/cast.js';
import { convert } from '../expression/convert.js';
import { call, column, type Expression, firstOf, literal } from '../expression/tree.js';
import type { Frame } from '../frame/frame.js';
import { either, flag, number, object, required, text, type ValueOf } from '../source/option.js';
import { columnName } from '../steps/column-names.js';
import type { RowRule } from './rule.js';

export const bound = either(
  text,
  number(),
  flag,
  object({ column: required(columnName, 'The other column.') }),
);

export type Bound = ValueOf<typeof bound>;

export function columnsOfBounds(...bounds: readonly (Bound | undefined)[]): string[] {
  return bounds.flatMap((one) => (typeof one === 'object' ? [String(one.column)] : []));
}

export function describeBound(one: Bound): string {
  return String(typeof one === 'object' ? one.column : one);
}

/** Whether a bound or a listed value is a date, or a date and time. */
export function isIsoTime(value: unknown): boolean {
  return typeof value === 'string' && castCell(value, 'string', 'datetime') !== null;
}

/** One side of a comparison. */
export interface Compared {
  readonly value: Expression;
  /** Set for a column that stayed text only because some of its cells are not numbers or dates. */
  readonly strays?: { readonly fails: Expression; readonly reason: string };
}

/** A column as numbers or dates, where most of it is. */
export function measurable(frame: Frame, name: string): Compared {
  const field = frame.field(name);
  if (field.type !== 'string' || !field.unparsed?.strays.length) return { value: column(name) };
  const { looksLike } = field.unparsed;
  const { value, lost } = convert(field, looksLike === 'number' ? 'float' : 'datetime');
  return { value, strays: { fails: lost, reason: `is not a ${looksLike}` } };
}

/** Text that is held to a date is read as dates. As text, 01/02/2030 would come before 2025-01-01. */
export function textAsDates(name: string): Compared {
  const { value, lost } = convert({ name, type: 'string' }, 'datetime');
  return { value, strays: { fails: lost, reason: 'is not a date of the form %Y-%m-%d' } };
}

export function operandOf(frame: Frame, one: Bound): Compared {
  if (typeof one !== 'object') return { value: literal(one) };
  const { value, strays } = measurable(frame, String(one.column));
  return {
    value,
    strays: strays && { ...strays, reason: `is compared with ${one.column}, which ${strays.reason}` },
  };
}

/** A cell that could not be read fails, and the rule judges the others. */
export function failingStrays(
  rule: Pick<RowRule, 'fails' | 'reason'>,
  operands: readonly Compared[],
): RowRule {
  const strays = operands.flatMap((operand) => operand.strays ?? []);
  if (strays.length === 0) return rule;
  return {
    fails: call('or', ...strays.map(({ fails }) => fails), rule.fails),
    reason: firstOf(
      strays.map(({ fails, reason }) => [fails, reason]),
      rule.reason,
    ),
  };
}
