// The names that pandas, NumPy, polars and pandera give to types.

import { configurationError, type KeyPath } from '../../errors.js';
import { type ColumnType, type FullType, type Integer, toInteger } from '../../frame/expression/types.js';
import { instantIn, offsetText, zoneNamed } from '../../frame/expression/zones.js';
import { suggest } from '../../messages.js';
import { decimalTypeFor } from '../decimal-columns.js';

export interface Dtype extends FullType {
  /** For `object` and `category` this is `string`, but see `holdsAnything`. */
  readonly type: ColumnType;
  /** The values that a sized integer holds, both ends included. */
  readonly range?: readonly [min: Integer, max: Integer];
  /** `object` and `category`: pandas keeps values of any type in them. */
  readonly holdsAnything?: boolean;
}

const SPELLINGS: readonly (readonly [RegExp, ColumnType])[] = [
  [/^(?:str_?|string|large_string|utf8|text|unicode|<?u\d*)(?:[[(].*)?$/, 'string'],
  [/^(?:int_?|integer|long)$/, 'integer'],
  [/^(?:float(?:_|16|32|64|128)?|double|number|numeric|decimal(?:128)?(?:\(.*\))?|f[248])$/, 'float'],
  [/^(?:bool_?|boolean)$/, 'boolean'],
  [/^(?:date|date(?:32|64)(?:\[\w+\])?|datetime64\[d\])$/, 'date'],
  [/^(?:(?:datetime(?:64)?|timestamp|<?m8)(?:\[\w+\])?|datetime\((?:[^,]*|.*time_zone=none)\))$/, 'datetime'],
  [/^(?:(?:datetime64|timestamp)\[\w+,.+\]|datetime\(.+,.+\)|datetime \(utc\))$/, 'instant'],
  [/^(?:list|large_list|array)(?:[[(<].*)?$/, 'list'],
  [/^(?:struct|dict)(?:[[(<].*)?$/, 'struct'],
];

const DECIMAL = /^decimal(?:128)?\(\s*(?:precision=)?(\d+)\s*(?:,\s*(?:scale=)?(\d+)\s*)?\)$/;

const COMMON_NAMES = [
  'str',
  'string',
  'int',
  'integer',
  'int64',
  'float',
  'float64',
  'bool',
  'date',
  'datetime',
];

/** The zone in `datetime64[ns, Europe/London]`, `timestamp[us, tz=UTC]` or polars' `Datetime('us', 'UTC')`. */
function zoneIn(spelling: string): string | undefined {
  const zone = /,\s*(?:\w+\s*=\s*)?['"]?(?:dateutil\/)?(.+?)['"]?\s*[\])](?:\[pyarrow\])?$/.exec(
    spelling.trim(),
  )?.[1];
  const minutes = /^pytz\.FixedOffset\((-?\d+)\)$/.exec(zone ?? '')?.[1];
  if (minutes) return offsetText(Number(minutes) * 60);
  // For polars, * is any zone.
  return zone === '*' ? undefined : zone;
}

/** Throws, at `at`, for a zone that does not exist. */
export function findDtype(spelling: string, at?: KeyPath): Dtype | undefined {
  const name = spelling
    .trim()
    .toLowerCase()
    .replace(/^(?:np|numpy|pd|pandas|pl|polars|pa|datetime)\.|\[pyarrow\]$|dtype(?:\(\))?$/g, '');
  if (/^(?:object_?|o|category|categorical(?:\(.*)?|enum(?:\(.*)?)$/.test(name)) {
    return { type: 'string', holdsAnything: true };
  }
  const [, unsigned, bits] = /^(u?)int(8|16|32|64)$/.exec(name) ?? [];
  if (bits) return { type: 'integer', range: rangeOf(BigInt(bits), unsigned === 'u') };
  const [, precision, scale = 0] = DECIMAL.exec(name) ?? [];
  const decimal = precision && decimalTypeFor(Number(precision), Number(scale));
  if (decimal) return { type: decimal };
  const type = SPELLINGS.find(([pattern]) => pattern.test(name))?.[1];
  const zone = type === 'instant' ? zoneIn(spelling) : undefined;
  return zone === undefined ? type && { type } : instantIn(zoneNamed(zone, at));
}

/** As `findDtype`, but an unknown name is an error at `at`. */
export function dtypeNamed(spelling: string, at?: KeyPath): Dtype {
  const dtype = findDtype(spelling, at);
  if (dtype) return dtype;
  throw configurationError(`unknown dtype "${spelling}"`, {
    hint: suggest(spelling, COMMON_NAMES, 'usual dtypes'),
    at,
  });
}

function rangeOf(bits: bigint, unsigned: boolean): [Integer, Integer] {
  const [min, max] = unsigned ? [0n, 2n ** bits - 1n] : [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
  return [toInteger(min), toInteger(max)];
}
