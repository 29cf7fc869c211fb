// JavaScript's operators, with two corrections: missing values propagate, and dates compare as dates.

import type { BinaryOperator, LogicalOperator, UnaryOperator } from 'acorn';
import { configurationError } from '../../../errors.js';
import type { ScalarFunction } from '../signatures.js';
import { parseIsoTime } from '../time.js';
import {
  byType,
  call,
  cast,
  type Expression,
  firstOf,
  isPresent,
  isTrue,
  type Operand,
  strictCast,
  type Typed,
} from '../tree.js';
import { mismatchedTypes, rejectMixedZones, unparsedError, wrongType } from '../type-errors.js';
import { type ColumnType, commonType, isFractional, isNumeric, isTemporal } from '../types.js';
import { beside } from '../zoned.js';

type Binary = (a: Expression, b: Expression) => Expression;

/** JavaScript that the tree has no function for. */
export function script(name: string, type: ColumnType, args: readonly Operand[]): Expression {
  return cast(call('script', name, ...args), type);
}

const conditions = new WeakMap<Expression, Expression>();

/** What an `&&` or an `||` means where only its truth is wanted. */
export function conditionOf(value: Expression): Expression | undefined {
  return conditions.get(value);
}

/** JavaScript's truth of a value. A missing boolean stays missing; any other missing value is false. */
export function truthy(value: Expression): Expression {
  return (
    conditionOf(value) ??
    byType([value], (typed) => {
      if (typed.type === 'boolean' || typed.type === 'empty') return cast(typed, 'boolean');
      if (typed.type === 'unknown') return script('!!', 'boolean', [typed]);
      if (typed.type !== 'string' && !isNumeric(typed.type)) return isPresent(typed);
      return isTrue(call('not_equal', typed, typed.type === 'string' ? '' : 0));
    })
  );
}

/** `test ? a : b`, which is missing where the test is. */
export function conditional(test: Expression, whenTrue: Operand, whenFalse: Operand): Expression {
  const holds = truthy(test);
  return firstOf([
    [holds, whenTrue],
    [call('not', holds), whenFalse],
  ]);
}

export const isNull = (value: Expression): boolean => value.kind === 'literal' && value.value === null;
const isLogical = ({ type }: Typed): boolean => type === 'boolean' || type === 'empty';

function equal(a: Expression, b: Expression): Expression {
  if (isNull(a) || isNull(b)) return call('is_missing', isNull(a) ? b : a);
  return call('equal', a, b);
}

function plus(a: Typed, b: Typed): Expression {
  const texts = [a, b].filter((value) => value.type === 'string');
  if (texts.length === 0)
    return a.type === 'unknown' && b.type === 'unknown' ? call('script', '+', a, b) : call('add', a, b);
  // Text beside a number, or with unparsed values, was meant as a number. Concatenating would hide that.
  if (texts.every((text) => text.kind === 'column' || text.field)) {
    const error = texts.map((text) => unparsedError(text.field, 'float')).find(Boolean);
    if (error) throw error;
    if (isNumeric(a.type) || isNumeric(b.type)) throw mismatchedTypes(a, b);
  }
  return call('concat', a, b);
}

/** One date minus another is milliseconds, as in JavaScript. */
function minus(a: Typed, b: Typed): Expression {
  const bothDates = [a, b].every(
    (value) => isTemporal(value.type) || ['empty', 'unknown', 'string'].includes(value.type),
  );
  const meantAsDate = (value: Typed): boolean =>
    isTemporal(value.type) ||
    value.field?.unparsed?.looksLike === 'date' ||
    (value.kind === 'literal' && typeof value.value === 'string' && parseIsoTime(value.value) !== null);
  if (!bothDates || !(meantAsDate(a) || meantAsDate(b))) return call('subtract', a, b);
  const micros = microsBetween(b, a);
  if (a.type === 'date' && b.type === 'date') return call('quotient', micros, 1000);
  return cast(
    call('divide', micros, 1000),
    [a, b].some(({ type }) => type === 'unknown') ? 'unknown' : 'float',
  );
}

