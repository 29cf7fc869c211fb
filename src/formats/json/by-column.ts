// The layouts in which pandas writes a label for each row.

import type { Log } from '../../log.js';
import { counted } from '../../messages.js';
import { checkColumnCount } from '../limits.js';
import { Kind, RawColumn, type RawTable } from '../raw-column.js';
import type { JsonStream } from './stream.js';
import { Token } from './tokens.js';

/** Reads `{"a": [1, 2]}` and `{"a": {"0": 1, "1": 2}}`. In the second, cells with one label are one row. */
export async function readColumns(stream: JsonStream, log: Log): Promise<RawTable> {
  const [names, columns]: [string[], RawColumn[]] = [[], []];
  const labels = new Labels(stream);
  let rowCount = 0;
  let firstOpener: number | undefined;
  for await (const name of stream.keys()) {
    checkColumnCount(stream.fileName, names.length + 1);
    const opener = stream.peek();
    firstOpener ??= opener === Token.openList ? Token.openList : Token.openObject;
    if (opener !== firstOpener)
      throw stream.error(`has no column under ${JSON.stringify(name)}`, 'check "orient"');
    const column = new RawColumn();
    await stream.eachItem(opener, (index) => {
      stream.cell(column, opener === Token.openList ? index : labels.readRow(index, names.length));
      return true;
    });
    if (opener === Token.openList && names.length > 0 && column.lastRow + 1 !== rowCount) {
      throw stream.error(
        `has ${counted(column.lastRow + 1, 'value')} in column "${name}", but ${rowCount} in "${names[0]}"`,
        'if the object is the only row, set "lines: true"; if one list holds the rows, name it in "record_path"',
      );
    }
    rowCount = opener === Token.openList ? column.lastRow + 1 : labels.all.length;
    names.push(name);
    columns.push(column);
  }
  return withIndex({ names, columns, rowCount }, labels.all, stream.fileName, log);
}

class Labels {
  readonly all: string[] = [];
  /** Needed only once a column has them in another order than the first. */
  private rows: Map<string, number> | undefined;

  /** The latest column that had a cell in each row. */
  private readonly filledBy: number[] = [];

  constructor(private readonly stream: JsonStream) {}

  /** Takes the label of the cell at `index` in a column, and gives its row. */
  readRow(index: number, column: number): number {
    const label = this.stream.key();
    const row = column === 0 ? this.all.push(label) - 1 : this.rowOf(label, index);
    if (this.filledBy[row] === column) throw this.stream.repeated(label);
    this.filledBy[row] = column;
    return row;
  }

  private rowOf(label: string, index: number): number {
    if (this.all[index] === label) return index;
    this.rows ??= new Map(this.all.map((known, row) => [known, row]));
    const row = this.rows.get(label) ?? this.all.push(label) - 1;
    this.rows.set(label, row);
    return row;
  }
}

/** As `withLabels`, but row numbers with gaps, which a filter in pandas leaves, are not data either. */
export function withIndex(table: RawTable, labels: readonly string[], fileName: string, log: Log): RawTable {
  if (areRowNumbers(labels) || !labels.every((label) => /^(?:0|[1-9]\d{0,8})$/.test(label))) {
    return withLabels(table, labels);
  }
  log.info(`${fileName}: pandas' unnamed index of row numbers is left out`);
  return table;
}

/** Puts the labels in a first column, named as `reset_index` names it, unless they only count the rows. */
export function withLabels(table: RawTable, labels: readonly string[]): RawTable {
  if (areRowNumbers(labels)) return table;
  const column = new RawColumn();
  for (const [row, label] of labels.entries()) column.add(row, Kind.untyped, label);
  let name = 'index';
  for (let level = 0; table.names.includes(name); level++) name = `level_${level}`;
  return { ...table, names: [name, ...table.names], columns: [column, ...table.columns], hasIndex: true };
}

function areRowNumbers(labels: readonly string[]): boolean {
  return labels.every((label, row) => label === String(row));
}
