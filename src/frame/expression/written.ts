// What the user wrote for the parts of an expression, so that a message can name it.
import type { Expression, Typed } from './tree.js';

/** A call or an operator in a user's expression. */
export interface Written {
  /** Such as `op.year` or `==`. */
  readonly name: string;
  /** With its arguments, such as `op.year(d.day)`. */
  readonly text: string;
  /** Its value, if it is arithmetic on constants. */
  readonly constant?: number | string;
}

const sources = new WeakMap<object, Written>();
const listeners = new WeakMap<Expression, readonly ((typed: Typed) => void)[]>();
let current: Written | undefined;

/** Undefined for a column, a literal, and a part that a step built. */
export function writtenAs(part: object): Written | undefined {
  return sources.get(part);
}

export function noteWritten<Part extends object>(part: Part, written: Written | undefined): Part {
  if (written && !sources.has(part)) sources.set(part, written);
  return part;
}

/** The innermost written part whose types are being found. Undefined in an expression that a step built. */
export function partBeingTyped(): Written | undefined {
  return current;
}

/** Calls `listener` each time that the part gets its type. Unlike `byType`, it leaves the tree as it is. */
export function whenTyped(part: Expression, listener: (typed: Typed) => void): void {
  listeners.set(part, [...(listeners.get(part) ?? []), listener]);
}

/** Has a rewritten part stand for the one that the user wrote. */
export function inPlaceOf(part: Expression, rewritten: Expression): Expression {
  if (rewritten !== part) for (const listener of listeners.get(part) ?? []) whenTyped(rewritten, listener);
  return noteWritten(rewritten, sources.get(part));
}

export function whileTyping(part: Expression, action: () => Typed): Typed {
  const outer = current;
  current = sources.get(part) ?? outer;
  try {
    const typed = noteWritten(action(), sources.get(part));
    for (const listener of listeners.get(part) ?? []) listener(typed);
    return typed;
  } finally {
    current = outer;
  }
}
