import type { Log } from '../../log.js';
import { fromLine, LineCounter, withoutLastLineEnds } from '../text/lines.js';
import type { TextFile } from '../text/text-file.js';
import type { FallbackParser } from './fallback-parser.js';
import type { CsvLayout } from './layout.js';
import { RowBlock } from './row-block.js';
import { canScan, Scanner } from './scanner.js';

/** Below this, the scanner saves nothing that one could notice. */
const SMALL_FILE_BYTES = 1 << 13;

/** The rows of a file in bounded memory. The block is the same object each time: take its rows out at once. */
export async function* rowBlocks(source: TextFile, layout: CsvLayout, log: Log): AsyncGenerator<RowBlock> {
  const lastLine = layout.footerLines > 0 ? (await countLines(source)) - layout.footerLines : Infinity;
  const block = new RowBlock(layout, source.file.name, lastLine, log);
  const chunks = fromLine(source.chunks(log), layout.dataLine);
  const isLarge = source.size > SMALL_FILE_BYTES || source.gzip;
  yield* parseRows(
    layout.keepsEmptyRows === 'between' ? withoutLastLineEnds(chunks) : chunks,
    layout,
    block,
    isLarge,
  );
  block.report();
}

/** With `mayScan`, the scanner goes as far as it can, and csv-parse takes the rest. */
export async function* parseRows(
  chunks: AsyncIterable<Buffer>,
  layout: CsvLayout,
  block: RowBlock,
  mayScan: boolean,
): AsyncGenerator<RowBlock> {
  const scanner = new Scanner(layout, block, layout.dataLine);
  scanner.needsFallback = !mayScan || !canScan(layout);
  let fallback: FallbackParser | undefined;
  async function* feed(chunk?: Buffer): AsyncGenerator<RowBlock> {
    const isScanned = !scanner.needsFallback;
    if (isScanned) yield* scanner.feed(chunk);
    if (!scanner.needsFallback) return;
    if (!fallback) {
      const { FallbackParser } = await import('./fallback-parser.js');
      fallback = new FallbackParser(layout, block, scanner.line);
    }
    if (isScanned) yield* fallback.feed(scanner.rest);
    if (!isScanned || !chunk) yield* fallback.feed(chunk);
  }
  for await (const chunk of chunks) {
    yield* feed(chunk);
    if (block.isLast) return;
  }
  yield* feed();
}

async function countLines(source: TextFile): Promise<number> {
  const counter = new LineCounter();
  for await (const chunk of withoutLastLineEnds(source.chunks())) counter.pass(chunk);
  return counter.line;
}
