// What users' code gives back, as one of our tables.

import type { ColumnTable } from 'arquero';
import { runError } from '../../errors.js';
import { castCell } from '../../frame/expression/cast.js';
import { hasOwnOrder } from '../../frame/expression/categories.js';
import { commonType, fullType, isDecimal, isNested, isTemporal } from '../../frame/expression/types.js';
import { ancestryOf } from '../../frame/lineage.js';
import { type Column, columnOf, type Table, tableOf } from '../../frame/table/table.js';
import { columnFromValues } from '../../frame/table/values.js';
import { cellsOf, rowRange, type Vector } from '../../frame/table/vector.js';
import { counted } from '../../messages.js';
import { isMapping } from '../../yaml/option.js';
import { ColumnView } from './column-view.js';
import { isArqueroTable, kindOf } from './kinds.js';
import { withDecimals } from './returned-decimals.js';
import { rowTagOf, viewsOf } from './view-table.js';

/** The most that a JavaScript Set holds. */
const MAX_SET_SIZE = 2 ** 24;

interface Returned {
  readonly table: Table;
  readonly origins: Vector | undefined;
}

/** `given` is the table that the code started from, if there was one, and `others` are the rest that it was handed. */
export function fromResult(
  result: ColumnTable | readonly unknown[],
  given?: ColumnTable,
  others: readonly ColumnTable[] = [],
): Returned {
  const handed = [...(given ? [given] : []), ...others].flatMap(viewsOf).map((view) => view.column);
  const decimals = handed.filter(({ type }) => isDecimal(type));
  return isArqueroTable(result) ? fromArquero(result, decimals, given) : fromRows(result, decimals, given);
}

function fromArquero(result: ColumnTable, decimals: readonly Column[], given?: ColumnTable): Returned {
  const rows = result.isFiltered() || result.isOrdered() ? Int32Array.from(result.indices()) : undefined;
  const taken = (vector: Vector): Vector => (rows ? vector.take(rows) : vector);
  const columns = result.columnNames().map((name): Column => {
    const values = result.column(name);
    // Where there are no groups at all, arquero's rollup still computes one value.
    const isEmptyRollup = result.totalRows() === 0 && values?.length === 1;
    if ((values?.length !== result.totalRows() && !isEmptyRollup) || typeof values.at !== 'function') {
      throw runError(
        `column "${name}" of the returned table does not have ${counted(result.totalRows(), 'value')}`,
        {
          hint: 'make every column an array of the same length',
        },
      );
    }
    if (values instanceof ColumnView) {
      const { column } = values;
      const lineage = column.name === name ? {} : { madeFrom: ancestryOf(column) };
      return { ...column, ...lineage, name, vector: taken(column.vector) };
    }
    const valueAt = rows ? (row: number) => values.at(rows[row] ?? 0) : (row: number) => values.at(row);
    return withDecimals(newColumn(name, result.numRows(), valueAt, viewIn(given, name)?.column), decimals);
  });
  const origins = viewsOf(result)[0]?.source.origins;
  return { table: tableOf(columns, result.numRows()), origins: origins && taken(origins) };
}

function fromRows(rows: readonly unknown[], decimals: readonly Column[], given?: ColumnTable): Returned {
  const [first] = rows;
  const tagged = isMapping(first) ? rowTagOf(first) : undefined;
  const { values, sources } = transpose(rows, tagged?.tag);
  const parent = tagged?.table ?? given;
  // Rows that were made anew may still hold a column as it was.
  const guesses = tagged ? sources : rowRange(0, parent?.totalRows() === rows.length ? rows.length : 0);
  const columns = [...values].map(([name, cells]): Column => {
    const view = viewIn(parent, name);
    if (view && guesses.length > 0 && view.holds(cells, guesses))
      return { ...view.column, name, vector: view.column.vector.take(guesses) };
    return withDecimals(
      newColumn(name, rows.length, (row) => cells[row], view?.column),
      decimals,
    );
  });
  const origins = tagged && viewsOf(tagged.table)[0]?.source.origins?.take(sources);
  return { table: tableOf(inOrderOf(parent, columns), rows.length), origins };
}

