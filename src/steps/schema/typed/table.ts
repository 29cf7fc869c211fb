import type { Table as BaseTable, ColumnTable } from 'arquero';
import type { Merged } from './row.js';

declare const rowType: unique symbol;

type Params = NonNullable<Parameters<ColumnTable['params']>[0]>;
/** As unchecked as it is in arquero. */
type Unchecked = Params[string];
/** What `escape`, `desc`, `op.count()` and arquero's other helpers give. A function has `call`, and is not one. */
type Helper = object & { readonly call?: undefined };
type Formula<Row> = ((d: Row, $: Params) => unknown) | Helper | string;
type Formulas<Row> = Readonly<Record<string, Formula<Row>>>;
type Computed<Values> = {
  -readonly [Name in keyof Values]: Values[Name] extends (...args: never[]) => infer Value
    ? Value
    : Unchecked;
};
/** What `not`, `range` and the like give. */
type SelectHelper = (table: BaseTable) => string[];
type Names<Name> = (Name | Name[])[];
type Keys<Row, Name> = Names<Name | number | SelectHelper | Formulas<Row>>;
type OptionsOf<Verb extends 'derive' | 'sample'> = NonNullable<Parameters<ColumnTable[Verb]>[1]>;

type TypedMethod =
  | typeof Symbol.iterator
  | ('objects' | 'object' | 'array' | 'get' | 'column' | 'params' | 'filter' | 'derive' | 'select')
  | ('groupby' | 'ungroup' | 'orderby' | 'unorder' | 'dedupe' | 'slice' | 'sample' | 'rollup');

/** The base class has the private fields that make it an arquero table. The record lets methods be declared anew. */
type Inherited = BaseTable & Omit<ColumnTable, keyof BaseTable> & Record<TypedMethod, Unchecked>;

/** An arquero table whose rows have a type. The verbs that are not listed here give arquero's untyped table. */
export interface Table<Row extends object> extends Inherited {
  /** Never set: it carries the type. */
  readonly [rowType]: Row;
  [Symbol.iterator](): Iterator<Row>;
  objects(options?: { readonly limit?: number; readonly offset?: number }): Row[];
  object(row?: number): Row;
  array<Name extends keyof Row & string>(name: Name): Row[Name][];
  get<Name extends keyof Row & string>(name: Name, row?: number): Row[Name];
  column<Name extends keyof Row & string>(
    name: Name,
  ): Iterable<Row[Name]> & { length: number; at(row: number): Row[Name] };
  params(values: Params): this;
  filter(criteria: Formula<Row>): Table<Row>;
  derive<const Values extends Formulas<Row>>(
    values: Values,
    options?: Omit<OptionsOf<'derive'>, 'drop'>,
  ): Table<Merged<Row, Computed<Values>>>;
  select<Name extends keyof Row & string>(...columns: Names<Name>): Table<Pick<Row, Name>>;
  groupby<Name extends keyof Row & string>(...keys: Keys<Row, Name>): Table<Row>;
  ungroup(): Table<Row>;
  orderby<Name extends keyof Row & string>(...keys: Names<Name | Exclude<Formula<Row>, string>>): Table<Row>;
  unorder(): Table<Row>;
  dedupe<Name extends keyof Row & string>(...keys: Keys<Row, Name>): Table<Row>;
  slice(start?: number, end?: number): Table<Row>;
  sample(size: number | Formula<Row>, options?: OptionsOf<'sample'>): Table<Row>;
  rollup(values?: Formulas<Row>): ColumnTable;
}

/** Rows, or a table of them. Only the run can check a table that has no type. */
export type Rows<Row> =
  readonly Row[] | { readonly [rowType]: Row } | (ColumnTable & { readonly [rowType]?: undefined });
