// Declares an option once, for both its JSON Schema and its TypeScript type.
import { WrittenValue } from './written-value.js';

export interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly enum?: readonly Scalar[];
  readonly anyOf?: readonly JsonSchema[];
  readonly items?: JsonSchema;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: boolean | JsonSchema;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
}

export type Scalar = string | number | boolean | null;

/** A value that is compared with a column's, or put among them. `String` gives it as written, and `plainOf` as read. */
export type DataValue = Scalar | WrittenValue;

export interface Option<Value> {
  readonly schema: JsonSchema;
  /** Never set: it carries the type. */
  readonly value?: Value;
}

export interface OptionalOption<Value> extends Option<Value> {
  readonly optional: true;
}

export type ValueOf<Declared> = Declared extends Option<infer Value> ? Value : never;

/** The options of a step or a format, by name. */
export type Options = Readonly<Record<string, Option<unknown>>>;

type OptionalNames<Declared> = {
  [Name in keyof Declared]: Declared[Name] extends { optional: true } ? Name : never;
}[keyof Declared];

export type ValuesOf<Declared extends Options> = {
  readonly [Name in Exclude<keyof Declared, OptionalNames<Declared>>]: ValueOf<Declared[Name]>;
} & { readonly [Name in OptionalNames<Declared>]?: ValueOf<Declared[Name]> };

type Bounds = Pick<JsonSchema, 'minimum' | 'maximum' | 'exclusiveMinimum' | 'exclusiveMaximum'>;

export const text: Option<string> = { schema: { type: 'string' } };
export const flag: Option<boolean> = { schema: { type: 'boolean' } };
export const nothing: Option<null> = { schema: { type: 'null' } };
export const anything: Option<unknown> = { schema: {} };
export const scalar: Option<DataValue> = { schema: { type: ['string', 'number', 'boolean', 'null'] } };
export const presentScalar: Option<NonNullable<DataValue>> = {
  schema: { type: ['string', 'number', 'boolean'] },
};

export function number(bounds: Bounds = {}): Option<number> {
  return { schema: { type: 'number', ...bounds } };
}

export function integer(bounds: Bounds = {}): Option<number> {
  return { schema: { type: 'integer', ...bounds } };
}

export function oneOf<const Values extends readonly Scalar[]>(...values: Values): Option<Values[number]> {
  return { schema: { enum: values } };
}

export function list<Item>(
  item: Option<Item>,
  size: Pick<JsonSchema, 'minItems' | 'maxItems'> = {},
): Option<readonly Item[]> {
  return { schema: { type: 'array', items: item.schema, ...size } };
}

/** A mapping whose keys the user chooses. */
export function mapping<Value>(value: Option<Value>): Option<Readonly<Record<string, Value>>> {
  return { schema: { type: 'object', additionalProperties: value.schema } };
}

/** Of text and a number, the one that comes first gets a value such as `08` or `1e3`. For a cell's value, see `scalar`. */
export function either<const Choices extends readonly Option<unknown>[]>(
  ...choices: Choices
): Option<ValueOf<Choices[number]>> {
  return { schema: { anyOf: choices.flatMap(({ schema }) => schema.anyOf ?? [schema]) } };
}

/** Read it with `toList`. */
export function oneOrMany<Item>(item: Option<Item>): Option<Item | readonly Item[]> {
  return { schema: either(item, list(item)).schema };
}

/** A mapping with these keys and no others. */
export function object<Declared extends Options>(options: Declared): Option<ValuesOf<Declared>> {
  const entries = Object.entries(options);
  const properties = Object.fromEntries(entries.map(([name, { schema }]) => [name, schema]));
  const names = entries.filter(([, option]) => !('optional' in option)).map(([name]) => name);
  return { schema: { type: 'object', properties, required: names, additionalProperties: false } };
}

/** A mapping with these keys, whose other keys are checked elsewhere or belong to the user. */
export function openObject<Declared extends Options>(
  options: Declared,
): Option<ValuesOf<Declared> & Readonly<Record<string, unknown>>> {
  return { schema: { ...object(options).schema, additionalProperties: true } };
}

export function required<Value>(option: Option<Value>, description: string): Option<Value> {
  return { schema: { ...option.schema, description } };
}

export function optional<Value>(option: Option<Value>, description: string): OptionalOption<Value> {
  return { schema: required(option, description).schema, optional: true };
}

export function toList<Item>(value: Item | readonly Item[] | undefined): readonly Item[] {
  if (value === undefined) return [];
  return isList(value) ? value : [value];
}

export function isList<Item>(value: Item | readonly Item[]): value is readonly Item[] {
  return Array.isArray(value);
}

export function isMapping(value: unknown): value is Readonly<Record<string, unknown>> {
  return (
    typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof WrittenValue)
  );
}
