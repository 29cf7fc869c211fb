// Where the bars of a histogram start: round numbers, or the starts of hours, days, months or years.
import {
  calendarDateOf,
  daysOf,
  formatDate,
  formatDatetime,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
} from '../../../frame/expression/time.js';
import type { ColumnType } from '../../../frame/expression/types.js';

const MAX_BINS = 16;

export interface Bin {
  /** A number, or microseconds since 1970. The bin ends where the next starts. */
  readonly start: number;
  readonly label: string;
}

/** The least of 1, 2, 5, 10, 20, … that is at least `size`. */
function roundWidth(size: number): number {
  const exponent = Math.floor(Math.log10(size));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((width) => width >= size) ?? size;
}

/** The multiples of `width` at which the bins from `least` to `most` start. */
function multiples(least: number, most: number, width: number): number[] {
  // Three times 0.1 must be 0.3.
  const nth = (count: number): number =>
    width < 1 ? Number((count * width).toPrecision(15)) : count * width;
  const first = Math.floor(least / width) - 1;
  const starts = Array.from({ length: MAX_BINS + 4 }, (_, index) => nth(first + index));
  return starts.filter((start, index) => start <= most && (starts[index + 1] ?? Infinity) > least);
}

export function numberBins(least: number, most: number, type: ColumnType): Bin[] {
  const size = most / MAX_BINS - least / MAX_BINS;
  const isTooNarrow = size <= Math.max(Math.abs(least) * 1e-13, 1e-300);
  if (isTooNarrow) return [{ start: least, label: least === most ? String(least) : `from ${least}` }];
  const width = roundWidth(type === 'integer' ? Math.max(1, size) : size);
  return multiples(least, most, width).map((start) => {
    if (type !== 'integer')
      return { start, label: `${start} to under ${Number((start + width).toPrecision(15))}` };
    return { start, label: width === 1 ? String(start) : `${start} to ${start + width - 1}` };
  });
}

export function timeBins(least: number, most: number, type: ColumnType): Bin[] {
  const seconds = (most - least) / MICROS_PER_SECOND / MAX_BINS;
  const withinDay = type === 'date' ? [] : [1, 10, 60, 300, 900, 3600, 3 * 3600, 6 * 3600];
  const step = [...withinDay, ...[1, 2, 7, 14].map((days) => days * 86_400)].find(
    (width) => width >= seconds,
  );
  if (step === undefined) return monthBins(monthOf(least), monthOf(most));
  return multiples(least, most, step * MICROS_PER_SECOND).map((start) => ({
    start,
    label: `from ${step < 86_400 ? formatDatetime(start) : formatDate(Math.round(start / MICROS_PER_DAY))}`,
  }));
}

function monthOf(micros: number): number {
  const { year, month } = calendarDateOf(Math.floor(micros / MICROS_PER_DAY));
  return year * 12 + month - 1;
}

function monthBins(first: number, last: number): Bin[] {
  const size = (last - first) / MAX_BINS;
  const width = [1, 3, 6].find((months) => months >= size) ?? 12 * roundWidth(size / 12);
  return multiples(first, last, width).map((month) => {
    const days = daysOf(Math.floor(month / 12), (month % 12) + 1, 1) ?? 0;
    return { start: days * MICROS_PER_DAY, label: `from ${formatDate(days).slice(0, width < 12 ? -3 : -6)}` };
  });
}
