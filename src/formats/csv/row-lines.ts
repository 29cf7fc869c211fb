import { NumberBuilder } from '../../frame/table/builder.js';
import type { RowBlock } from './row-block.js';

/** Each of `rows` is on that of `lines`. Any other row is on the line after the row before. */
export interface LineRuns {
  readonly rows: Float64Array;
  readonly lines: Float64Array;
  readonly rowCount: number;
}

/** The line of each row, kept only where it is not the line after the row before. */
export class RowLines {
  rowCount = 0;
  private nextLine = -1;
  private readonly rows = new NumberBuilder();
  private readonly lines = new NumberBuilder();

  take({ lines, rowCount }: RowBlock): void {
    for (let row = 0; row < rowCount; row++) {
      const line = lines[row] ?? 0;
      if (line !== this.nextLine) {
        this.rows.pushNumber(this.rowCount + row);
        this.lines.pushNumber(line);
      }
      this.nextLine = line + 1;
    }
    this.rowCount += rowCount;
  }

  /** The part's lines are counted from 0, which is `firstLine` here. */
  append({ rows, lines, rowCount }: LineRuns, firstLine: number): void {
    for (const row of rows) this.rows.pushNumber(this.rowCount + row);
    for (const line of lines) this.lines.pushNumber(firstLine + line);
    this.rowCount += rowCount;
    this.nextLine = -1;
  }

  runs(): LineRuns {
    return { rows: this.rows.numbers(), lines: this.lines.numbers(), rowCount: this.rowCount };
  }
}

export function lineFinder({ rows, lines }: LineRuns): (row: number) => number {
  return (row) => {
    let [low, high] = [0, rows.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((rows[middle] ?? 0) <= row) low = middle;
      else high = middle - 1;
    }
    return (lines[low] ?? 0) + row - (rows[low] ?? 0);
  };
}
