import type { Log } from '../../log.js';
import { fromLine, LineCounter, withoutLastLineEnds } from '../text/lines.js';
import type { TextFile } from '../text/text-file.js';
import type { FallbackParser } from './fallback-parser.js';
import type { CsvLayout } from './layout.js';
import { RowBlock, type RowCounts } from './row-block.js';
import { canScan, Scanner } from './scanner.js';

/** Below this, the scanner saves nothing that one could notice. */
const SMALL_FILE_BYTES = 1 << 13;

/** The rows of a file in bounded memory. The block is the same object each time: take its rows out at once. */
export async function* rowBlocks(source: TextFile, layout: CsvLayout, log: Log): AsyncGenerator<RowBlock> {
  const block = await blockFor(source, layout, log);
  const isLarge = source.size > SMALL_FILE_BYTES || source.gzip;
  yield* parseRows(dataChunks(source, layout, log), layout, block, isLarge);
  block.report();
}

export async function blockFor(source: TextFile, layout: CsvLayout, log: Log): Promise<RowBlock> {
  const lastLine = layout.footerLines > 0 ? (await countLines(source)) - layout.footerLines : Infinity;
  return new RowBlock(layout, source.file.name, lastLine, log);
}

/** The text below the header. */
export function dataChunks(source: TextFile, layout: CsvLayout, log: Log): AsyncGenerator<Buffer> {
  const chunks = fromLine(source.chunks(log), layout.dataLine);
  return layout.keepsEmptyRows === 'between' ? withoutLastLineEnds(chunks) : chunks;
}

export async function* parseRows(
  chunks: AsyncIterable<Buffer>,
  layout: CsvLayout,
  block: RowBlock,
  mayScan: boolean,
): AsyncGenerator<RowBlock> {
  const parser = new RowParser(layout, block, mayScan);
  for await (const chunk of chunks) {
    yield* parser.feed(chunk);
    if (block.isLast) return;
  }
  yield* parser.feed();
}

/** With `mayScan`, the scanner goes as far as it can, and csv-parse takes the rest. */
export class RowParser {
  private readonly scanner: Scanner;
  private fallback: FallbackParser | undefined;

  constructor(
    private readonly layout: CsvLayout,
    private readonly block: RowBlock,
    mayScan: boolean,
  ) {
    this.scanner = new Scanner(layout, block, layout.dataLine);
    this.scanner.needsFallback = !mayScan || !canScan(layout);
  }

  get isScanning(): boolean {
    return !this.scanner.needsFallback;
  }

  /** As `Scanner.feed`. */
  async *feed(chunk?: Buffer): AsyncGenerator<RowBlock> {
    const { scanner, isScanning: isScanned } = this;
    if (isScanned) yield* scanner.feed(chunk);
    if (!scanner.needsFallback) return;
    if (!this.fallback) {
      const { FallbackParser } = await import('./fallback-parser.js');
      this.fallback = new FallbackParser(this.layout, this.block, scanner.line);
    }
    if (isScanned) yield* this.fallback.feed(scanner.rest);
    if (!isScanned || !chunk) yield* this.fallback.feed(chunk);
  }

  /**
   * Moves past the next lines, which another scanner has read, and gives the number of the first. Undefined if this
   * parser must read them itself: above all, if it is in the middle of a record.
   */
  passOver(lineCount: number, counts: RowCounts): number | undefined {
    const { scanner, block } = this;
    const { line } = scanner;
    if (!this.isScanning || scanner.rest.length > 0 || !block.canAdd(counts, line, lineCount))
      return undefined;
    block.add(counts);
    scanner.line += lineCount;
    return line;
  }
}

async function countLines(source: TextFile): Promise<number> {
  const counter = new LineCounter();
  for await (const chunk of withoutLastLineEnds(source.chunks())) counter.pass(chunk);
  return counter.line;
}
