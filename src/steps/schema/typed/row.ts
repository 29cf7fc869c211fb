// The type of a schema's rows. It mirrors read-table.ts and dtype.ts; a spelling that it does not know is `unknown`.

/** A column as pandera writes it. Its other keys are checks, such as `ge: 0`. */
export interface ColumnSpec {
  readonly dtype?: string | readonly string[] | null;
  readonly nullable?: boolean;
  readonly required?: boolean;
  readonly fields?: Readonly<Record<string, ColumnSpec | null>>;
  readonly items?: ColumnSpec;
  readonly [key: string]: unknown;
}

/** A schema as pandera writes it, with `extends`. */
export interface SchemaSpec {
  readonly columns?: Readonly<Record<string, ColumnSpec | null>>;
  readonly extends?: Schema | readonly Schema[];
  readonly strict?: boolean | 'filter';
  readonly [key: string]: unknown;
}

/** A schema, or the path of one from the params file. */
export type Schema = SchemaSpec | string;

/** The rows of schema files, by path. `stagerun types` fills it in. */
// biome-ignore lint/suspicious/noEmptyInterface: it is there to be merged with
export interface SchemaFiles {}

export type RowOf<Of> = Of extends keyof SchemaFiles
  ? SchemaFiles[Of]
  : Of extends string | { from_yaml: unknown } | { from_json: unknown } | { import_from: unknown }
    ? Record<string, unknown>
    : Merged<Inherited<Of extends { extends: infer Parents } ? Parents : []>, Own<Of>>;

/** `Base` with the members of `Over` in place of its own. */
export type Merged<Base, Over> = Flat<
  { [Name in keyof Base as Exclude<Name, keyof Over>]: Base[Name] } & Over
>;

type Flat<Members> = { [Name in keyof Members]: Members[Name] } & {};

type Inherited<Parents> = Parents extends readonly [...infer Earlier, infer Last]
  ? Merged<Inherited<Earlier>, RowOf<Last>>
  : Parents extends readonly unknown[]
    ? unknown
    : RowOf<Parents>;

type Own<Spec> = Spec extends { columns: infer Columns }
  ? Members<Columns, Spec extends { dtype: infer Dtype extends string } ? Dtype : never>
  : unknown;

type Presence<Column> = Column extends { regex: true }
  ? 'never'
  : Column extends { required: false }
    ? 'maybe'
    : 'always';

type Members<Columns, Dtype = never> = Flat<
  {
    -readonly [Name in keyof Columns as Presence<Columns[Name]> extends 'always' ? Name : never]: Value<
      Columns[Name],
      Dtype
    >;
  } & {
    -readonly [Name in keyof Columns as Presence<Columns[Name]> extends 'maybe' ? Name : never]?: Value<
      Columns[Name],
      Dtype
    >;
  }
>;

/** `Dtype` is that of the whole table, which comes before the column's. */
type Value<Column, Dtype = never> =
  | Narrowed<[Dtype] extends [never] ? Present<Column> : FromDtype<Dtype>, Allowed<Column>>
  | (Column extends { nullable: infer Nullable } ? (true extends Nullable ? null : never) : never);

type Present<Column> = Column extends { fields: infer Fields }
  ? Members<Fields>
  : Column extends { items: infer Item }
    ? Value<Item>[]
    : Column extends { dtype: infer Dtype } | { pandas_dtype: infer Dtype }
      ? FromDtype<Dtype extends readonly (infer One)[] ? One : Dtype>
      : unknown;

/** Dates are listed as text, and stay Dates. */
type Narrowed<Type, Listed> = [Extract<Listed, Type>] extends [never] ? Type : Extract<Listed, Type>;

type Allowed<Column> = Column extends { isin: infer Values }
  ? Exclude<ItemOf<Values extends { allowed_values: infer List } ? List : Values>, null>
  : Column extends { checks: infer Checks }
    ? Allowed<Checks extends readonly unknown[] ? Checks[number] : Checks>
    : never;

type ItemOf<List> = List extends readonly (infer Item)[] ? Item : never;

type FromDtype<Dtype> = Dtype extends string ? Named<Lowercase<Dtype>> : unknown;

type Named<Name> =
  Name extends `${'np' | 'numpy' | 'pd' | 'pandas' | 'pl' | 'polars' | 'pa' | 'datetime'}.${infer Rest}`
    ? Named<Rest>
    : Name extends `${'list' | 'large_list' | 'array'}${string}`
      ? unknown[]
      : Name extends `${'struct' | 'dict'}${string}`
        ? Record<string, unknown>
        : Name extends `${'str' | 'large_string' | 'utf8' | 'text' | 'unicode'}${string}`
          ? string
          : Name extends `${'int' | 'uint' | 'long' | 'float' | 'double' | 'num' | 'decimal'}${string}`
            ? number
            : Name extends `bool${string}`
              ? boolean
              : Name extends `${'date' | 'timestamp'}${string}`
                ? Date
                : unknown;
