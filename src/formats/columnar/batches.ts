// A file's rows a part at a time, with the types, categories and warnings that it has when it is read whole.
import type { Cell, ColumnType } from '../../frame/expression/types.js';
import { TextBuilder, vectorOf } from '../../frame/table/builder.js';
import { fieldsOf, type Table, takeRows } from '../../frame/table/table.js';
import { MissingVector, rowRange, type Vector } from '../../frame/table/vector.js';
import type { FileStream } from '../format.js';
import { addCategories } from './categories.js';
import type { Change } from './changes.js';
import type { Collected } from './collector.js';
import { columnTypeOf, conversionOf } from './conversion.js';
import { type Reading, type Selection, withDecimals } from './reader.js';
import type { StoredType } from './stored-type.js';

/** What the values of one field have been so far. */
class Survey {
  private becomesText = false;
  private decimal: ColumnType | undefined;
  private outgrowsDecimal = false;
  private readonly changes = new Set<Change>();
  private readonly categories = new Set<Cell>();

  constructor(
    private readonly stored: StoredType,
    private readonly isCategorical: boolean,
  ) {}

  /** Whether a value may decide the type, as one with nanoseconds does. */
  get needsRows(): boolean {
    const { kind } = this.stored;
    return kind !== 'float' && kind !== 'time' && conversionOf(this.stored)?.toCell !== undefined;
  }

  add(collected: Collected): void {
    this.becomesText ||= collected.type !== columnTypeOf(this.stored);
    const { type } = withDecimals(collected, this.stored);
    if (type === collected.type) this.outgrowsDecimal = true;
    else this.decimal = type;
  }

  get type(): ColumnType {
    if (this.decimal && !this.outgrowsDecimal) return this.decimal;
    return this.becomesText ? 'string' : columnTypeOf(this.stored);
  }

  /** A part's values in the type of them all. */
  conformed(collected: Collected): Collected {
    const { type, stored } = this;
    const asText = () => ({
      ...collected,
      type,
      vector: textOf(collected.vector, stored),
      entries: collected.entries && textOf(collected.entries, stored),
    });
    const found =
      type === collected.type ? collected : type === 'string' ? asText() : withDecimals(collected, stored);
    for (const change of found.changes) this.changes.add(change);
    if (this.isCategorical && found.entries) addCategories(this.categories, found.entries);
    return found;
  }

  /** With no rows. */
  get summary(): Collected {
    const { type } = this;
    const entries = vectorOf(type, [...this.categories]);
    return { type, vector: new MissingVector(0), changes: [...this.changes], entries };
  }
}

/** As a `Collector` respells the values before one that does not fit. */
function textOf(vector: Vector, stored: StoredType): Vector {
  const conversion = conversionOf(stored);
  const builder = new TextBuilder(vector.length);
  for (let row = 0; row < vector.length; row++) {
    const cell = vector.get(row);
    const number = cell === null ? undefined : conversion?.toStored(cell);
    builder.push(number === undefined ? null : (conversion?.toText(number) ?? null));
  }
  return builder.finish();
}

export async function streamParts(
  reading: Reading,
  parts: readonly Selection[],
  nrows: number,
): Promise<FileStream> {
  const surveys = new Map(
    [...reading.used].map(([index, { stored, annotations }]) => [
      index,
      new Survey(stored, annotations?.indexType !== undefined),
    ]),
  );
  const undecided = [...surveys].flatMap(([index, { needsRows }]) => (needsRows ? index : []));
  for (const part of undecided.length > 0 ? parts : [])
    for (const [index, collected] of await reading.collect(part, undecided))
      surveys.get(index)?.add(collected);

  const summaries = () => new Map([...surveys].map(([index, { summary }]) => [index, summary]));
  const fields = fieldsOf(reading.tableOf(summaries(), 0));
  async function* batches(): AsyncIterable<Table> {
    let firstRow = 0;
    for (const [nth, part] of parts.entries()) {
      const values = await reading.collect(part);
      for (const [index, collected] of values)
        values.set(index, surveys.get(index)?.conformed(collected) ?? collected);
      const table = reading.tableOf(values, part.rowCount, firstRow);
      const wanted = Math.max(0, nrows - firstRow);
      yield wanted < part.rowCount ? takeRows(table, rowRange(0, wanted)) : table;
      firstRow += part.rowCount;
      reading.progress((nth + 1) / parts.length);
    }
  }
  return {
    fields,
    batches: batches(),
    finalFields() {
      reading.explain(summaries());
      return fieldsOf(reading.tableOf(summaries(), 0));
    },
  };
}
