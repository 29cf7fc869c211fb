/**
 * A YAML value that is spelt otherwise than it prints, as `1E10`, `08`, `250.10` and `TRUE` are. It is its `text`
 * wherever it meets text, and its `value` elsewhere. `checkOptions` chooses, unless only a column's type can tell.
 */
export class WrittenValue {
  constructor(
    /** As DVC reads it. An integer beyond 2^53 is its digits. */
    readonly value: string | number | boolean,
    readonly text: string,
  ) {}

  toString(): string {
    return this.text;
  }

  toJSON(): unknown {
    return this.value;
  }
}

export function plainOf<Value>(given: Value | WrittenValue): Value | WrittenValue['value'] {
  return given instanceof WrittenValue ? given.value : given;
}

export const SPELT_AS_CODE = /^(?:0\d.*|\d+E\d+|\d+\.|[1-9]\d*\.\d+0)$/;

/** `08`, `1E10`, `5135.` and `250.10` are. `1.0`, `0.50` and `1e-3` are not. */
export function isSpeltAsCode(number: string): boolean {
  return SPELT_AS_CODE.test(number);
}

export function looksLikeCode(given: unknown): boolean {
  return given instanceof WrittenValue && isSpeltAsCode(given.text);
}
