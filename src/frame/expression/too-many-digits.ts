// Only the rows can tell whether a result fits a decimal: two of 18 digits nearly always have a sum that does. So a
// step is tried with decimals. If a value does not fit, the step runs again, with floats for that result alone.
import { AsyncLocalStorage } from 'node:async_hooks';
import { castCell } from './cast.js';
import { EXACT_DIGITS } from './decimal.js';
import type { ScalarFunction } from './signatures.js';
import { argumentsOf, partsOf, type Typed } from './tree.js';
import { HIDDEN } from './type-errors.js';
import { type ColumnType, digitsOf, isDecimal } from './types.js';
import { warn } from './warnings.js';
import { partBeingTyped } from './written.js';

/** Its message is the warning that the next try will give, and tells that try which result is meant. */
export class TooManyDigits extends Error {}

const overflows = new AsyncLocalStorage<ReadonlySet<string>>();

/** Runs a step, which must compute its rows before it returns, until every result that is still a decimal fits. */
export async function withFloatsWhereNeeded<Result>(step: () => Promise<Result>): Promise<Result> {
  const known = new Set(overflows.getStore());
  for (;;) {
    try {
      return await overflows.run(known, step);
    } catch (error) {
      if (!(error instanceof TooManyDigits) || known.has(error.message)) throw error;
      known.add(error.message);
    }
  }
}

/** The warning for a result that is made of these values. */
export function overflowOf(
  values: readonly Typed[],
  type: ColumnType,
  instead: ColumnType = 'float',
): string {
  const outcome = instead === 'float' ? 'becomes a float, which is not exact' : `stays ${instead}`;
  const subject = partBeingTyped()?.text ?? describe(values);
  return isDecimal(type)
    ? `${subject} has more digits than ${type} holds, so it ${outcome}`
    : `${subject} meets a float, which holds fewer digits than its decimals have`;
}

function describe(values: readonly Typed[]): string {
  const parts = values.flatMap((value) => [...partsOf(value, argumentsOf)]);
  const name = parts
    .map((part) => part.field?.name ?? (part.kind === 'column' ? part.name : HIDDEN))
    .find((one) => !one.startsWith(HIDDEN));
  return name === undefined ? 'a value' : `a value of column "${name}"`;
}

/** Warns if an earlier try met this overflow, or if it `isCertain`. */
export function overflowed(message: string, isCertain = false): boolean {
  if (!isCertain && !overflows.getStore()?.has(message)) return false;
  warn({
    message,
    hint: 'a decimal has up to 18 digits, and a float about 15; round first, or give the columns the "dtype" float to accept it',
  });
  return true;
}

function node(name: ScalarFunction, type: ColumnType, ...args: Typed[]): Typed {
  return { kind: 'call', name, args, type };
}

const test = (name: ScalarFunction, ...args: Typed[]): Typed => node(name, 'boolean', ...args);
const converted = (value: Typed, type: ColumnType): Typed =>
  value.type === type ? value : { kind: 'cast', args: [value], type, strict: false };

function unless(isLost: Typed, message: string, result: Typed): Typed {
  const { type } = result;
  const stops = test('too_many_digits', isLost, { kind: 'literal', type: 'string', value: message });
  return node('if', type, stops, { kind: 'literal', type, value: null }, result);
}

/** The result, which ends this try if it is missing where none of its `sources` is. */
export function guarded(result: Typed, sources: readonly Typed[], message: string): Typed {
  const present = sources.map((source) => test('not', test('is_missing', source)));
  return unless(test('and', test('is_missing', result), ...present), message, result);
}

/** Whether some value of a decimal's type has no float that prints as it. */
export function mayBeLong(type: ColumnType): boolean {
  return isDecimal(type) && digitsOf(type).precision > EXACT_DIGITS;
}

/** True for a decimal that no float prints as. */
export function isLongDecimal(value: Typed): Typed {
  const isKept = test('equal', converted(converted(value, 'float'), value.type), value);
  const isMissing = test('is_missing', value);
  return test('not', test('coalesce', isKept, isMissing));
}

/** `type`, unless it is a decimal that has proved too small for one of the values. Then cast them with `withAllDigits`. */
export function decimalOrFloat(values: readonly Typed[], type: ColumnType): ColumnType {
  if (!isDecimal(type)) return type;
  const isLost = (value: Typed): boolean =>
    value.kind === 'literal' && value.value !== null && castCell(value.value, value.type, type) === null;
  return values.some((value) => overflowed(overflowOf([value], type), isLost(value))) ? 'float' : type;
}

/** A cast to or from a decimal that loses no digit unnoticed. Text that is no number is missing. */
export function withAllDigits(value: Typed, type: ColumnType, message = overflowOf([value], type)): Typed {
  const result = converted(value, type);
  if (!isDecimal(type))
    return mayBeLong(value.type) && !overflowed(message)
      ? unless(isLongDecimal(value), message, result)
      : result;
  const [from, to] = [digitsOf(value.type), digitsOf(type)];
  if (isDecimal(value.type) && from.whole <= to.whole && from.scale <= to.scale) return result;
  return guarded(result, [converted(value, 'float')], message);
}
