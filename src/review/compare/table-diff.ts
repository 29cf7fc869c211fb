// What a comparison finds. `diff --json` prints it, so it stays compatible. Names and values have passed the gate.
import type { Scalar } from '../../yaml/option.js';

export interface Sides<Value> {
  readonly before: Value;
  readonly after: Value;
}

export interface TableDiff {
  /** Empty if the rows were compared as a multiset. None is then `changed`. */
  readonly key: readonly string[];
  readonly rows: Sides<number> & {
    readonly added: number;
    readonly removed: number;
    readonly changed: number;
  };
  readonly columns: {
    readonly added: readonly TypedName[];
    readonly removed: readonly TypedName[];
    readonly retyped: readonly (Sides<string> & { readonly name: string })[];
    readonly changed: readonly { readonly name: string; readonly rows: number }[];
    readonly shifts: readonly Shift[];
  };
  /** The first of each kind, in the columns that both tables have. */
  readonly cases: {
    readonly added: readonly RowCase[];
    readonly removed: readonly RowCase[];
    readonly changed: readonly ChangedCase[];
  };
}

interface TypedName {
  readonly name: string;
  readonly type: string;
}

/** Only what moved is set. */
export interface Shift {
  readonly name: string;
  /** Shares, from 0 to 1. */
  readonly missing?: Sides<number>;
  readonly mean?: Sides<Scalar>;
  /** The values whose number of rows differs, the largest difference first. */
  readonly categories?: readonly (Sides<number> & { readonly value: Scalar })[];
}

export interface NamedValue {
  readonly column: string;
  readonly value: Scalar;
}

export interface RowCase {
  /** From 1, in the table that has it. */
  readonly row: number;
  readonly values: readonly NamedValue[];
}

export interface ChangedCase {
  readonly row: Sides<number>;
  readonly key: readonly NamedValue[];
  /** Only those that differ. */
  readonly values: readonly (Sides<Scalar> & { readonly column: string })[];
}

export function differs({ rows, columns }: TableDiff): boolean {
  const { added, removed, retyped } = columns;
  return rows.added + rows.removed + rows.changed + added.length + removed.length + retyped.length > 0;
}

export function mapSides<From, To>(sides: Sides<From>, map: (value: From, side: Side) => To): Sides<To> {
  return { before: map(sides.before, 'before'), after: map(sides.after, 'after') };
}

/** One after the other: an engine runs one query at a time. */
export async function awaitSides<From, To>(
  sides: Sides<From>,
  map: (value: From, side: Side) => Promise<To>,
): Promise<Sides<To>> {
  return { before: await map(sides.before, 'before'), after: await map(sides.after, 'after') };
}

export const SIDES = ['before', 'after'] as const;

export type Side = (typeof SIDES)[number];
