import type { RowFrame } from './row-frame.js';
import {
  type AggregateFunction,
  isAggregateFunction,
  type ScalarFunction,
  type WindowFunction,
} from './signatures.js';
import { type Cell, type ColumnType, type Field, type FullType, fullType } from './types.js';

/** A value for each row. A part that is used twice, as the same object, is computed once. */
export type Expression = ColumnReference | Literal | Cast<Expression> | Call<Expression> | Summary | ByType;

/** An expression as engines get it: every part has its type, and summaries have become columns. */
export type Typed = (ColumnReference | Literal | Cast<Typed> | Call<Typed>) &
  FullType & {
    /** The column whose values these are, where they pass through unconverted. */
    readonly field?: Field;
  };

interface ColumnReference {
  readonly kind: 'column';
  readonly name: string;
}

export interface Literal extends FullType {
  readonly kind: 'literal';
  readonly value: Cell;
  /** Never to be shown, in SQL or anywhere else. */
  readonly secret?: true;
  /** Of a float that was written with more digits than are safe: those, with no sign. Beside a decimal they all count. */
  readonly digits?: string;
}

interface Cast<Argument> extends FullType {
  readonly kind: 'cast';
  readonly args: readonly [Argument];
  /** Whether a value that would be lost or rounded is an error. Otherwise see `castCell`. */
  readonly strict: boolean;
}

interface Call<Argument> {
  readonly kind: 'call';
  readonly name: ScalarFunction;
  readonly args: readonly Argument[];
}

/** A function of many rows: those of the row's group, or those that agree on `over`. */
export interface Summary {
  readonly kind: 'summary';
  readonly name: AggregateFunction | WindowFunction;
  readonly args: readonly Expression[];
  readonly over?: readonly Expression[];
  /** Of a rolling function. */
  readonly frame?: RowFrame;
}

/** An expression whose meaning depends on its arguments' types, as that of `+` does. */
interface ByType {
  readonly kind: 'byType';
  readonly args: readonly Expression[];
  readonly expand: (...args: Typed[]) => Expression;
}

type Constant = string | number | bigint | boolean | null;

/** Where an expression is expected, a plain value is a literal. A column needs `column()`. */
export type Operand = Expression | Constant;

export function column(name: string): Expression {
  return { kind: 'column', name };
}

export function literal(value: Cell, type: ColumnType | FullType = typeOfConstant(value)): Literal {
  return { kind: 'literal', value: Number.isNaN(value) ? null : value, ...fullType(type) };
}

/** A key, or a value from the data. `explain` and the debug log show `?` for it. */
export function secretLiteral(value: Cell, type?: ColumnType | FullType): Literal {
  return { ...literal(value, type), secret: true };
}

export function call(name: ScalarFunction, ...args: readonly Operand[]): Expression {
  return { kind: 'call', name, args: args.map(toExpression) };
}

export function summary(name: Summary['name'], ...args: readonly Operand[]): Summary {
  return { kind: 'summary', name, args: args.map(toExpression) };
}

/** A summary over the rows that agree on `keys`, or over all rows, however the table is grouped. */
export function over(keys: readonly Expression[], of: Summary): Expression {
  return { ...of, over: keys };
}

/** Missing where the new type has no such value. */
export function cast(value: Operand, type: ColumnType | FullType): Expression {
  return { kind: 'cast', args: [toExpression(value)], ...fullType(type), strict: false };
}

/** An error where the new type has no such value. */
export function strictCast(value: Operand, type: ColumnType | FullType): Expression {
  return { kind: 'cast', args: [toExpression(value)], ...fullType(type), strict: true };
}

export function byType(args: readonly Operand[], expand: (...args: Typed[]) => Operand): Expression {
  return {
    kind: 'byType',
    args: args.map(toExpression),
    expand: (...typed) => toExpression(expand(...typed)),
  };
}

export function isPresent(value: Operand): Expression {
  return call('not', call('is_missing', value));
}

