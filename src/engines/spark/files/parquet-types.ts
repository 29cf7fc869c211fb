// The Parquet types that Spark reads and writes as our own reader and writer do.
import { defaultStoredType } from '../../../formats/columnar/choose-types.js';
import { columnTypeOf } from '../../../formats/columnar/conversion.js';
import { parseStoredType, type StoredType } from '../../../formats/columnar/stored-type.js';
import { digitsOf, type Field, isDecimal, MAX_DIGITS, plainType } from '../../../frame/expression/types.js';
import { typeName } from '../dialect/literals.js';

export interface ParquetType {
  /** What Spark is to read it as. */
  readonly name: string;
  read(stored: string): string;
  /** Whether a stored value is one that only our reader converts. */
  isLost?(stored: string): string;
  /** Whether it is one that our reader refuses, and the words for that. */
  readonly unreadable?: readonly [test: (stored: string) => string, words: string];
  /** A value of the right physical type. The footer, which we write, says what it means. */
  write(value: string): string;
  /** Absent where the type holds every value. */
  fits?(value: string): string;
}

const INTEGERS: Readonly<Record<number, string>> = { 8: 'TINYINT', 16: 'SMALLINT', 32: 'INT', 64: 'BIGINT' };
const INFINITE = 'the date "infinity"';
/** The widest of Spark's decimals. It takes 16 bytes, as all of ours do beyond 18 digits. */
const WIDEST = 38;

const same = (sql: string): string => sql;
const micros = (value: string): string => `unix_micros(${value}::TIMESTAMP)`;

export function storedTypeOf({ type, storedAs }: Field): StoredType {
  return parseStoredType(storedAs ?? '') ?? defaultStoredType(type);
}

export function parquetTypeOf(field: Field): ParquetType | undefined {
  const [stored, own] = [storedTypeOf(field), typeName(field.type)];
  if (columnTypeOf(stored) !== plainType(field.type) && !(stored.kind === 'decimal' && isDecimal(field.type)))
    return undefined;
  const plain = { name: own, read: same, write: same };
  switch (stored.kind) {
    case 'boolean':
      return plain;
    case 'null':
      return { name: 'INT', read: () => `NULL::${own}`, write: () => 'NULL::INT' };
    case 'string':
      return {
        ...plain,
        unreadable: [(text) => `NOT is_valid_utf8(${text})`, 'bytes that are not UTF-8 text'],
      };
    case 'date':
      return {
        ...plain,
        unreadable: [(date) => `abs(unix_date(${date})::BIGINT) = ${2 ** 31 - 1}`, INFINITE],
      };
    case 'int':
    case 'uint':
      return integers(stored.bits, stored.kind === 'int');
    case 'float':
      if (stored.bits === 64) return { ...plain, read: (number) => `nanvl(${number}, NULL)` };
      return stored.bits === 32 ? FLOAT32 : undefined;
    case 'decimal':
      return decimals(field, stored.precision, stored.scale);
    case 'timestamp':
      if (stored.unit === 'ns') return NANOSECONDS;
      if (stored.unit === 'us') {
        const isInfinite = (time: string) =>
          `${time} NOT BETWEEN '-290000-01-01'::${own} AND '+290000-01-01'::${own}`;
        return { ...plain, unreadable: [isInfinite, INFINITE] };
      }
      return {
        ...plain,
        write: (value) => `${micros(value)} DIV 1000`,
        fits: (value) => `${micros(value)} % ${stored.unit === 's' ? 1e6 : 1000} = 0`,
      };
    default:
      return undefined;
  }
}

function integers(bits: number, isSigned: boolean): ParquetType | undefined {
  const name = INTEGERS[isSigned ? bits : 2 * bits];
  if (!name) return undefined;
  if (bits === 64) return { name, read: same, write: same };
  const least = isSigned ? -(2 ** (bits - 1)) : 0;
  return {
    name,
    read: (stored) => `${stored}::BIGINT`,
    // The lowest 32 bits, which is how Parquet holds an unsigned number too.
    write: (value) => `shiftright(shiftleft(${value}, 32), 32)::INT`,
    fits: (value) => `${value} BETWEEN ${least} AND ${least + 2 ** bits - 1}`,
  };
}

function decimals({ type }: Field, precision: number, scale: number): ParquetType | undefined {
  const isSameScale = isDecimal(type) ? digitsOf(type).scale === scale : type === 'integer';
  if (!isSameScale || scale > precision || precision > WIDEST) return undefined;
  const [name, isWide] = [`DECIMAL(${precision},${scale})`, precision > MAX_DIGITS];
  const read = (stored: string) => `TRY_CAST(${stored} AS ${typeName(type)})`;
  const hasRoom = isDecimal(type) && digitsOf(type).precision <= precision;
  return {
    name,
    read,
    isLost: isWide ? (stored) => `${stored} IS NOT NULL AND ${read(stored)} IS NULL` : undefined,
    write: (value) => `${value}::${isWide ? `DECIMAL(${WIDEST},${scale})` : name}`,
    fits:
      isWide || hasRoom
        ? undefined
        : (value) => `${value} IS NULL OR TRY_CAST(${value} AS ${name}) IS NOT NULL`,
  };
}

/** As `shortestFloat32`, where that takes only arithmetic. Other sizes give NULL. */
function widened(stored: string): string {
  const x = `${stored}::DOUBLE`;
  const powers = `array(${Array.from({ length: 23 }, (_, power) => `1e${power}D`).join(', ')})`;
  const candidates = [6, 7, 8, 9].map((digits) => {
    const power = `get(${powers}, ${digits - 1} - floor(log10(abs(${x})))::INT)`;
    const rounded = `floor(${x} * ${power} + 0.5D) / ${power}`;
    return `WHEN (${rounded})::FLOAT = ${stored} THEN ${rounded}`;
  });
  // Up to 2^24 a whole number needs all its digits.
  const isItself = `${x} = rint(${x}) AND abs(${x}) <= ${2 ** 24} OR abs(${x}) = 'Infinity'::DOUBLE`;
  return `CASE WHEN isnan(${x}) THEN NULL WHEN ${isItself} THEN ${x} WHEN abs(${x}) >= 1e6D THEN NULL ${candidates.join(' ')} END`;
}

const FLOAT32: ParquetType = {
  name: 'FLOAT',
  read: widened,
  isLost: (stored) => `NOT isnan(${stored}) AND ${stored} IS NOT NULL AND ${widened(stored)} IS NULL`,
  write: (value) => `${value}::FLOAT`,
  fits: (value) => `${value} <=> ${widened(`${value}::FLOAT`)}`,
};

const NANOSECONDS: ParquetType = {
  name: 'BIGINT',
  read: (stored) => `timestamp_micros(${stored} DIV 1000)::TIMESTAMP_NTZ`,
  isLost: (stored) => `${stored} % 1000 <> 0`,
  write: (value) => `${micros(value)} * 1000`,
  fits: (value) => `abs(${micros(value)}) <= ${2n ** 63n / 1000n}`,
};

/** The older type for times. Spark drops its nanoseconds unseen, so this is only for files that Spark wrote. */
export const INT96: ParquetType = { ...NANOSECONDS, name: 'TIMESTAMP_NTZ', read: same, isLost: undefined };
