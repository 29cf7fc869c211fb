import type { RowOf, Schema, SchemaSpec } from './row.js';
import type { Rows, Table } from './table.js';

type Awaitable<Value> = Value | Promise<Value>;

/** For the whole table, or for each row. Text fails a row, and says why. */
export type Verdicts = boolean | readonly (boolean | string)[];

interface Definition<Input, Options, Result> {
  /** What each table must meet before the function is called. */
  readonly input?: Input;
  /** Calls the function on some rows at a time, so that the table need not fit in memory. */
  readonly batch?: boolean;
  run(table: Table<Extract<RowOf<Input>, object>>, options: Options): Awaitable<Result>;
}

type Returned<Output> = Rows<RowOf<Output>> | Readonly<Record<string, Rows<RowOf<Output>>>>;

/** Gives the schema back as it is, with its literal types kept for `RowOf`. */
export function defineSchema<const Spec extends SchemaSpec>(schema: Spec): Spec {
  return schema;
}

/** A function for a `custom` transformation. A stage enforces its schemas, and `check` follows columns through it. */
export function defineTransformation<
  const Input extends Schema = string,
  const Output extends Schema = string,
  Options = Record<string, unknown>,
>(
  definition: Definition<Input, Options, NoInfer<Returned<Output>>> & {
    /** What each returned table must meet. */
    readonly output?: Output;
  },
): Definition<Input, Options, Returned<Output>>['run'] {
  const { input, output, batch } = definition;
  return Object.assign(definition.run.bind(definition), { input, output, batch });
}

/** A function for a `custom` validation. It is called only on a table that meets `input`. */
export function defineValidation<const Input extends Schema = string, Options = Record<string, unknown>>(
  definition: Definition<Input, Options, Verdicts>,
): Definition<Input, Options, Verdicts>['run'] {
  const { input, batch } = definition;
  return Object.assign(definition.run.bind(definition), { input, batch });
}
