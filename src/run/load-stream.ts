// Makes a table of rows that arrive in batches, with the load options applied, on any engine.
import type { Engine } from '../engines/engine.js';
import { typeRows } from '../engines/type-rows.js';
import type { ReadContext, RowStream } from '../formats/format.js';
import { type LoadedColumn, loadedColumns } from '../formats/loaded-columns.js';
import { withLoadedIndex } from '../formats/loaded-index.js';
import type { LoadOptions } from '../formats/shared-options.js';
import { cast, column } from '../frame/expression/tree.js';
import type { Field } from '../frame/expression/types.js';
import { Frame } from '../frame/frame.js';
import type { Origins } from '../frame/origins.js';
import type { Relation } from '../frame/relation.js';

interface StreamedTable {
  readonly key: string;
  /** Stands for it in messages and reports. */
  readonly name: string;
  readonly options: LoadOptions;
  /** Hands the rows to `use`, and frees what it holds when that ends. */
  read(use: (rows: RowStream) => Promise<Relation>): Promise<Relation>;
}

export async function loadStream(
  engine: Engine,
  origins: Origins,
  { key, name, options, read }: StreamedTable,
  given: ReadContext,
): Promise<Frame> {
  // A value that was stored as a number has no original text for a schema to keep.
  const context = { ...given, textColumns: undefined };
  const loadedOf = (fields: readonly Field[]) => {
    const loaded = loadedColumns(
      fields.map((field) => field.name),
      name,
      options,
      context,
    );
    return new Map(loaded.map((each) => [each.position, each]));
  };
  const rows = await read(async (stream) => {
    const frame = new Frame(engine, await engine.gather(name, stream.fields, stream.batches), key);
    return withFinalTypes(frame, stream.finalFields?.() ?? [], loadedOf(stream.fields));
  });
  const findLines = async (numbers: readonly number[]) => numbers.map(() => undefined);
  const source = { name, options, fileOf: () => name, lineOf: () => undefined, findLines };
  // Text stays text unless an option names its column.
  const typed = await typeRows(engine, rows, source, { ...context, textColumns: () => true });
  const frame = new Frame(engine, typed, key);
  return withLoadedIndex(frame.withOrigins(origins.add(name, findLines)), options).materialise();
}

/** Text that an option is to convert stays as it came, with all its digits. */
async function withFinalTypes(
  frame: Frame,
  fields: readonly Field[],
  loaded: ReadonlyMap<number, LoadedColumn>,
): Promise<Relation> {
  const late = fields.filter(
    ({ name, type }, position) => type !== frame.field(name).type && !loaded.get(position)?.rules.wanted,
  );
  if (late.length === 0) return frame.relation;
  return (await frame.derive(late.map(({ name, type }) => [name, cast(column(name), type)])).materialise())
    .relation;
}
