// Reads a large file on several threads.
import { type Log, logWith } from '../../log.js';
import { partSize, threadsForParts, worthThreads } from '../../threads/count.js';
import { runInOrder } from '../../threads/pool.js';
import { Rooms } from '../../threads/rooms.js';
import { checkMemory } from '../limits.js';
import type { TextFile } from '../text/text-file.js';
import { PartCutter, slicesOf } from './cut-parts.js';
import type { CsvLayout } from './layout.js';
import { type PartToRead, readPart, type ScannedPart } from './read-part.js';
import { blockFor, dataChunks, RowParser } from './rows.js';
import { canScan } from './scanner.js';
import type { TableCollector } from './table-collector.js';

const PART_BYTES = 1 << 22;
/** A value takes more bytes than its text, and a column of text leaves its smaller arrays behind as it grows. */
const ROOM_PER_BYTE = 4;
/** Each column of each part has a cost. With more than these, it outweighs what threads gain. */
const MAX_COLUMNS = 250;

interface Part {
  readonly bytes: Buffer;
  readonly room: Uint8Array;
  /** What was said of the encoding as it was read, which waits for its turn. */
  readonly messages: readonly (() => void)[];
}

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
  const cutter = new PartCutter(layout, partSize(PART_BYTES), new Rooms(threads));
  const rooms = new Rooms(threads);
  const ahead: Part[] = [];

  async function* partsToRead(): AsyncGenerator<PartToRead> {
    const messages: (() => void)[] = [];
    const later = logWith(log, {
      info: (message) => messages.push(() => log.info(message)),
      warn: (problem) => messages.push(() => log.warn(problem)),
    });
    for await (const bytes of cutter.cut(dataChunks(source, layout, later))) {
      const room = rooms.take(ROOM_PER_BYTE * partSize(PART_BYTES));
      const part = { bytes, room, messages: messages.splice(0) };
      const columns = table.columnsForPart();
      // The first rows show how to hold each column. Workers start meanwhile.
      if (!columns) await take(part);
      else {
        ahead.push(part);
        yield { bytes, room, layout, columns: threads > 1 && parser.isScanning ? columns : undefined };
      }
    }
  }

  async function take({ bytes, room, messages }: Part, scanned?: ScannedPart): Promise<void> {
    for (const say of messages) say();
    for (const slice of slicesOf(bytes.subarray(append(scanned))))
      for await (const rows of parser.feed(slice)) table.take(rows);
    cutter.release(bytes);
    rooms.giveBack(room);
    checkMemory(source.file.name);
  }

  /** Gives the number of bytes that this has dealt with. */
  function append(part: ScannedPart | undefined): number {
    if (!part || !table.canAppend(part.table)) return 0;
    const line = parser.passOver(part.lineCount, part.counts);
    if (line === undefined) return 0;
    table.append(part.table, line);
    return part.byteCount;
  }

  for await (const scanned of runInOrder(readPart, partsToRead(), threads)) {
    const part = ahead.shift();
    if (part) await take(part, scanned);
  }
  for await (const rows of parser.feed()) table.take(rows);
  block.report();
}
