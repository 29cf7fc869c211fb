// Calls that stay exact on decimals. In any other, a decimal is cast to a float.

import type { DataValue } from '../../yaml/option.js';
import { plainOf, WrittenValue } from '../../yaml/written-value.js';
import { hasLeadingZero } from './cast.js';
import { EXACT_DIGITS, toDecimal, unscale } from './decimal.js';
import type { ScalarFunction } from './signatures.js';
import { guarded, overflowed, overflowOf } from './too-many-digits.js';
import {
  call,
  cast,
  type Expression,
  type Literal,
  literal,
  type Operand,
  type Summary,
  type Typed,
} from './tree.js';
import { type DecimalType, decimalType, digitsOf, isDecimal, isNumeric, MAX_DIGITS } from './types.js';

type Resolve = (expression: Expression) => Typed;

const ARITHMETIC = ['add', 'subtract', 'multiply', 'remainder'] as const;
const COMPARISONS: readonly ScalarFunction[] = [
  'equal',
  'not_equal',
  'less',
  'less_or_equal',
  'greater',
  'greater_or_equal',
];
const CHOICES: readonly ScalarFunction[] = ['if', 'choose', 'coalesce', 'least', 'greatest'];

const isExact = ({ type }: Typed): boolean => isDecimal(type) || type === 'integer';

/** A value from YAML, with the digits that a float may have lost. */
export function writtenLiteral(given: DataValue): Literal {
  const plain = literal(plainOf(given));
  const hasDigits = given instanceof WrittenValue && plain.type === 'float';
  return hasDigits ? { ...plain, digits: given.text.replace(/^[+-]?0*(?=\d)|^[+-]|_/g, '') } : plain;
}

/**
 * A number, or text that spells one, in the smallest decimal type that holds it. A float of more than `most` digits is
 * taken for the rounded result of a sum such as 1/3, unless it was written so.
 */
export function decimalLiteral({ value, digits }: Literal, most = EXACT_DIGITS): Literal | undefined {
  if (value === null || typeof value === 'object' || typeof value === 'boolean') return undefined;
  const exact = digits === undefined ? value : `${Number(value) < 0 ? '-' : ''}${digits}`;
  if (typeof exact === 'string' && hasLeadingZero(exact)) return undefined;
  for (let scale = 0; scale <= MAX_DIGITS; scale++) {
    const units = unscale(exact, scale);
    if (units === undefined) continue;
    const { length } = String(units).replace('-', '');
    if (length > (typeof exact === 'number' && scale > 0 ? most : MAX_DIGITS)) return undefined;
    const type = decimalType(Math.max(0, length - scale), scale);
    return literal(toDecimal(exact, type), type);
  }
  return undefined;
}

/** The arguments of a call, where a decimal among them makes decimals of the literals: 1.2 is then exactly that. */
export function besideDecimals(
  name: ScalarFunction,
  args: readonly Typed[],
  resolve: Resolve,
): readonly Typed[] {
  if (!args.some(({ type }) => isDecimal(type))) return args;
  const isArithmetic = ARITHMETIC.some((one) => one === name);
  const compares = name === 'is_in' || COMPARISONS.includes(name);
  if (!isArithmetic && !compares && !CHOICES.includes(name)) return args;
  return args.map((value, at) => {
    if (name === 'choose' && at === 0) return value;
    if (value.kind === 'literal' && (!isArithmetic || value.type !== 'string'))
      return decimalLiteral(value, compares ? MAX_DIGITS : EXACT_DIGITS) ?? value;
    if (isArithmetic && value.type === 'boolean') return resolve(cast(value, 'decimal(1,0)'));
    return (value.type === 'float' && withoutFloats(value, resolve)) || value;
  });
}

/** A float that is made of literals and integers alone, such as `1 - 0.07` or `d.reduced ? 0.05 : 0.2`, as a decimal. */
function withoutFloats(value: Typed, resolve: Resolve): Typed | undefined {
  if (value.kind === 'literal')
    return value.value === null ? literal(null, 'decimal(1,0)') : decimalLiteral(value);
  if (value.kind === 'cast') return value.args[0].type === 'integer' ? value.args[0] : undefined;
  if (value.kind === 'column' || ![...ARITHMETIC, ...CHOICES].includes(value.name)) return undefined;
  const args: Typed[] = [];
  for (const argument of value.args) {
    const exact = argument.type === 'float' ? withoutFloats(argument, resolve) : argument;
    if (!exact) return undefined;
    args.push(exact);
  }
  return resolve({ kind: 'call', name: value.name, args });
}

