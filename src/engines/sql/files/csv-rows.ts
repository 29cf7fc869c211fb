// The passes that our own parser makes over a CSV file, all in bounded memory.
import type { CsvLayout } from '../../../formats/csv/layout.js';
import { rowBlocks } from '../../../formats/csv/rows.js';
import { canScan } from '../../../formats/csv/scanner.js';
import { TextCollector } from '../../../formats/csv/text-collector.js';
import { Byte } from '../../../formats/text/byte.js';
import { fromLine } from '../../../formats/text/lines.js';
import type { TextFile } from '../../../formats/text/text-file.js';
import { type Table, tableOf } from '../../../frame/table/table.js';
import { type Log, silentLog } from '../../../log.js';
import { countRegularRows, type Expected, type RegularRows } from './row-pattern.js';

export class CsvRows {
  constructor(
    readonly source: TextFile,
    readonly layout: CsvLayout,
  ) {}

  /** Whether a database's parser has options for this layout. */
  get isRegular(): boolean {
    const { layout } = this;
    const skipsLines = layout.skippedLines.length > 0 || layout.footerLines > 0 || layout.dataLine > 2;
    const keepsAll =
      layout.maxRows === Infinity && layout.onBadLines === 'error' && layout.keepsEmptyRows === 'none';
    return (
      !this.source.file.member &&
      canScan(layout) &&
      /^[,;|\t]$/.test(layout.sep) &&
      !skipsLines &&
      keepsAll &&
      layout.names.length > 1 &&
      this.isUtf8
    );
  }

  private get isUtf8(): boolean {
    return (this.source.encoding ?? 'utf-8') === 'utf-8';
  }

  /** The fields at `positions` as text. There is at least one batch. */
  async *texts(positions: readonly number[], batchRows: number, log = silentLog): AsyncGenerator<Table> {
    const start = () => positions.map((position) => new TextCollector(position));
    let [collectors, rowCount] = [start(), 0];
    const finish = (): Table =>
      tableOf(
        collectors.map((collector, at) => ({
          name: `field${positions[at]}`,
          type: 'string',
          vector: collector.finish(),
        })),
        rowCount,
      );
    for await (const block of rowBlocks(this.source, this.layout, log)) {
      for (const collector of collectors) collector.take(block);
      rowCount += block.rowCount;
      if (rowCount < batchRows) continue;
      yield finish();
      [collectors, rowCount] = [start(), 0];
    }
    yield finish();
  }

  /** Undefined unless a database is sure to read the rows as our parser does. See `countRegularRows`. */
  async countRegular(expected: Expected, log: Log): Promise<RegularRows | undefined> {
    const chunks = this.source.chunks({ ...silentLog, progress: (...args) => log.progress(...args) });
    const rows = await countRegularRows(fromLine(chunks, this.layout.dataLine), this.layout, expected);
    return this.isUtf8 ? rows : undefined;
  }

  /**
   * Judges the file as the default engine does, with its errors. Gives the number of rows, or undefined where DuckDB
   * would read one of the fields at `positions` in another way.
   */
  async validate(positions: readonly number[]): Promise<number | undefined> {
    const quote = this.layout.quote?.charCodeAt(0);
    let rows = 0;
    let isMisread = false;
    for await (const { bytes, bounds, width, rowCount } of rowBlocks(this.source, this.layout, silentLog)) {
      rows += rowCount;
      for (const position of positions) {
        for (let at = 2 * position; at < 2 * width * rowCount; at += 2 * width) {
          let next = bounds[at] ?? 0;
          if (bytes[next] !== Byte.space) continue;
          while (bytes[next] === Byte.space) next++;
          isMisread ||= bytes[next] === quote && next < (bounds[at + 1] ?? 0);
        }
      }
    }
    return isMisread || !this.isUtf8 ? undefined : rows;
  }

  /** Reads only as far as the last of the rows. */
  readonly findLines = async (rows: readonly number[]): Promise<(number | undefined)[]> => {
    const wanted = Float64Array.from(new Set(rows)).sort();
    const lineOf = new Map<number, number | undefined>();
    if (wanted.length === 0) return [];
    for await (const { firstRow, rowCount, lines } of rowBlocks(this.source, this.layout, silentLog)) {
      for (
        let row = wanted[lineOf.size];
        row !== undefined && row < firstRow + rowCount;
        row = wanted[lineOf.size]
      )
        lineOf.set(row, lines[row - firstRow]);
      if (lineOf.size === wanted.length) break;
    }
    return rows.map((row) => lineOf.get(row));
  };
}