export function microsBetween(from: Typed, to: Typed): Expression {
  rejectMixedZones([to.field, from.field]);
  return call('subtract', call('epoch_micros', beside(from, to)), call('epoch_micros', beside(to, from)));
}

/** Between booleans it is logic. Otherwise it picks a value, as in `d.ward || "none"`. */
function logical(name: 'and' | 'or'): Binary {
  return (left, right) => {
    const first = truthy(left);
    const isBare = name === 'or' && right.kind === 'literal' && right.type !== 'boolean' && right.value;
    const value = byType([left, right, first], (a, b, holds) => {
      if (isBare && a.type === 'boolean') {
        throw configurationError('a comparison followed by || and a bare value is true of every row', {
          hint: 'repeat the comparison, as in d.ward == "A" || d.ward == "B", or use op.includes(["A", "B"], d.ward)',
        });
      }
      if (name === 'and' && b.type === 'boolean') return call(name, holds, b);
      if (a.type === 'boolean' || b.type === 'boolean' || (isLogical(a) && isLogical(b)))
        return call(name, asBoolean(a), asBoolean(b));
      return name === 'or'
        ? call('if', holds, a, b)
        : call('if', holds, b, commonType(a.type, b.type) ? a : null);
    });
    if (!isBare) conditions.set(value, call(name, first, truthy(right)));
    return value;
  };
}

/** JavaScript would give the value itself, and a column of booleans can stand only for a 0 or a 1. */
function asBoolean(value: Typed): Expression {
  return isLogical(value) ? value : isTrue(strictCast(value, 'boolean'));
}

function bitwise(operator: string, onBooleans?: ScalarFunction): Binary {
  return (...operands) =>
    byType(operands, (a, b) => {
      if (onBooleans && (a.type === 'boolean' || b.type === 'boolean')) return call(onBooleans, a, b);
      const fraction = operator === '^' && [a, b].find(({ type }) => isFractional(type));
      if (fraction) throw wrongType(fraction, 'integer', '^ is "exclusive or"; for a power, write **');
      const type = a.type === 'unknown' || b.type === 'unknown' ? 'unknown' : 'integer';
      const whole = [a, b].map((value) => (value.type === 'integer' ? value : call('trunc', value)));
      return script(operator, type, whole);
    });
}

const calling =
  (name: ScalarFunction): Binary =>
  (a, b) =>
    call(name, a, b);

export const binaryOperators: Readonly<Partial<Record<BinaryOperator | LogicalOperator, Binary>>> = {
  '+': (a, b) => byType([a, b], plus),
  '-': (a, b) => byType([a, b], minus),
  '*': calling('multiply'),
  '/': calling('divide'),
  '%': calling('remainder'),
  '**': calling('power'),
  '==': equal,
  '===': equal,
  '!=': (a, b) => call('not', equal(a, b)),
  '!==': (a, b) => call('not', equal(a, b)),
  '<': calling('less'),
  '<=': calling('less_or_equal'),
  '>': calling('greater'),
  '>=': calling('greater_or_equal'),
  '&&': logical('and'),
  '||': logical('or'),
  '??': calling('coalesce'),
  '&': bitwise('&', 'and'),
  '|': bitwise('|', 'or'),
  '^': bitwise('^', 'not_equal'),
  '<<': bitwise('<<'),
  '>>': bitwise('>>'),
};

export const unaryOperators: Readonly<Partial<Record<UnaryOperator, (value: Expression) => Expression>>> = {
  '!': (value) => call('not', truthy(value)),
  '-': (value) =>
    value.kind === 'literal' && (typeof value.value === 'number' || typeof value.value === 'bigint')
      ? { ...value, value: -value.value || 0 }
      : call('subtract', 0, value),
  '+': (value) =>
    byType([value], (typed) => (isTemporal(typed.type) ? timestamp(typed) : call('add', typed, 0))),
};

/** Milliseconds since 1970. */
export function timestamp(time: Operand): Expression {
  return call('floor', call('divide', call('epoch_micros', time), 1000));
}
