import type { Field } from '../frame/expression/types.js';
import { Frame } from '../frame/frame.js';
import type { Executor } from '../frame/relation.js';

/** What is known of a table's columns without its rows. */
export interface KnownColumns {
  /** Undefined if nothing is. */
  readonly frame?: Frame;
  /** Set where there may be more columns than the frame has, as under a schema that is not strict. */
  readonly mayHave?: (name: string) => boolean;
}

/** Whether every column is known. */
export function knowsEveryColumn({ frame, mayHave }: KnownColumns): boolean {
  return frame !== undefined && !mayHave;
}

function refuse(): never {
  throw new Error('a trace has no rows');
}

const withoutRows: Executor = { collect: refuse, batches: refuse, count: refuse, materialise: refuse };

export function frameOfFields(fields: readonly Field[], key: string): Frame {
  return new Frame(withoutRows, { kind: 'stored', name: key, fields }, key);
}

/** Whether any of the tables has, or may have, a column. */
export function mayHaveAny(tables: readonly KnownColumns[]): (name: string) => boolean {
  return (name) => tables.some(({ frame, mayHave }) => frame?.has(name) || mayHave?.(name));
}
