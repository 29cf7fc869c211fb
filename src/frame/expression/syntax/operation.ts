import { configurationError } from '../../../errors.js';
import type { Expression, Operand } from '../tree.js';
import type { Cell, ColumnType } from '../types.js';
import { constantValue } from './constants.js';
import { script } from './operators.js';

/** An `op` function, spelt with the functions of our tree. `../reference/` describes it. */
export interface Operation {
  readonly least: number;
  readonly most: number;
  /** Arguments beyond `least` may be absent, and so have defaults. */
  readonly build: (...args: Expression[]) => Operand;
}

export type Operations = Readonly<Record<string, Operation>>;

export function taking(
  count: number | readonly [least: number, most: number],
  build: Operation['build'],
): Operation {
  const [least, most] = typeof count === 'number' ? [count, count] : count;
  return { least, most, build };
}

/** Operations that run as JavaScript, row by row in memory. */
export function evaluatedByArquero(
  type: ColumnType,
  counts: Readonly<Record<string, readonly [number, number]>>,
): Operations {
  return Object.fromEntries(
    Object.entries(counts).map(([name, count]) => [
      name,
      taking(count, (...args) => script(name, type, args)),
    ]),
  );
}

export function constantOf(argument: Expression, what: string): Cell {
  const value = constantValue(argument);
  if (value === undefined)
    throw configurationError(`${what} must be a constant`, { hint: 'it cannot come from a column' });
  return value;
}

export function numberOf(
  argument: Expression,
  what: string,
  fits: (value: number) => boolean,
  hint: string,
): number {
  const value = constantOf(argument, what);
  if (typeof value !== 'number' || !fits(value))
    throw configurationError(`${what} cannot be ${String(value)}`, { hint });
  return value;
}
