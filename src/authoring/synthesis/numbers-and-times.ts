// Makes numbers, dates and times between bounds.

import { castCell, cellText } from '../../frame/expression/cast.js';
import { scaledText, unscale } from '../../frame/expression/decimal.js';
import { timeFormatter, timeParser } from '../../frame/expression/strftime.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND, parseIsoTime } from '../../frame/expression/time.js';
import {
  type ColumnType,
  type DecimalType,
  digitsOf,
  type Integer,
  isDecimal,
  isNumberCell,
  isTemporal,
  toInteger,
} from '../../frame/expression/types.js';
import type { Choose } from './choose.js';

const DAY = MICROS_PER_DAY;
/** Fixed, since the clock must not change the output. It is in the past. */
const USUAL_TIMES = { from: Date.UTC(2000, 0, 1) * 1000, to: Date.UTC(2025, 0, 1) * 1000 - 1, gap: 30 * DAY };
const USUAL_NUMBERS = { from: 0, to: 1000, gap: 100 };
const ALL_TIMES = [Date.UTC(1000, 0, 1) * 1000, Date.UTC(9999, 11, 31) * 1000] as const;
const ALL_INTEGERS = [-(2n ** 63n), 2n ** 63n - 1n] as const;
const MAX_CHOICES = 2 ** 48;

export interface ValueType {
  readonly type: ColumnType;
  readonly dateFormat?: string;
  /** The range of a sized integer, such as int8. */
  readonly range?: readonly [Integer, Integer];
}

/** A bound, as a number or in microseconds. */
export interface Endpoint {
  readonly at: number | bigint;
  readonly isOpen?: boolean;
  /** Set where it is another column's value, which values then stay close to. */
  readonly isNear?: boolean;
}

interface WantedRange {
  readonly low?: Endpoint;
  readonly high?: Endpoint;
  readonly isPast?: boolean;
  /** How many distinct values there should be to choose from, where the bounds allow it. */
  readonly minDistinct: number;
  /** Narrows or widens the usual range. */
  readonly rangeFactor: number;
}

/** The number, or the time in microseconds. Undefined for text that is not of the type. */
export function numericValueOf(text: string, { type, dateFormat }: ValueType): number | bigint | undefined {
  if (isTemporal(type))
    return (parseIsoTime(text) ?? (dateFormat ? timeParser(dateFormat)(text) : null))?.micros;
  const number = castCell(text, 'string', 'integer') ?? castCell(text, 'string', 'float');
  return isNumberCell(number) ? number : undefined;
}

export function makeNumberOrTime(valueType: ValueType, wanted: WantedRange, choose: Choose): string {
  if (valueType.type === 'float') return makeFloat(wanted, choose);
  if (isDecimal(valueType.type)) return makeDecimal(valueType.type, wanted, choose);
  if (valueType.type === 'integer')
    return String(makeWhole(windowOf(wanted, USUAL_NUMBERS, 1), 1n, valueType.range ?? ALL_INTEGERS, choose));
  const unit = valueType.type === 'date' ? DAY : MICROS_PER_SECOND;
  const ends = windowOf(wanted, USUAL_TIMES, unit);
  const isBrief = valueType.type !== 'date' && Number(ends[1].at) - Number(ends[0].at) < 2 * unit;
  const micros = toInteger(makeWhole(ends, isBrief ? 1n : BigInt(unit), ALL_TIMES, choose));
  if (valueType.dateFormat) return timeFormatter(valueType.dateFormat)(micros);
  return cellText(castCell(micros, 'datetime', valueType.type), valueType.type);
}

/** Fills in a missing bound with one that gives ordinary values. */
function windowOf(
  { low, high, isPast, minDistinct, rangeFactor }: WantedRange,
  usual: typeof USUAL_NUMBERS,
  unit: number,
): [Endpoint, Endpoint] {
  const width = (near?: Endpoint) =>
    Math.max(minDistinct * unit, (near?.isNear ? usual.gap : usual.to - usual.from) * rangeFactor);
  const beyond = ({ at }: Endpoint, distance: number): Endpoint => ({
    at: typeof at === 'bigint' ? at + BigInt(Math.round(distance)) : at + distance,
  });
  const ceiling =
    isPast && !(low && low.at >= usual.to) && !(high && high.at < usual.to) ? { at: usual.to } : high;
  if (ceiling) {
    const lowest = beyond(ceiling, -width(ceiling));
    const staysUsual =
      rangeFactor <= 1 && lowest.at < usual.from && Number(ceiling.at) - usual.from > minDistinct * unit;
    return [low ?? (staysUsual ? { at: usual.from } : lowest), ceiling];
  }
  const start = low ?? { at: usual.from };
  const highest = beyond(start, width(start));
  const staysUsual =
    rangeFactor <= 1 && highest.at > usual.to && usual.to - Number(start.at) > minDistinct * unit;
  return [start, staysUsual && !start.isNear ? { at: usual.to } : highest];
}

/** A multiple of `unit`. Where there is none between the ends, one beside them, which then fails validation. */
function makeWhole(
  [low, high]: [Endpoint, Endpoint],
  unit: bigint,
  [min, max]: readonly [Integer, Integer],
  choose: Choose,
): bigint {
  const within = (at: number | bigint) => (at < min ? min : at > max ? max : at);
  const inward = (end: Endpoint, side: 1 | -1) => {
    const at = within(end.at);
    const whole = typeof at === 'bigint' ? at : BigInt(side * Math.ceil(side * at));
    const sign = BigInt(side);
    const first = whole + (end.isOpen && whole >= end.at && whole <= end.at ? sign : 0n);
    return first + sign * ((((-sign * first) % unit) + unit) % unit);
  };
  const first = inward(low, 1);
  const count = Number((inward(high, -1) - first) / unit) + 1;
  return first + BigInt(choose(Math.max(1, Math.min(count, MAX_CHOICES)))) * unit;
}

/** A whole number of units of its last place. */
function makeDecimal(type: DecimalType, wanted: WantedRange, choose: Choose): string {
  const { precision, scale } = digitsOf(type);
  const inUnits = (end: Endpoint): Endpoint => ({
    ...end,
    at: unscale(end.at, scale) ?? Number(end.at) * 10 ** scale,
  });
  const [low, high] = windowOf(wanted, USUAL_NUMBERS, 10 ** -scale);
  const most = 10n ** BigInt(precision) - 1n;
  return scaledText(makeWhole([inUnits(low), inUnits(high)], 1n, [-most, most], choose), scale);
}

/** With two decimals, or as many more as it takes to have enough distinct values. */
function makeFloat(wanted: WantedRange, choose: Choose): string {
  const [low = 0, high = 0] = windowOf(wanted, USUAL_NUMBERS, 0.01).map(({ at }) => Number(at));
  const width = Math.min(high - low, Number.MAX_VALUE);
  // Beside a very large bound, the usual width is lost in rounding.
  if (!(width > 0))
    return cellText(
      wanted.low && wanted.high ? low : low + (wanted.low ? 1 : -1) * Math.abs(low) * 2 ** -(4 + choose(40)),
      'float',
    );
  const decimals = Math.max(2, Math.ceil(Math.log10(Math.max(wanted.minDistinct, 10) / width)));
  const count = Math.min(Math.floor(width * 10 ** Math.min(decimals, 300)), MAX_CHOICES) || 1;
  const exact = low + width * ((choose(count) + 0.5) / count);
  const rounded = decimals > 15 ? exact : Number((exact - 0.25 / 10 ** decimals).toFixed(decimals));
  return cellText(rounded > low && rounded < high ? rounded : exact, 'float');
}
