// The types of Parquet and Arrow, which say more than ours, and their spelling in `Field.storedAs`.
import type { Annotations, Categories } from '../../frame/expression/types.js';

export type TimeUnit = 's' | 'ms' | 'us' | 'ns';

export type ScalarType =
  | { readonly kind: 'null' | 'boolean' | 'string' | 'uuid' }
  /** `size` is the bytes of every value, where the type fixes that. */
  | { readonly kind: 'binary'; readonly size?: number }
  /** With 64 bits, Arrow counts it in milliseconds. */
  | { readonly kind: 'date'; readonly bits?: 64 }
  | { readonly kind: 'int' | 'uint' | 'float'; readonly bits: number }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  /** `utc` is true of every instant. Only Arrow's schema can name its `zone`. */
  | { readonly kind: 'timestamp'; readonly unit: TimeUnit; readonly utc: boolean; readonly zone?: string }
  | { readonly kind: 'time' | 'duration'; readonly unit: TimeUnit }
  /** One that we do not read. It is an error only in a column that is used. */
  | { readonly kind: 'other'; readonly description: string };

type NestedType =
  | { readonly kind: 'list'; readonly item: StoredType; readonly size?: number }
  | { readonly kind: 'map'; readonly key: ScalarType; readonly value: StoredType }
  | { readonly kind: 'struct'; readonly fields: readonly StoredField[] };

export type StoredType = ScalarType | NestedType;

export interface StoredField {
  readonly name: string;
  readonly stored: StoredType;
}

/** A column of a file that is read. */
export interface FieldInFile extends StoredField {
  readonly annotations?: Annotations;
  /** Whether it is a categorical whose categories have an order. */
  readonly isOrdered?: boolean;
  /** Whether something inside it has annotations, which are kept only for whole columns. */
  readonly hasInnerAnnotations?: boolean;
}

/** A column of a file that is written. */
export interface FieldToWrite extends StoredField {
  readonly annotations?: Annotations;
  readonly categories?: Categories;
}

export const DECIMALS_OF: Readonly<Record<TimeUnit, number>> = { s: 0, ms: 3, us: 6, ns: 9 };
export const TIME_UNITS = ['s', 'ms', 'us', 'ns'] as const;

export function isScalar(stored: StoredType): stored is ScalarType {
  return stored.kind !== 'list' && stored.kind !== 'map' && stored.kind !== 'struct';
}

export function storedZoneOf(stored: StoredType | undefined): string | undefined {
  return stored?.kind === 'timestamp' ? stored.zone : undefined;
}

/** Any type but an instant's is left as it is. */
export function withZone<Stored extends StoredType>(stored: Stored, zone: string | undefined): Stored {
  return stored.kind === 'timestamp' && stored.utc && stored.zone !== zone ? { ...stored, zone } : stored;
}

/** The scalars in a type, in the order that Parquet stores them. */
export function leavesOf(stored: StoredType): ScalarType[] {
  if (isScalar(stored)) return [stored];
  if (stored.kind === 'struct') return stored.fields.flatMap((field) => leavesOf(field.stored));
  return stored.kind === 'map' ? [stored.key, ...leavesOf(stored.value)] : leavesOf(stored.item);
}

/** Such as `decimal(12,2)`, `timestamp[ns,UTC]` or `list<struct<"code":int32>>`. */
export function storedTypeText(stored: StoredType): string {
  switch (stored.kind) {
    case 'int':
    case 'uint':
    case 'float':
      return `${stored.kind}${stored.bits}`;
    case 'decimal':
      return `decimal(${stored.precision},${stored.scale})`;
    case 'timestamp':
      return `timestamp[${stored.unit}${stored.utc ? `,${stored.zone ?? 'UTC'}` : ''}]`;
    case 'time':
    case 'duration':
      return `${stored.kind}[${stored.unit}]`;
    case 'date':
      return `date${stored.bits ?? ''}`;
    case 'binary':
      return `binary${sizeText(stored.size)}`;
    case 'list':
      return `list${sizeText(stored.size)}<${storedTypeText(stored.item)}>`;
    case 'map':
      return `map<${storedTypeText(stored.key)},${storedTypeText(stored.value)}>`;
    case 'struct':
      return `struct<${stored.fields.map((field) => `${JSON.stringify(field.name)}:${storedTypeText(field.stored)}`)}>`;
    default:
      return stored.kind;
  }
}

function sizeText(size: number | undefined): string {
  return size === undefined ? '' : `(${size})`;
}

/** The reverse of `storedTypeText`. Undefined for a spelling that is not ours. */
export function parseStoredType(spelling: string): StoredType | undefined {
  const tokens = spelling.match(/"(?:[^"\\]|\\.)*"|\w+(?:\([^)]*\)|\[[^\]]*\])?|>/g) ?? [];
  return parseTokens(tokens.reverse());
}

/** Takes the tokens of one type from the end of the list. */
function parseTokens(tokens: string[]): StoredType | undefined {
  const head = tokens.pop() ?? '';
  if (head === 'struct') {
    const fields: StoredField[] = [];
    for (let name = tokens.pop(); name?.startsWith('"'); name = tokens.pop()) {
      const stored = parseTokens(tokens);
      if (!stored) return undefined;
      fields.push({ name: JSON.parse(name), stored });
    }
    return { kind: 'struct', fields };
  }
  const [list, size] = /^list(?:\((\d+)\))?$/.exec(head) ?? [];
  if (!list && head !== 'map') return parseScalar(head);
  const key = head === 'map' ? parseScalar(tokens.pop() ?? '') : undefined;
  const inner = parseTokens(tokens);
  if (!inner || tokens.pop() !== '>') return undefined;
  if (list) return { kind: 'list', item: inner, ...(size && { size: Number(size) }) };
  return key && { kind: 'map', key, value: inner };
}

function parseScalar(spelling: string): ScalarType | undefined {
  const [kind, first, second] = spelling.match(/[a-z]+|-?\d+/gi) ?? [];
  const unit = TIME_UNITS.find((candidate) => candidate === first);
  switch (kind) {
    case 'int':
    case 'uint':
    case 'float':
      return first === undefined ? undefined : { kind, bits: Number(first) };
    case 'decimal':
      return second === undefined ? undefined : { kind, precision: Number(first), scale: Number(second) };
    case 'timestamp': {
      const zone = /,(.+)\]/.exec(spelling)?.[1];
      return unit && { kind, unit, utc: zone !== undefined, ...(zone && zone !== 'UTC' && { zone }) };
    }
    case 'time':
    case 'duration':
      return unit && { kind, unit };
    case 'binary':
      return { kind, ...(first && { size: Number(first) }) };
    case 'date':
      return { kind, ...(first && { bits: 64 }) };
    case 'null':
    case 'boolean':
    case 'string':
    case 'uuid':
      return { kind };
    default:
      return undefined;
  }
}

/** PostgreSQL's limit, which is the highest of any writer. */
const MAX_DECIMAL_DIGITS = 1000;

/** A decimal type as a file states it. Powers of ten are made from both numbers. */
export function storedDecimal(precision: number, scale: number): ScalarType {
  if (precision > 0 && precision <= MAX_DECIMAL_DIGITS && Math.abs(scale) <= MAX_DECIMAL_DIGITS)
    return { kind: 'decimal', precision, scale };
  return { kind: 'other', description: 'decimals with an impossible number of digits' };
}
