// Makes numbers, dates and times between bounds.
import { castCell, cellText } from '../../frame/expression/cast.js';
import { timeFormatter, timeParser } from '../../frame/expression/strftime.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND, parseIsoTime } from '../../frame/expression/time.js';
import {
  type ColumnType,
  type Integer,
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
const MOST_CHOICES = 2 ** 48;

export interface Scale {
  readonly type: ColumnType;
  readonly dateFormat?: string;
  /** That of a sized integer. */
  readonly range?: readonly [Integer, Integer];
}

/** A bound, as a number or in microseconds. */
export interface End {
  readonly at: number | bigint;
  readonly isOpen?: boolean;
  /** Set where it is another column's value, which values then stay close to. */
  readonly isNear?: boolean;
}

interface Span {
  readonly low?: End;
  readonly high?: End;
  readonly isPast?: boolean;
  /** How many values there should be to choose from, where the bounds allow it. */
  readonly room: number;
  /** Narrows or widens the usual range. */
  readonly reach: number;
}

/** Undefined for text that is not on the scale. */
export function placeOf(text: string, { type, dateFormat }: Scale): number | bigint | undefined {
  if (isTemporal(type))
    return (parseIsoTime(text) ?? (dateFormat ? timeParser(dateFormat)(text) : null))?.micros;
  const number = castCell(text, 'string', 'integer') ?? castCell(text, 'string', 'float');
  return isNumberCell(number) ? number : undefined;
}

export function makeMeasure(scale: Scale, span: Span, choose: Choose): string {
  if (scale.type === 'float') return makeFloat(span, choose);
  if (scale.type === 'integer')
    return String(makeWhole(windowOf(span, USUAL_NUMBERS, 1), 1n, scale.range ?? ALL_INTEGERS, choose));
  const unit = scale.type === 'date' ? DAY : MICROS_PER_SECOND;
  const ends = windowOf(span, USUAL_TIMES, unit);
  const isBrief = scale.type !== 'date' && Number(ends[1].at) - Number(ends[0].at) < 2 * unit;
  const micros = toInteger(makeWhole(ends, isBrief ? 1n : BigInt(unit), ALL_TIMES, choose));
  if (scale.dateFormat) return timeFormatter(scale.dateFormat)(micros);
  return cellText(castCell(micros, 'datetime', scale.type), scale.type);
}

/** Where a bound is lacking, one that gives ordinary values. */
function windowOf(
  { low, high, isPast, room, reach }: Span,
  usual: typeof USUAL_NUMBERS,
  unit: number,
): [End, End] {
  const width = (near?: End) =>
    Math.max(room * unit, (near?.isNear ? usual.gap : usual.to - usual.from) * reach);
  const beyond = ({ at }: End, distance: number): End => ({
    at: typeof at === 'bigint' ? at + BigInt(Math.round(distance)) : at + distance,
  });
  const ceiling =
    isPast && !(low && low.at >= usual.to) && !(high && high.at < usual.to) ? { at: usual.to } : high;
  if (ceiling) {
    const lowest = beyond(ceiling, -width(ceiling));
    const staysUsual = reach <= 1 && lowest.at < usual.from && Number(ceiling.at) - usual.from > room * unit;
    return [low ?? (staysUsual ? { at: usual.from } : lowest), ceiling];
  }
  const start = low ?? { at: usual.from };
  const highest = beyond(start, width(start));
  const staysUsual = reach <= 1 && highest.at > usual.to && usual.to - Number(start.at) > room * unit;
  return [start, staysUsual && !start.isNear ? { at: usual.to } : highest];
}

/** A multiple of `unit`. Where there is none between the ends, one beside them, which the validator will fault. */
function makeWhole(
  [low, high]: [End, End],
  unit: bigint,
  [min, max]: readonly [Integer, Integer],
  choose: Choose,
): bigint {
  const within = (at: number | bigint) => (at < min ? min : at > max ? max : at);
  const inward = (end: End, side: 1 | -1) => {
    const at = within(end.at);
    const whole = typeof at === 'bigint' ? at : BigInt(side * Math.ceil(side * at));
    const sign = BigInt(side);
    const first = whole + (end.isOpen && whole >= end.at && whole <= end.at ? sign : 0n);
    return first + sign * ((((-sign * first) % unit) + unit) % unit);
  };
  const first = inward(low, 1);
  const count = Number((inward(high, -1) - first) / unit) + 1;
  return first + BigInt(choose(Math.max(1, Math.min(count, MOST_CHOICES)))) * unit;
}

/** With two decimals, or as many more as it takes to leave room. */
function makeFloat(span: Span, choose: Choose): string {
  const [low = 0, high = 0] = windowOf(span, USUAL_NUMBERS, 0.01).map(({ at }) => Number(at));
  const width = Math.min(high - low, Number.MAX_VALUE);
  // Beside a very large bound, the usual width is lost in rounding.
  if (!(width > 0))
    return cellText(
      span.low && span.high ? low : low + (span.low ? 1 : -1) * Math.abs(low) * 2 ** -(4 + choose(40)),
      'float',
    );
  const decimals = Math.max(2, Math.ceil(Math.log10(Math.max(span.room, 10) / width)));
  const count = Math.min(Math.floor(width * 10 ** Math.min(decimals, 300)), MOST_CHOICES) || 1;
  const exact = low + width * ((choose(count) + 0.5) / count);
  const rounded = decimals > 15 ? exact : Number((exact - 0.25 / 10 ** decimals).toFixed(decimals));
  return cellText(rounded > low && rounded < high ? rounded : exact, 'float');
}
