// `min_value`, `max_value` and `exact_value`, for checks of a length, a count or a share.
import { configurationError } from '../../errors.js';
import { integer, optional } from '../../yaml/option.js';

interface Limits {
  readonly min_value?: number;
  readonly max_value?: number;
  readonly exact_value?: number;
}

export function countLimits(what: string) {
  const count = integer({ minimum: 0 });
  return {
    min_value: optional(count, `The least ${what}.`),
    max_value: optional(count, `The greatest ${what}.`),
    exact_value: optional(count, `The exact ${what}.`),
  };
}

export function rejectEmptyRange({
  min_value,
  max_value,
}: {
  min_value?: unknown;
  max_value?: unknown;
}): void {
  if (min_value === undefined && max_value === undefined)
    throw configurationError('this check has no bound', {
      hint: 'add "min_value", "max_value" or both',
      at: [],
    });
  if (typeof min_value === 'number' && typeof max_value === 'number' && min_value > max_value)
    throw configurationError('"min_value" is greater than "max_value"', {
      hint: 'swap them',
      at: ['min_value'],
    });
}

/** Both ends are included. `words` finish the sentence "it must be …". */
export function rangeOf(limits: Limits, spell: (limit: number) => string = String) {
  const { exact_value, min_value = exact_value, max_value = exact_value } = limits;
  if (exact_value !== undefined && (limits.min_value ?? limits.max_value) !== undefined)
    throw configurationError('"exact_value" is given with another bound', {
      hint: 'keep one',
      at: ['exact_value'],
    });
  rejectEmptyRange({ min_value, max_value });
  const [min, max] = [min_value ?? 0, max_value ?? Infinity];
  const ends = [
    min_value !== undefined && `at least ${spell(min)}`,
    max_value !== undefined && `at most ${spell(max)}`,
  ];
  return {
    min,
    max,
    holds: (value: number) => value >= min && value <= max,
    words: min === max ? spell(min) : ends.filter(Boolean).join(' and '),
  };
}

/** A statistic, to four significant digits. */
export function figure(value: number): string {
  return String(Number(value.toPrecision(4)));
}
