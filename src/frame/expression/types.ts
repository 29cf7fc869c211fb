/**
 * The type of a column or an expression.
 * - `datetime` has no zone. `instant` is a moment, held in UTC, whose parameters may name its zone.
 * - `decimal(12,2)` has 12 digits, 2 of them after the point. Nothing can store or convert it without those numbers, so
 *   they are part of its name.
 * - `empty` is a column whose every value is missing. It fits wherever any type fits.
 * - `unknown` is a type that only the rows can tell. No check complains about it.
 */
export type ColumnType = PlainType | DecimalType;

export type DecimalType = `decimal(${number},${number})`;

export type PlainType =
  | 'string'
  | 'integer'
  | 'float'
  | 'boolean'
  | 'date'
  | 'datetime'
  | 'instant'
  | 'list'
  | 'struct'
  | 'empty'
  | 'unknown';

/** A whole number of 64 bits: a bigint exactly when a number could not hold it, so that `===` works. */
export type Integer = number | bigint;

/**
 * One value. Missing is `null`, never NaN or undefined. A date is its days since 1970-01-01, and a datetime or an
 * instant its microseconds, as an `Integer`. A decimal is a `Decimal`. Lists and structs are plain JavaScript values.
 */
export type Cell = null | boolean | number | bigint | string | object;

/** What a type's name leaves open. Unlike `storedAs`, it follows a value through expressions. */
export interface TypeParameters {
  /** Of an instant: the zone whose days and hours it goes by, such as `Europe/London` or `+05:30`. */
  readonly zone?: string;
}

export interface FullType {
  readonly type: ColumnType;
  readonly parameters?: TypeParameters;
}

export interface Field extends FullType {
  readonly name: string;
  readonly unparsed?: Unparsed;
  /** For warnings only. */
  readonly unit?: Unit;
  /** The type in the file, where ours says less, such as `int8`. Kept while the column is unchanged. */
  readonly storedAs?: string;
  /** Kept while the column is unchanged. */
  readonly annotations?: Annotations;
  /** Of a categorical. Every value of the column is one of them. */
  readonly categories?: Categories;
  /** An ordered categorical that has since been given other values, which have no place in its order. */
  readonly lostOrder?: true;
  /** For floats that a text file wrote with so many decimals each, some of them zeros. Kept while it is unchanged. */
  readonly fixedDecimals?: number;
  /** For dates that pandas' reader would not have made datetime64: how it holds them. Kept while it is unchanged. */
  readonly inPandas?: 'text' | 'objects';
  /** Whether its file held it as pandas' index. Once it is loaded, ask `Frame.index`. */
  readonly isStoredIndex?: true;
  /** What it was called before it was renamed, so that a sensitive column stays so. */
  readonly formerNames?: readonly string[];
  /** The columns whose values its own were computed from, however many steps ago, and so may reveal. */
  readonly madeFrom?: readonly string[];
}

/** Numbers that are easily misread: the results of three `op` functions that count from 0, and a difference of dates. */
export type Unit = 'month' | 'quarter' | 'dayofweek' | 'milliseconds';

export interface Categories {
  /** In their order, with those that no row has. */
  readonly values: readonly Cell[];
  readonly isOrdered: boolean;
}

/** What a Parquet or Arrow file says of a column, for other programs to read it by. */
export interface Annotations {
  /** The integers that number a categorical's values, such as `int8`. */
  readonly indexType?: string;
  /** Names an extension type of Arrow, or a type of polars. */
  readonly arrow?: Readonly<Record<string, string>>;
  /** A dtype that pandas would not choose by itself, such as `Int64`. */
  readonly pandas?: { readonly pandas_type: string; readonly numpy_type: string };
}

/** Why a column that looks like numbers or dates stayed text. A step that needs them as such fails with this. */
export interface Unparsed {
  readonly looksLike: 'number' | 'date';
  readonly file: string;
  /** The first values that are not of that kind. None when the column is ambiguous instead. */
  readonly examples: readonly { readonly value: string; readonly file?: string; readonly line?: number }[];
  /** The load options that would fix it. */
  readonly hint: string;
  /** How the other values are written, so that they can be converted one by one. */
  readonly decimal?: string;
  readonly thousands?: string;
  readonly dateFormat?: string;
}