/** False where the condition is missing. */
export function isTrue(condition: Operand): Expression {
  return call('coalesce', condition, false);
}

/** The number of rows where the condition is true. */
export function countWhere(condition: Expression): Expression {
  if (condition.kind === 'call' && condition.name === 'is_missing')
    return call('subtract', summary('count'), summary('count_present', ...condition.args));
  return summary('count_present', call('if', condition, true, null));
}

/** The value of the first case that holds. */
export function firstOf(
  cases: readonly (readonly [when: Operand, value: Operand])[],
  otherwise: Operand = null,
): Expression {
  return cases.reduceRight(
    (rest: Expression, [when, value]) => call('if', when, value, rest),
    toExpression(otherwise),
  );
}

export function isIn(value: Operand, members: readonly Operand[]): Expression {
  return {
    kind: 'call',
    name: 'is_in',
    args: [value, ...members.filter((member) => member !== null)].map(toExpression),
  };
}

/** The index of the first of these literals that equals the value. None of them may be missing. */
export function indexIn(value: Operand, members: readonly Operand[]): Expression {
  return { kind: 'call', name: 'index_in', args: [value, ...members].map(toExpression) };
}

/** The choice at an index, or `otherwise` where that is missing. Among literals, their number costs a row nothing. */
export function choose(index: Operand, choices: readonly Operand[], otherwise: Operand = null): Expression {
  return { kind: 'call', name: 'choose', args: [index, otherwise, ...choices].map(toExpression) };
}

/** Chooses among the indices from `start` up to `end` by halves, which keeps the expression shallow. */
export function bisecting(
  start: number,
  end: number,
  leaf: (index: number) => Expression,
  isInFirstHalf: (middle: number) => Expression,
): Expression {
  if (end - start <= 1) return leaf(start);
  const middle = (start + end) >> 1;
  return call(
    'if',
    isInFirstHalf(middle),
    bisecting(start, middle, leaf, isInFirstHalf),
    bisecting(middle, end, leaf, isInFirstHalf),
  );
}

export function toExpression(operand: Operand): Expression {
  return typeof operand === 'object' && operand !== null ? operand : literal(operand);
}

/** Every part of an expression, once. */
export function partsOf<Part extends Expression>(
  root: Part,
  childrenOf: (part: Part) => readonly Part[],
): Set<Part> {
  const parts = new Set([root]);
  for (const part of parts) for (const child of childrenOf(part)) parts.add(child);
  return parts;
}

export function argumentsOf(typed: Typed): readonly Typed[] {
  return 'args' in typed ? typed.args : [];
}

/** The columns that the expressions read, once each. */
export function columnsOf(expressions: readonly Expression[]): string[] {
  const names = new Set<string>();
  const seen = new Set<Expression>();
  const visit = (part: Expression): void => {
    if (part.kind === 'column') names.add(part.name);
    else if (part.kind !== 'literal' && !seen.has(part)) {
      seen.add(part);
      part.args.forEach(visit);
      if (part.kind === 'summary') part.over?.forEach(visit);
    }
  };
  expressions.forEach(visit);
  return [...names];
}

/** Whether an expression has one value for a whole group, as `op.sum(d.cost) > 0` has. */
export function isAggregate(expression: Expression): boolean {
  const collapses = (part: Expression): boolean =>
    part.kind === 'summary' && !part.over && isAggregateFunction(part.name);
  const parts = [...partsOf(expression, (part) => ('args' in part && !collapses(part) ? part.args : []))];
  return (
    parts.some(collapses) &&
    parts.every((part) => collapses(part) || !['column', 'summary'].includes(part.kind))
  );
}

function typeOfConstant(value: Cell): ColumnType {
  if (value === null) return 'empty';
  if (typeof value === 'object') return Array.isArray(value) ? 'list' : 'struct';
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'integer' : 'float';
  if (typeof value === 'bigint') return 'integer';
  return typeof value === 'string' ? 'string' : 'boolean';
}
