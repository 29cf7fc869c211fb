// What the user wrote for the parts of an expression, so that a message can name it.

/** A call or an operator in a user's expression. */
export interface Written {
  /** Such as `op.year` or `==`. */
  readonly name: string;
  /** With its arguments, such as `op.year(d.day)`. */
  readonly text: string;
}

const sources = new WeakMap<object, Written>();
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

export function whileTyping<Result>(part: object, action: () => Result): Result {
  const outer = current;
  current = sources.get(part) ?? outer;
  try {
    return action();
  } finally {
    current = outer;
  }
}
