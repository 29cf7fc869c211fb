// What reading Parquet and reading Arrow have in common: which columns to read, and their fields.

import { runError } from '../../errors.js';
import { columnHint } from '../../frame/column-errors.js';
import { type ColumnType, type DecimalType, type Field, MAX_DIGITS } from '../../frame/expression/types.js';
import { type Column, type Table, tableOf } from '../../frame/table/table.js';
import { MissingVector, NumberVector } from '../../frame/table/vector.js';
import { BinaryFile } from '../binary-file.js';
import { namesFromHeader } from '../column-names.js';
import { asDecimals, decimalTypeFor } from '../decimal-columns.js';
import type { FormatReader } from '../define-format.js';
import type { ReadContext } from '../format.js';
import { checkColumnCount, checkMemory } from '../limits.js';
import { loadedColumns } from '../loaded-columns.js';
import { indexFlag } from '../loaded-index.js';
import { addCategories } from './categories.js';
import { warnOfChange } from './changes.js';
import { defaultStoredType } from './choose-types.js';
import { type Collected, UnreadableColumn } from './collector.js';
import { columnTypeOf, conversionOf } from './conversion.js';
import type { ColumnarReadOptions } from './options.js';
import { type SourceColumn, withIndexFirst } from './pandas-metadata.js';
import {
  type FieldInFile,
  isScalar,
  type StoredType,
  storedTypeText,
  storedZoneOf,
  withZone,
} from './stored-type.js';

export interface ColumnarFile {
  readonly fields: readonly FieldInFile[];
  readonly pandasMetadata: string | undefined;
  /** The first whole groups of rows that hold at least `nrows`. */
  select(nrows: number): Promise<Selection>;
}

export interface Selection {
  readonly rowCount: number;
  /** The same rows in runs that fit in memory, where the format can give them so. */
  parts?(): Iterable<Selection>;
  /** Reads the fields at these indices. `guard` may wrap the work on each, to name the column in any error. */
  read(
    fieldIndices: readonly number[],
    guard: Guard,
    progress: (fraction: number) => void,
  ): Promise<Collected[]>;
}

type Guard = <Result>(fieldIndex: number, work: () => Result) => Result;

/** The least that a value takes while it is read. */
const BYTES_PER_CELL = 8;

export function columnarReader(
  kind: 'parquet' | 'arrow',
  open: (input: BinaryFile) => Promise<ColumnarFile>,
): FormatReader<ColumnarReadOptions> {
  return {
    peek: (file, options, context) =>
      BinaryFile.reading(file, kind, async (input) =>
        (await columnsOf(await open(input), file.name, options, context)).map(peekedField),
      ),
    read: (file, options, context) =>
      BinaryFile.reading(file, kind, async (input) => ({
        table: await readColumns(await open(input), file.name, options, context),
      })),
  };
}

function peekedField(column: FieldInFile): Field {
  const { name, stored } = column;
  const decimal = stored.kind === 'decimal' && stored.precision <= MAX_DIGITS && decimalTypeOf(stored);
  if (decimal) return fieldOf(column, decimal);
  return conversionOf(stored)?.mayBeText ? { name, type: 'unknown' } : fieldOf(column, columnTypeOf(stored));
}

/** A decimal with no places is an integer. */
function decimalTypeOf(stored: StoredType): DecimalType | undefined {
  return stored.kind === 'decimal' && stored.scale > 0
    ? decimalTypeFor(stored.precision, stored.scale)
    : undefined;
}

/** Decimals are collected as floats, or as text if one is too long, and stay so inside lists and structs. */
export function withDecimals(found: Collected, stored: StoredType): Collected {
  const type = decimalTypeOf(stored);
  const vector = type && asDecimals(found.vector, found.type, type);
  if (!type || !vector) return found;
  return { ...found, type, vector, entries: found.entries && asDecimals(found.entries, found.type, type) };
}

export function unreadableColumn(name: string, fileName: string, holds: string): Error {
  return runError(`cannot read column "${name}" of "${fileName}": it holds ${holds}`, {
    hint: 'load only the other columns, with "usecols", or store this one as text',
  });
}

export async function readColumns(
  file: ColumnarFile,
  fileName: string,
  options: ColumnarReadOptions,
  context: ReadContext,
): Promise<Table> {
  const reading = await Reading.of(file, fileName, options, context);
  const selection = await reading.select();
  const values = await reading.collect(selection, undefined, reading.progress);
  for (const [index, { stored }] of reading.used) {
    const collected = values.get(index);
    if (collected) values.set(index, withDecimals(collected, stored));
  }
  reading.explain(values);
  return reading.tableOf(values, selection.rowCount);
}

/** By the index of their field in the file. */
type Values = Map<number, Collected>;

/** The steps of reading a file, whole or in parts. */
export class Reading {
  /** The columns that the stage uses, by the index of their field in the file. */
  readonly used = new Map<number, SourceColumn>();

  private constructor(
    private readonly file: ColumnarFile,
    private readonly fileName: string,
    private readonly options: ColumnarReadOptions,
    private readonly context: ReadContext,
    private readonly columns: readonly SourceColumn[],
  ) {
    const names = columns.map(({ name }) => name);
    for (const { position, isUsed } of loadedColumns(names, fileName, options, context)) {
      const column = columns[position];
      if (isUsed && typeof column?.source === 'number') this.used.set(column.source, column);
    }
  }

  static async of(file: ColumnarFile, fileName: string, options: ColumnarReadOptions, context: ReadContext) {
    return new Reading(file, fileName, options, context, await columnsOf(file, fileName, options, context));
  }

