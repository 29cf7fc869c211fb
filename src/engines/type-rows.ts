// The load options for rows that an engine holds, with the results of `applyOptions`. Only a batch is in memory at once.
import { asText } from '../formats/as-text.js';
import { asDecimals, doesNotFit } from '../formats/decimal-columns.js';
import type { ReadContext, TextReading } from '../formats/format.js';
import { convertColumn, rulesToConvert } from '../formats/load-options.js';
import { loadedColumns } from '../formats/loaded-columns.js';
import { indexFlag } from '../formats/loaded-index.js';
import type { Stack } from '../formats/stack/type-stack.js';
import { describesTimes, type TypingRules } from '../formats/typing/rules.js';
import { typedColumn } from '../frame/expression/resolve.js';
import { type DecimalType, type Field, isDecimal, isTemporal } from '../frame/expression/types.js';
import { project } from '../frame/lowering.js';
import type { Relation } from '../frame/relation.js';
import { type Column, emptyTable, fieldsOf, type Table, tableOf } from '../frame/table/table.js';
import type { Engine } from './engine.js';

export type RowsSource = Omit<Stack, 'untyped' | 'convention' | 'readings'>;

/** Values are converted batch by batch. Text whose type depends on all the rows is left to `typeStack`. */
export async function typeRows(
  engine: Engine,
  rows: Relation,
  source: RowsSource,
  context: ReadContext,
): Promise<Relation> {
  const { name: file, options } = source;
  const names = rows.fields.map(({ name }) => name);
  const readings = new Map<string, TextReading>();
  const byBatch = new Map<number, TypingRules>();
  // A value that was stored as a number has no original text for a schema to keep.
  const ofOptions = { ...context, textColumns: undefined };
  for (const loaded of loadedColumns(names, file, options, ofOptions)) {
    const field = rows.fields[loaded.position];
    if (!field || !loaded.isUsed) continue;
    const rules = rulesToConvert(field.name, options, loaded.rules);
    let { wanted } = rules;
    if (isTypedAsText(field, rules, context)) {
      readings.set(field.name, { rules, only: wanted ? undefined : 'time' });
      continue;
    }
    if (
      wanted &&
      wanted !== field.type &&
      isDecimal(wanted) &&
      !(await fitsDecimal(engine, rows, field, wanted, rules, source, context))
    )
      wanted = isDecimal(field.type) ? undefined : 'float';
    if (wanted || rules.naValues.length > 0) byBatch.set(loaded.position, { ...loaded.rules, wanted });
  }

  function converted(found: Column, position: number, firstRow: number): Column {
    const origin = { ...source, name: found.name, file, context, firstRow };
    const [rules, reading] = [byBatch.get(position), readings.get(found.name)];
    if (rules) return { ...convertColumn(found, options, rules, origin), ...indexFlag(found) };
    if (!reading || found.type === 'string') return found;
    const { vector } = convertColumn(found, options, { ...reading.rules, wanted: undefined }, origin);
    return { name: found.name, type: 'string', vector: asText(vector, found.type), ...indexFlag(found) };
  }
  const convert = ({ columns, rowCount }: Table, firstRow: number): Table =>
    tableOf(
      columns.map((found, position) => converted(found, position, firstRow)),
      rowCount,
    );
  async function* batches(): AsyncIterable<Table> {
    let firstRow = 0;
    for await (const batch of engine.batches(rows)) {
      yield convert(batch, firstRow);
      firstRow += batch.rowCount;
    }
  }

  const fields = fieldsOf(convert(emptyTable(rows.fields), 0));
  const valuesChange = fields.some(
    ({ type }, position) => type !== rows.fields[position]?.type || byBatch.get(position)?.naValues.length,
  );
  const ready = valuesChange ? await engine.gather(file, fields, batches()) : withFields(rows, fields);
  const stack = { ...source, untyped: new Set(readings.keys()), readings, convention: undefined };
  return engine.typeStack(ready, stack, ofOptions);
}

/** The same values, with more or less known about them. */
export function withFields(rows: Relation, fields: readonly Field[]): Relation {
  return { kind: 'project', input: rows, values: rows.fields.map(typedColumn), fields };
}

/** Whether `convertColumn` would look at all the values for their type, as it does for the format of dates. */
function isTypedAsText({ name, type, unparsed }: Field, rules: TypingRules, context: ReadContext): boolean {
  const { wanted } = rules;
  if (type !== 'string') return (wanted === 'time' || isTemporal(wanted ?? type)) && !isTemporal(type);
  if (wanted) return wanted !== 'string';
  return !unparsed && describesTimes(rules) && !context.textColumns?.(name);
}

/** Warns if it does not. */
async function fitsDecimal(
  engine: Engine,
  rows: Relation,
  field: Field,
  wanted: DecimalType,
  rules: TypingRules,
  { name: file, options }: RowsSource,
  context: ReadContext,
): Promise<boolean> {
  const { name, type } = field;
  for await (const { columns } of engine.batches(project(rows, [field]))) {
    const fits = (found: Column) =>
      asDecimals(
        convertColumn(found, options, { ...rules, wanted: undefined }, { name, file, context }).vector,
        type,
        wanted,
      );
    if (columns.every(fits)) continue;
    context.log.warn(doesNotFit(`${file}: column "${name}"`, wanted, isDecimal(type) ? type : 'float'));
    return false;
  }
  return true;
}
