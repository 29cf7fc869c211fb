import { NO_ROOM } from '../../frame/table/room.js';
import type { Column } from '../../frame/table/table.js';
import type { ColumnOrigin } from '../typing/explain.js';
import type { TypingRules } from '../typing/rules.js';
import { ColumnCollector, type ColumnPart, type Storage } from './column-collector.js';
import type { RowBlock } from './row-block.js';
import { type LineRuns, RowLines } from './row-lines.js';

export interface WantedColumn {
  readonly position: number;
  readonly rules: TypingRules;
  /** Set for a part of a file, to be as the whole has it. */
  readonly storage?: Storage;
}

/** Rows as plain data, for another thread. */
export interface TablePart {
  readonly columns: readonly ColumnPart[];
  readonly lines: LineRuns;
}

/** Gathers some columns of a file or of a part of it, and the lines of the rows. */
export class TableCollector {
  readonly lines = new RowLines();
  private started: ColumnCollector[] | undefined;

  /** `expectedBytes` saves growing, and need not be right. */
  constructor(
    private readonly wanted: readonly WantedColumn[],
    private readonly expectedBytes: number,
    private readonly maxRows = Infinity,
    private readonly room = NO_ROOM,
  ) {}

  take(block: RowBlock): void {
    for (const collector of this.collectors(block)) collector.take(block);
    this.lines.take(block);
  }

  /** The columns that a part should have, to be appended here. Undefined until some rows have shown it. */
  columnsForPart(): WantedColumn[] | undefined {
    const { started } = this;
    return started && this.wanted.map((column, index) => ({ ...column, storage: started[index]?.storage }));
  }

  asPart(): TablePart {
    return { columns: this.collectors().map((collector) => collector.asPart()), lines: this.lines.runs() };
  }

  /** False if a column has turned to text since `columnsForPart`. */
  canAppend({ columns }: TablePart): boolean {
    return columns.every((column, index) => this.started?.[index]?.canAppend(column));
  }

  append({ columns, lines }: TablePart, firstLine: number): void {
    for (const [index, column] of columns.entries()) this.started?.[index]?.append(column);
    this.lines.append(lines, firstLine);
  }

  /** Each collector is released as soon as it is done, with the text that it holds. */
  finishNext(origin: ColumnOrigin): Promise<Column> | undefined {
    return this.collectors().shift()?.finish(origin);
  }

  private collectors(first?: RowBlock): ColumnCollector[] {
    if (this.started) return this.started;
    const rows = first ? Math.min(this.maxRows, expectedRows(this.expectedBytes, first)) : 0;
    this.started = this.wanted.map(
      ({ position, rules, storage }) => new ColumnCollector(position, rules, rows, storage, this.room),
    );
    return this.started;
  }
}

/** Overestimates, because memory that is never written costs nothing. */
function expectedRows(expectedBytes: number, { bounds, width, rowCount }: RowBlock): number {
  let bytes = width * rowCount;
  for (let at = 0; at < 2 * width * rowCount; at += 2) bytes += (bounds[at + 1] ?? 0) - (bounds[at] ?? 0);
  return Math.min(Math.ceil((1.1 * expectedBytes * rowCount) / bytes), Math.ceil(2 ** 28 / width));
}
