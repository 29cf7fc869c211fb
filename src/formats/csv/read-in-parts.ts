// Reads a large file on several threads.
import { type Log, logWith } from '../../log.js';
import { partSize, threadsForParts, worthThreads } from '../../threads/count.js';
import { runInOrder } from '../../threads/pool.js';
import { checkMemory } from '../limits.js';
import type { TextFile } from '../text/text-file.js';
import { PartCutter, slicesOf } from './cut-parts.js';
import type { CsvLayout } from './layout.js';
import { type PartToRead, readPart, type ScannedPart } from './read-part.js';
import { blockFor, dataChunks, RowParser } from './rows.js';
import { canScan } from './scanner.js';
import type { TableCollector } from './table-collector.js';

const PART_BYTES = 1 << 22;
/** Each column of each part has a cost. With more than these, it outweighs what threads gain. */
const MAX_COLUMNS = 250;

/** The number of threads has no say in this, so that it has none in what is read when. */
export function suitsParts(source: TextFile, layout: CsvLayout, usedColumns: number): boolean {
  const isWhole = layout.maxRows === Infinity;
  return isWhole && canScan(layout) && usedColumns <= MAX_COLUMNS && worthThreads(partsIn(source));
}

function partsIn(source: TextFile): number {
  return source.likelyBytes / partSize(PART_BYTES);
}

/**
 * One parser goes through the file in order, as it would alone, while threads scan the parts ahead of it. It takes a
 * part's rows only if it has itself just ended a record, which proves that the part starts with one, and would have
 * nothing to say about them. Whatever it does not take, it parses. So every error and warning is its own.
 */
export async function readInParts(
  source: TextFile,
  layout: CsvLayout,
  table: TableCollector,
  log: Log,
): Promise<void> {
  const threads = threadsForParts(partsIn(source));
  const block = await blockFor(source, layout, log);
  const parser = new RowParser(layout, block, true);
  const cutter = new PartCutter(layout, partSize(PART_BYTES));
  const ahead: { bytes: Buffer; messages: (() => void)[] }[] = [];

  async function* partsToRead(): AsyncGenerator<PartToRead> {
    // What is said of the encoding waits for its part's turn.
    const messages: (() => void)[] = [];
    const later = logWith(log, {
      info: (message) => messages.push(() => log.info(message)),
      warn: (problem) => messages.push(() => log.warn(problem)),
    });
    for await (const bytes of cutter.cut(dataChunks(source, layout, later))) {
      ahead.push({ bytes, messages: messages.splice(0) });
      yield { bytes, layout, columns: threads > 1 && parser.isScanning ? table.columnsForPart() : undefined };
    }
  }

  /** Gives the number of bytes that this has dealt with. */
  function append(part: ScannedPart | undefined): number {
    if (!part || !table.canAppend(part.table)) return 0;
    const line = parser.passOver(part.lineCount, part.counts);
    if (line === undefined) return 0;
    table.append(part.table, line);
    return part.byteCount;
  }

  for await (const part of runInOrder(readPart, partsToRead(), threads)) {
    const { bytes, messages } = ahead.shift() ?? { bytes: Buffer.alloc(0), messages: [] };
    for (const say of messages) say();
    for (const slice of slicesOf(bytes.subarray(append(part))))
      for await (const rows of parser.feed(slice)) table.take(rows);
    cutter.release(bytes);
    checkMemory(source.file.name);
  }
  for await (const rows of parser.feed()) table.take(rows);
  block.report();
}
