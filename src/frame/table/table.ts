import type { Cell, Field } from '../expression/types.js';
import { vectorOf } from './builder.js';
import { compacted, MissingVector, sliceOf, type Vector } from './vector.js';

export interface Column extends Field {
  readonly vector: Vector;
}

/** Rows held in memory, column by column. Names are distinct. */
export interface Table {
  readonly columns: readonly Column[];
  readonly rowCount: number;
}

export function columnOf(field: Field, cells: readonly Cell[]): Column {
  return { ...field, vector: vectorOf(field.type, cells) };
}

export function tableOf(columns: readonly Column[], rowCount = columns[0]?.vector.length ?? 0): Table {
  return { columns, rowCount };
}

export function emptyTable(fields: readonly Field[]): Table {
  return tableOf(fields.map((field) => ({ ...field, vector: new MissingVector(0) })));
}

/** The fields alone, so that holding them does not keep the rows alive. */
export function fieldsOf(table: Table): Field[] {
  return table.columns.map(({ vector: _, ...field }) => field);
}

export function vectorNamed(table: Table, name: string): Vector {
  const column = table.columns.find((candidate) => candidate.name === name);
  if (!column) throw new Error(`no column "${name}"`);
  return column.vector;
}

export function takeRows(table: Table, rows: Int32Array): Table {
  return tableOf(
    table.columns.map((column) => ({ ...column, vector: column.vector.take(rows) })),
    rows.length,
  );
}

export function compactedTable({ columns, rowCount }: Table): Table {
  return tableOf(
    columns.map((column) => ({ ...column, vector: compacted(column.vector) })),
    rowCount,
  );
}

export function* batchesOf(table: Table, size: number): Generator<Table> {
  for (let start = 0; start < table.rowCount; start += size) {
    const end = Math.min(table.rowCount, start + size);
    yield tableOf(
      table.columns.map((column) => ({ ...column, vector: sliceOf(column.vector, start, end) })),
      end - start,
    );
  }
}
