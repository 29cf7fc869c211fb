// Converts between the values that a Parquet or Arrow file stores and our cells.
import {
  EXACT_DIGITS,
  scaledDecimal,
  scaledFloat,
  scaledText,
  unscale,
} from '../../frame/expression/decimal.js';
import { formatDatetime, MICROS_PER_SECOND, parseIsoTime } from '../../frame/expression/time.js';
import {
  type Cell,
  type ColumnType,
  fitsInteger,
  type Integer,
  isNumberCell,
  toInteger,
} from '../../frame/expression/types.js';
import { rescale, shortestFloat32 } from './decimal.js';
import { roundFloat16 } from './float16.js';
import { DECIMALS_OF, isScalar, type StoredType } from './stored-type.js';

/** How a type that is stored as a number converts. What does not fit exactly gives undefined. */
export interface Conversion {
  readonly type: ColumnType;
  /** Absent where the stored number is the cell. */
  readonly toCell?: (stored: Integer) => Cell | undefined;
  /** For a column in which some value has no cell. */
  readonly toText: (stored: Integer) => string;
  /** Takes what `toCell` or `toText` gave. */
  readonly toStored: (cell: Cell) => Integer | undefined;
  /** Whether ordinary files hold values that have no cell, so that only the rows can tell the type. */
  readonly mayBeText?: boolean;
}

export function conversionOf(stored: StoredType): Conversion | undefined {
  switch (stored.kind) {
    case 'int':
      return wholeNumbers('integer', -(2 ** (stored.bits - 1)), 2 ** (stored.bits - 1));
    case 'uint':
      return stored.bits < 64
        ? wholeNumbers('integer', 0, 2 ** stored.bits)
        : { ...scaled(0, 0, 2 ** 64), mayBeText: true };
    case 'date':
      return wholeNumbers('date', -(2 ** 31), 2 ** 31);
    case 'float':
      return floats(stored.bits);
    case 'decimal': {
      const limit = toInteger(10n ** BigInt(stored.precision));
      const mayBeText = stored.precision > (stored.scale === 0 ? 18 : EXACT_DIGITS);
      return { ...scaled(stored.scale, -limit, limit), mayBeText };
    }
    case 'duration':
      return scaled(DECIMALS_OF[stored.unit], -(2 ** 63), 2 ** 63);
    case 'timestamp':
      return timestamps(DECIMALS_OF[stored.unit], stored.utc);
    case 'time':
      return timesOfDay(DECIMALS_OF[stored.unit]);
    default:
      return undefined;
  }
}

/** Our type for a stored one, when every value has a cell. */
export function columnTypeOf(stored: StoredType): ColumnType {
  if (!isScalar(stored)) return stored.kind === 'list' ? 'list' : 'struct';
  if (stored.kind === 'other') return 'unknown';
  if (stored.kind === 'null') return 'empty';
  return stored.kind === 'boolean' ? 'boolean' : (conversionOf(stored)?.type ?? 'string');
}

function wholeNumbers(type: ColumnType, least: number, limit: number): Conversion {
  const isWhole = (cell: Cell): cell is Integer => typeof cell === 'bigint' || Number.isInteger(cell);
  return {
    type,
    toText: String,
    toStored: (cell) => (isWhole(cell) && cell >= least && cell < limit ? cell : undefined),
  };
}

function floats(bits: number): Conversion {
  const narrow = bits === 16 ? roundFloat16 : bits === 32 ? Math.fround : Number;
  const widen = bits < 64 ? (value: Integer) => shortestFloat32(Number(value)) : undefined;
  return {
    type: 'float',
    toCell: widen,
    toText: String,
    toStored(cell) {
      if (!isNumberCell(cell)) return undefined;
      const stored = narrow(Number(cell));
      const read = widen ? widen(stored) : stored;
      return read <= cell && read >= cell ? stored : undefined;
    },
  };
}

function scaled(scale: number, least: Integer, limit: Integer): Conversion {
  return {
    type: scale === 0 ? 'integer' : 'float',
    toCell: (stored) => (scale !== 0 ? scaledFloat(stored, scale) : fitsInteger(stored) ? stored : undefined),
    toText: (stored) => scaledText(stored, scale),
    toStored(cell) {
      const stored = isNumberCell(cell) || typeof cell === 'string' ? unscale(cell, scale) : undefined;
      if (stored === undefined) return undefined;
      if (
        typeof cell === 'string' &&
        cell !== scaledText(stored, scale) &&
        cell !== scaledDecimal(stored, scale)
      )
        return undefined;
      return stored < limit && (stored > least || stored === 0) ? stored : undefined;
    },
  };
}

function timestamps(decimals: number, utc: boolean): Conversion {
  const within64Bits = (value: Integer | undefined) =>
    value !== undefined && fitsInteger(value) ? value : undefined;
  const toText = (stored: Integer) => timestampText(stored, decimals) + (utc ? 'Z' : '');
  return {
    type: utc ? 'instant' : 'datetime',
    toCell: decimals === 6 ? undefined : (stored) => within64Bits(rescale(stored, 6 - decimals)),
    toText,
    toStored(cell) {
      if (isNumberCell(cell)) return decimals === 6 ? cell : within64Bits(rescale(cell, decimals - 6));
      const stored = typeof cell === 'string' ? parseTimestamp(cell.replace(/Z$/, ''), decimals) : undefined;
      return stored !== undefined && toText(stored) === cell ? within64Bits(stored) : undefined;
    },
  };
}

function timesOfDay(decimals: number): Conversion {
  const toText = (stored: Integer) => {
    const clock = timestampText(stored, decimals).slice(11).replace(/\.0+$/, '');
    return stored >= 86_400 * 10 ** decimals ? clock.replace('00', '24') : clock;
  };
  return {
    type: 'string',
    toCell: toText,
    toText,
    toStored(cell) {
      const stored = typeof cell === 'string' ? parseTimestamp(`1970-01-01T${cell}`, decimals) : undefined;
      return stored !== undefined && toText(stored) === cell ? stored : undefined;
    },
  };
}

/** With every decimal, so that the texts sort as the times do. */
function timestampText(stored: Integer, decimals: number): string {
  const perSecond = 10n ** BigInt(decimals);
  const fraction = ((BigInt(stored) % perSecond) + perSecond) % perSecond;
  const seconds = formatDatetime(toInteger(((BigInt(stored) - fraction) / perSecond) * 1_000_000n));
  return decimals === 0 ? seconds : `${seconds}.${String(fraction).padStart(decimals, '0')}`;
}

function parseTimestamp(text: string, decimals: number): Integer | undefined {
  const [whole = '', digits = '0'] = text.split('.');
  const time = parseIsoTime(whole);
  const fraction = unscale(`0.${digits}`, decimals);
  if (!time || fraction === undefined) return undefined;
  const seconds = BigInt(time.micros) / BigInt(MICROS_PER_SECOND);
  return toInteger(seconds * 10n ** BigInt(decimals) + BigInt(fraction));
}