/** Undefined where the function's signature says all. */
export function callOnDecimals(
  name: ScalarFunction,
  args: readonly Typed[],
  resolve: Resolve,
): Typed | undefined {
  const [first, ...others] = args;
  if (!first || !args.some(({ type }) => isDecimal(type))) return undefined;
  const operation = ARITHMETIC.find((one) => one === name);
  if (operation) return args.every(isExact) ? arithmetic(operation, args, resolve) : undefined;
  if (COMPARISONS.includes(name))
    return args.every(isExact) ? { kind: 'call', name, args, type: 'boolean' } : undefined;
  const { type } = first;
  if (!isDecimal(type)) return undefined;
  if (name === 'is_in' && others.every((member) => isNumeric(member.type))) {
    const members = others
      .map((member) => resolve(cast(member, type)))
      .filter((member) => member.kind !== 'literal' || member.value !== null);
    return { kind: 'call', name, args: [first, ...members], type: 'boolean' };
  }
  const spelt = spelling(name, first, type);
  return spelt && resolve(spelt);
}

/** The type that the last argument of a call names. */
export function namedType(args: readonly Typed[]): DecimalType {
  const last = args.at(-1);
  const name = last?.kind === 'literal' ? String(last.value) : '';
  if (!isDecimal(name)) throw new Error('the last argument must name a decimal type');
  return name;
}

function arithmetic(name: (typeof ARITHMETIC)[number], args: readonly Typed[], resolve: Resolve): Typed {
  const [a, b] = [digitsOf(args[0]?.type ?? 'integer'), digitsOf(args[1]?.type ?? 'integer')];
  const scale = name === 'multiply' ? a.scale + b.scale : Math.max(a.scale, b.scale);
  const whole = {
    add: Math.max(a.whole, b.whole) + 1,
    subtract: Math.max(a.whole, b.whole) + 1,
    multiply: a.whole + b.whole,
    remainder: Math.min(a.whole, b.whole),
  }[name];
  const type = decimalType(whole, Math.min(scale, MAX_DIGITS));
  const result = resolve(call(`decimal_${name}`, ...args, type));
  if (whole + scale <= MAX_DIGITS) return result;
  const message = overflowOf(args, type);
  if (!overflowed(message, scale > MAX_DIGITS)) return guarded(result, args, message);
  return resolve(call(name, ...args.map((value) => cast(value, 'float'))));
}

function spelling(name: ScalarFunction, value: Typed, type: DecimalType): Expression | undefined {
  const fraction = call('remainder', value, 1);
  const whole = cast(call('decimal_subtract', value, fraction, type), 'integer');
  switch (name) {
    case 'abs':
      return call('if', call('less', value, 0), call('decimal_subtract', 0, value, type), value);
    case 'trunc':
      return whole;
    case 'floor':
      return call('subtract', whole, call('less', fraction, 0));
    case 'ceil':
      return call('add', whole, call('greater', fraction, 0));
    case 'round':
      return call(
        'subtract',
        call('add', whole, call('greater_or_equal', fraction, 0.5)),
        call('less', fraction, -0.5),
      );
    default:
      return undefined;
  }
}

/** To so many places, or to tens and hundreds for a negative number. A half goes to the even neighbour. */
export function roundedDecimal(value: Expression, type: DecimalType, places: number): Expression {
  const { whole, scale } = digitsOf(type);
  if (places >= scale) return value;
  const units = (count: number): Operand =>
    places > 0 ? Number(`${count}e-${places}`) : cast(`${count}${'0'.repeat(-places)}`, 'integer');
  const rest = call('remainder', value, units(1));
  const truncated = cast(
    call('decimal_subtract', value, rest, type),
    decimalType(whole, Math.max(0, places)),
  );
  const [size, half] = [call('abs', rest), Number(`5e${-places - 1}`)];
  const isOdd = call('not_equal', call('remainder', truncated, units(2)), 0);
  const goesOut = call('or', call('greater', size, half), call('and', call('equal', size, half), isOdd));
  const step = call('if', goesOut, call('if', call('less', value, 0), units(-1), units(1)), 0);
  return call('add', truncated, step);
}

/** Has `summarise` compute a summary. A sum of decimals gets all the digits there are. */
export function summaryOfDecimals(
  given: Summary,
  [value]: readonly Typed[],
  summarise: (summary: Summary) => Typed,
): Typed {
  const isSum = given.name === 'sum' || given.name === 'running_sum' || given.name === 'rolling_sum';
  if (!isSum || !value || !isDecimal(value.type)) return summarise(given);
  const type = decimalType(MAX_DIGITS, digitsOf(value.type).scale);
  const message = overflowOf([value], type);
  if (overflowed(message)) return summarise({ ...given, args: [cast(value, 'float')] });
  const sum = summarise({ ...given, args: [cast(value, type)] });
  if (given.name === 'running_sum') return guarded(sum, [value], message);
  return guarded(sum, [summarise({ ...given, name: given.name === 'sum' ? 'max' : 'rolling_max' })], message);
}