  select(): Promise<Selection> {
    // Categories are stored with the rows, so even "nrows: 0" needs the first group.
    const fewestRows = this.columns.some(({ annotations }) => annotations?.indexType) ? 1 : 0;
    return this.file.select(Math.max(this.options.nrows ?? Infinity, fewestRows));
  }

  readonly progress = (fraction: number): void =>
    this.context.log.progress(`reading ${this.fileName}`, fraction);

  async collect(
    { rowCount, read }: Selection,
    indices = [...this.used.keys()],
    progress: (fraction: number) => void = () => {},
  ): Promise<Values> {
    checkMemory(this.fileName, rowCount * indices.length * BYTES_PER_CELL);
    const values = await read(indices, this.guard, progress);
    return new Map(values.map((collected, at) => [indices[at] ?? -1, collected]));
  }

  /** Tells how the values differ from those that are stored. */
  explain(values: Values): void {
    const { fileName, options, context } = this;
    for (const { name, stored, source, hasInnerAnnotations } of this.columns) {
      const found = typeof source === 'number' ? values.get(source) : undefined;
      if (!found || found.type === 'empty') continue;
      if (!(options.truncate_times && stored.kind === 'timestamp'))
        explain(`column "${name}" of "${fileName}"`, stored, found.type, context);
      for (const change of new Set(found.changes)) warnOfChange(change, name, fileName, context.log);
      if (hasInnerAnnotations) warnOfChange('innerType', name, fileName, context.log);
    }
  }

  tableOf(values: Values, rowCount: number, firstRow = 0): Table {
    const columnOf = (column: SourceColumn): Column => {
      const { name, source, annotations, isOrdered = false } = column;
      if (typeof source !== 'number') {
        const counts = new Float64Array(rowCount).map(
          (_, row) => source.start + (firstRow + row) * source.step,
        );
        return { name, type: 'integer', vector: new NumberVector(counts) };
      }
      const found = values.get(source);
      if (!found || found.type === 'empty')
        return { name, type: 'empty', vector: new MissingVector(rowCount) };
      const categories = annotations?.indexType &&
        found.entries && [...addCategories(new Set(), found.entries)];
      return {
        ...fieldOf(column, found.type),
        ...(categories && { categories: { values: categories, isOrdered } }),
        vector: found.vector,
      };
    };
    return tableOf(
      this.columns.map((column) => ({ ...columnOf(column), ...indexFlag(column) })),
      rowCount,
    );
  }

  private readonly guard: Guard = (fieldIndex, work) => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof UnreadableColumn)) throw error;
      throw unreadableColumn(this.file.fields[fieldIndex]?.name ?? '', this.fileName, error.message);
    }
  };
}

async function columnsOf(
  file: ColumnarFile,
  fileName: string,
  options: ColumnarReadOptions,
  { log, isPart }: ReadContext,
) {
  checkColumnCount(fileName, file.fields.length);
  const all = withIndexFirst(file.fields, file.pandasMetadata, fileName, log);
  const stored = isPart ? await withoutLostIndex(all, file) : all;
  const written = stored.map(({ name }) => name);
  const names = new Set(written).size === written.length ? written : namesFromHeader(written, fileName, log);
  const columns = stored.map((column, position) => ({ ...column, name: names[position] ?? column.name }));
  if (!options.columns) return columns;
  return [...new Set(options.columns)].flatMap((name) => {
    const column = columns[names.indexOf(name)];
    if (column || isPart) return column ?? [];
    throw runError(`"columns" names column "${name}", which is not in "${fileName}"`, {
      hint: columnHint(name, names),
      at: ['columns'],
    });
  });
}

/** pandas stores a range of numbers as its ends, and gives each partition those of the whole table. */
async function withoutLostIndex(
  columns: readonly SourceColumn[],
  file: ColumnarFile,
): Promise<readonly SourceColumn[]> {
  const range = columns.map(({ source }) => source).find((source) => typeof source !== 'number');
  if (!range) return columns;
  const { rowCount } = await file.select(Infinity);
  const fits = Math.ceil((range.stop - range.start) / range.step) === rowCount;
  return fits ? columns : columns.filter(({ source }) => source !== range);
}

function fieldOf({ name, stored, annotations }: FieldInFile, type: ColumnType): Field {
  // The zone of an instant belongs to its type, where steps can change it.
  const zone = type === 'instant' ? storedZoneOf(stored) : undefined;
  const storedAs = storedTypeText(zone ? withZone(stored, undefined) : stored);
  const isDefault = isScalar(stored) && storedAs === storedTypeText(defaultStoredType(type));
  return {
    name,
    type,
    ...(zone && { parameters: { zone } }),
    ...(!isDefault && { storedAs }),
    ...(type === 'date' && { inPandas: 'objects' }),
    ...(annotations && { annotations }),
  };
}

function explain(column: string, stored: StoredType, type: ColumnType, { log }: ReadContext): void {
  if (type === 'string' && type !== columnTypeOf(stored)) {
    const isTime = stored.kind === 'timestamp';
    log.warn({
      message: `${column} is read as text, because a ${isTime ? 'datetime' : 'number'} cannot hold every digit of its ${storedTypeText(stored)} values`,
      hint: isTime
        ? 'a datetime holds microseconds; set "truncate_times: true" under "load" to round them down'
        : 'to compute with it, accept the rounding: give it the "dtype" float',
    });
  } else if (stored.kind === 'duration') log.info(`${column} holds durations, which are read as seconds`);
}
