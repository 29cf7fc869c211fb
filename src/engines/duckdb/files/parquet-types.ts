// The Parquet types that DuckDB reads and writes as our own reader and writer do.
import { type Field, isDecimal } from '../../../frame/expression/types.js';
import { typeName } from '../dialect/literals.js';
import { withoutNaN } from '../dialect/numbers.js';

export interface ParquetType {
  /** DuckDB's name for it. */
  readonly name: string;
  read(stored: string): string;
  /** NULL, or another value, where the type cannot hold it. */
  write(value: string): string;
  /** Whether a stored value is more than we can hold. */
  isLost?(stored: string): string;
}

const INTEGERS: Readonly<Record<string, string>> = { 8: 'TINYINT', 16: 'SMALLINT', 32: 'INTEGER' };

export function parquetTypeOf({ type, storedAs }: Field): ParquetType | undefined {
  const converting = (name: string): ParquetType => ({
    name,
    read: (stored) => `CAST(${stored} AS ${typeName(type)})`,
    write: (value) => `TRY_CAST(${value} AS ${name})`,
  });
  const [, unsigned = '', bits = ''] = /^(u?)int(\d+)$/.exec(storedAs ?? '') ?? [];
  if (isDecimal(type)) return storedAs === undefined ? converting(type.toUpperCase()) : undefined;
  if (storedAs && type === 'integer' && /^decimal\((?:\d|1[0-5]),0\)$/.test(storedAs))
    return converting(storedAs.toUpperCase());
  if (type === 'integer' && INTEGERS[bits]) return converting(unsigned.toUpperCase() + INTEGERS[bits]);
  switch (storedAs === undefined ? type : `${type} as ${storedAs}`) {
    case 'string':
    case 'integer':
    case 'boolean':
    case 'date':
    case 'datetime':
      return converting(typeName(type));
    case 'float':
      return { ...converting('DOUBLE'), read: withoutNaN };
    case 'float as float32':
      return { ...converting('FLOAT'), read: (stored) => `nullif(${stored}, 'NaN'::FLOAT)::VARCHAR::DOUBLE` };
    case 'datetime as timestamp[ms]':
      return { ...converting('TIMESTAMP_MS'), name: 'TIMESTAMP' };
    case 'datetime as timestamp[ns]':
      return {
        ...converting('TIMESTAMP_NS'),
        // Even TRY_CAST fails for a time that 64 bits of nanoseconds cannot hold.
        write: (value) =>
          `CAST(CASE WHEN abs(epoch_us(${value})) <= ${2n ** 63n / 1000n} THEN ${value} END AS TIMESTAMP_NS)`,
        isLost: (stored) => `epoch_ns(${stored}) % 1000 <> 0`,
      };
    case 'instant':
      return {
        name: 'TIMESTAMP WITH TIME ZONE',
        read: (stored) => `make_timestamp(epoch_us(${stored}))`,
        write: (value) => `make_timestamptz(epoch_us(${value}))`,
      };
    default:
      return undefined;
  }
}
