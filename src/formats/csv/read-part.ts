import { StagerunError } from '../../errors.js';
import { Room } from '../../frame/table/room.js';
import { silentLog } from '../../log.js';
import type { Task } from '../../threads/task.js';
import { slicesOf } from './cut-parts.js';
import type { CsvLayout } from './layout.js';
import { RowBlock, type RowCounts } from './row-block.js';
import { Scanner } from './scanner.js';
import { TableCollector, type TablePart, type WantedColumn } from './table-collector.js';

export interface PartToRead {
  readonly bytes: Uint8Array;
  readonly layout: CsvLayout;
  /** Undefined if the part is not worth trying. */
  readonly columns: readonly WantedColumn[] | undefined;
  /** From `Rooms`, for the columns. */
  readonly room: Uint8Array;
}

export interface ScannedPart {
  readonly table: TablePart;
  readonly counts: RowCounts;
  /** What its whole records take up. The rest is left for the parser of the file. */
  readonly lineCount: number;
  readonly byteCount: number;
}

/** Scans bytes as if a record started with them. It knows no line numbers, so it leaves all messages to its caller. */
export const readPart: Task<PartToRead, ScannedPart | undefined> = {
  name: 'readCsvPart',
  run({ bytes, layout, columns, room }) {
    if (!columns) return undefined;
    const block = new RowBlock({ ...layout, skippedLines: [] }, '', Infinity, silentLog);
    const scanner = new Scanner(layout, block, 0);
    const table = new TableCollector(columns, bytes.length, Infinity, new Room(room));
    let fed = 0;
    try {
      for (const slice of slicesOf(bytes)) {
        for (const rows of scanner.feed(slice)) table.take(rows);
        fed += slice.length;
        if (scanner.needsFallback) break;
      }
    } catch (error) {
      if (error instanceof StagerunError) return undefined;
      throw error;
    }
    const byteCount = fed - scanner.rest.length;
    return { table: table.asPart(), counts: block.counts(), lineCount: scanner.line, byteCount };
  },
};
