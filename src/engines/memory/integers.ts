// Exact arithmetic on whole numbers of 64 bits, at the speed of doubles while they are small.
import { runError, type StagerunError } from '../../errors.js';
import { wholeNumber } from '../../frame/expression/cast.js';
import type { Integer } from '../../frame/expression/types.js';

export function checkedInteger(value: number | bigint): Integer {
  const integer = wholeNumber(value);
  if (integer !== null) return integer;
  throw integerOverflow();
}

export function integerOverflow(): StagerunError {
  return runError('a whole number does not fit in 64 bits', {
    hint: 'multiply by 1.0 first, to compute with floats',
  });
}

export function add(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return checkedInteger(BigInt(a) + BigInt(b));
}

export function subtract(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a - b)) return a - b;
  return checkedInteger(BigInt(a) - BigInt(b));
}

export function multiply(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a * b)) return a * b || 0;
  return checkedInteger(BigInt(a) * BigInt(b));
}

export function quotient(a: Integer, b: Integer): Integer | null {
  if (b === 0) return null;
  return typeof a === 'number' && typeof b === 'number'
    ? Math.trunc(a / b) || 0
    : checkedInteger(BigInt(a) / BigInt(b));
}

export function remainder(a: Integer, b: Integer): Integer | null {
  if (b === 0) return null;
  // `%` is slow on doubles beyond 32 bits.
  return typeof a === 'number' && typeof b === 'number'
    ? a - Math.trunc(a / b) * b
    : checkedInteger(BigInt(a) % BigInt(b));
}