function viewIn(table: ColumnTable | undefined, name: string): ColumnView | undefined {
  const column = table?.column(name);
  return column instanceof ColumnView ? column : undefined;
}

function transpose(rows: readonly unknown[], tag: symbol | undefined) {
  const values = new Map<string, unknown[]>();
  const sources = new Int32Array(rows.length).fill(-1);
  // Most rows have the keys of the row before, which spares a look-up for each cell.
  const lastNames: string[] = [];
  const lastColumns: unknown[][] = [];
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (!isRow(row)) {
      throw runError(`row ${index + 1} of the returned array is ${kindOf(row)}`, {
        hint:
          row instanceof Promise
            ? 'return Promise.all(rows)'
            : 'a row is an object, such as {id: 1, age: 34}',
      });
    }
    let position = 0;
    for (const name in row) {
      let cells = lastColumns[position];
      if (!cells || lastNames[position] !== name) {
        cells = values.get(name) ?? new Array(rows.length);
        values.set(name, cells);
        lastNames[position] = name;
        lastColumns[position] = cells;
      }
      cells[index] = row[name];
      position++;
    }
    const source = tag && row[tag];
    if (typeof source === 'number') sources[index] = source;
  }
  return { values, sources };
}

function isRow(value: unknown): value is Readonly<Record<string | symbol, unknown>> {
  if (!isMapping(value)) return false;
  return value.constructor === Object || Object.prototype.toString.call(value) === '[object Object]';
}

/** An object moves keys such as "2024" to its front. This puts them back among the columns that they came with. */
function inOrderOf(parent: ColumnTable | undefined, columns: Column[]): Column[] {
  const isMoved = ({ name }: Column): boolean => /^(?:0|[1-9]\d*)$/.test(name);
  if (!parent || !columns.some(isMoved)) return columns;
  const positionOf = ({ name }: Column): number => parent.columnIndex(name);
  const ordered = columns.filter((column) => !isMoved(column));
  for (const column of columns.filter(isMoved)) {
    const position = positionOf(column);
    const earlier = ordered.findLastIndex((other) => positionOf(other) >= 0 && positionOf(other) < position);
    ordered.splice(position < 0 ? ordered.length : earlier + 1, 0, column);
  }
  return ordered;
}

/** The column with all that was known of it, such as its type in the file, if it has no value that it had not. */
function asBefore({ type, vector }: Column, before: Column): Column | undefined {
  const { unparsed, storedAs, annotations, categories } = before;
  if (!(unparsed || storedAs || annotations || categories) || commonType(type, before.type) !== before.type)
    return undefined;
  // A writer tests whether nested values still fit their type.
  if (isNested(type)) return { ...before, vector };
  if (!categories && before.vector.length >= MAX_SET_SIZE) return undefined;
  const known = new Set(categories?.values ?? cellsOf(before.vector)).add(null);
  const cells = cellsOf(vector).map((cell) => castCell(cell, type, before.type));
  return cells.every((cell) => known.has(cell)) ? columnOf(before, cells) : undefined;
}

/** Typed from its values, and from what they cannot tell about the column that had this name before. */
function newColumn(name: string, length: number, valueAt: (row: number) => unknown, before?: Column): Column {
  const column = columnFromValues(name, length, valueAt, before?.type);
  const { type, vector } = column;
  const same = before && asBefore(column, before);
  if (same) return same;
  if (before && hasOwnOrder(before) && type === before.type) return { ...column, lostOrder: true };
  const wider = (before && isTemporal(type) && commonType(type, before.type)) || type;
  // A Date that was made anew has no zone of its own.
  const parameters = wider === 'instant' ? (column.parameters ?? before?.parameters) : undefined;
  if (wider === type) return parameters ? { ...column, parameters } : column;
  return columnOf(
    { name, ...fullType({ type: wider, parameters }) },
    cellsOf(vector).map((cell) => castCell(cell, type, wider)),
  );
}