export function isNumeric(type: ColumnType): boolean {
  return type === 'integer' || isFractional(type);
}

export function isFractional(type: ColumnType): boolean {
  return type === 'float' || isDecimal(type);
}

export function isDecimal(type: string): type is DecimalType {
  return type.startsWith('decimal(');
}

/** As many as 64 bits hold. */
export const MAX_DIGITS = 18;

interface Digits {
  readonly precision: number;
  readonly scale: number;
  /** Those before the point. */
  readonly whole: number;
}

const knownDigits = new Map<ColumnType, Digits>();

/** Any type but a decimal counts as an integer, which has up to 19. */
export function digitsOf(type: ColumnType): Digits {
  const known = knownDigits.get(type);
  if (known) return known;
  const [precision = MAX_DIGITS + 1, scale = 0] = type.match(/\d+/g)?.map(Number) ?? [];
  const digits = { precision, scale, whole: precision - scale };
  knownDigits.set(type, digits);
  return digits;
}

/** With as many of the `whole` digits as `MAX_DIGITS` leaves room for. */
export function decimalType(whole: number, scale: number): DecimalType {
  return `decimal(${Math.min(Math.max(1, whole + scale), MAX_DIGITS)},${scale})`;
}

export function isTemporal(type: ColumnType): boolean {
  return type === 'date' || type === 'datetime' || type === 'instant';
}

export function isNested(type: ColumnType): boolean {
  return type === 'list' || type === 'struct';
}

/** The type that holds the values of both, if there is one. A decimal may lack room for the largest: see `decimalOrFloat`. */
export function commonType(a: ColumnType, b: ColumnType): ColumnType | undefined {
  if (a === b || b === 'empty') return a;
  if (a === 'empty') return b;
  if (a === 'unknown' || b === 'unknown') return 'unknown';
  if (isNumeric(a) && isNumeric(b)) {
    if (a === 'float' || b === 'float') return 'float';
    const [x, y] = [digitsOf(a), digitsOf(b)];
    return decimalType(Math.max(x.whole, y.whole), Math.max(x.scale, y.scale));
  }
  if (isTemporal(a) && isTemporal(b)) return a === 'instant' || b === 'instant' ? 'instant' : 'datetime';
  return undefined;
}

/** The parameters of `type` when it holds all these values. Two different zones leave none. */
export function commonParameters(type: ColumnType, values: readonly FullType[]): TypeParameters | undefined {
  if (type !== 'instant') return undefined;
  const [zone, ...others] = new Set(values.flatMap((value) => zoneOf(value) ?? []));
  return zone === undefined || others.length > 0 ? undefined : { zone };
}

export function isSameType(a: FullType, b: FullType): boolean {
  return a.type === b.type && zoneOf(a) === zoneOf(b);
}

/** The type alone, without the rest of a field or an expression. */
export function fullType(of: ColumnType | FullType): FullType {
  if (typeof of === 'string') return { type: of };
  return of.parameters ? { type: of.type, parameters: of.parameters } : { type: of.type };
}

export function zoneOf({ type, parameters }: FullType): string | undefined {
  return type === 'instant' ? parameters?.zone : undefined;
}

/** For what floats and decimals have alike, such as the word for them. */
export function plainType(type: ColumnType): PlainType {
  return isDecimal(type) ? 'float' : type;
}

/** The type as users know it. */
export function typeName(type: ColumnType): string {
  return type === 'instant' ? 'datetime (UTC)' : type;
}

export function toInteger(value: bigint): Integer {
  return value >= Number.MIN_SAFE_INTEGER && value <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}

export function fitsInteger(value: Integer): boolean {
  return value >= -(2 ** 63) && value < 2 ** 63;
}

export function isNumberCell(cell: unknown): cell is number | bigint {
  return typeof cell === 'number' || typeof cell === 'bigint';
}
