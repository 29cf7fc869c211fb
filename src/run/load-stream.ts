// Makes a table of rows that arrive in batches, with the load options applied, on any engine.
import type { Engine } from '../engines/engine.js';
import { asText } from '../formats/as-text.js';
import type { ReadContext, RowStream } from '../formats/format.js';
import { convertColumn } from '../formats/load-options.js';
import { type LoadedColumn, loadedColumns } from '../formats/loaded-columns.js';
import { withLoadedIndex } from '../formats/loaded-index.js';
import type { LoadOptions } from '../formats/shared-options.js';
import { cast, column } from '../frame/expression/tree.js';
import { type Field, isDecimal, isTemporal } from '../frame/expression/types.js';
import { Frame } from '../frame/frame.js';
import type { Origins } from '../frame/origins.js';
import type { Relation } from '../frame/relation.js';
import { type Column, emptyTable, fieldsOf, type Table, tableOf } from '../frame/table/table.js';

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
  let rows = await read(async (stream) => {
    const frame = new Frame(engine, await engine.gather(name, stream.fields, stream.batches), key);
    return withFinalTypes(frame, stream.finalFields?.() ?? [], loadedOf(stream.fields));
  });
  const loaded = loadedOf(rows.fields);
  const untyped = new Set(
    rows.fields
      .filter((field, position) => isTypedAsText(field, loaded.get(position)))
      .map((field) => field.name),
  );
  const fileOf = () => name;
  function converted(found: Column, position: number): Column {
    const { name: own, type, vector } = found;
    const rules = loaded.get(position)?.rules;
    if (untyped.has(own)) return { name: own, type: 'string', vector: asText(vector, type) };
    if (!rules || (!rules.wanted && rules.naValues.length === 0)) return found;
    // With no type asked for, text is not tried as dates: another batch might then differ.
    const plain = rules.wanted
      ? rules
      : { ...rules, dateFormat: undefined, dayfirst: undefined, truncatesTimes: false };
    return convertColumn(found, options, plain, { name: own, file: name, context, fileOf });
  }
  const changes = ([position, { rules }]: [number, LoadedColumn]) =>
    rules.naValues.length > 0 || (rules.wanted && rows.fields[position]?.type !== 'string');
  if ([...loaded].some(changes)) {
    const convert = ({ columns, rowCount }: Table) => tableOf(columns.map(converted), rowCount);
    rows = await engine.gather(
      name,
      fieldsOf(convert(emptyTable(rows.fields))),
      mapped(engine.batches(rows), convert),
    );
  }
  const findLines = async (numbers: readonly number[]) => numbers.map(() => undefined);
  const stack = { name, options, untyped, convention: undefined, fileOf, lineOf: () => undefined, findLines };
  const frame = new Frame(engine, await engine.typeStack(rows, stack, context), key);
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

/** Whether the type that is asked for depends on all the values, as the format of dates does. The engine finds it. */
function isTypedAsText({ type }: Field, loaded: LoadedColumn | undefined): boolean {
  const wanted = loaded?.rules.wanted;
  if (wanted === undefined || wanted === type || wanted === 'string') return false;
  return (
    type === 'string' || isDecimal(wanted) || ((wanted === 'time' || isTemporal(wanted)) && !isTemporal(type))
  );
}

async function* mapped(batches: AsyncIterable<Table>, change: (batch: Table) => Table): AsyncIterable<Table> {
  for await (const batch of batches) yield change(batch);
}
