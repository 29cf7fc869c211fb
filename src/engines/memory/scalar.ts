import type { Typed } from '../../frame/expression/tree.js';
import type { Cell } from '../../frame/expression/types.js';

/** Computes a function for one row. The resolver has given its arguments the types that it names. */
export type Scalar = (...cells: never[]) => Cell;

/** Picks or prepares the scalar for one call, from the types and constants among its arguments. */
export type ScalarFactory = (args: readonly Typed[]) => Scalar;

export function always(scalar: Scalar): ScalarFactory {
  return () => scalar;
}

export function constantAt(args: readonly Typed[], index: number): Cell {
  const argument = args[index];
  return argument?.kind === 'literal' ? argument.value : null;
}
