import { closeSync, openSync, readSync } from 'node:fs';
import type { TextFile } from '../text/text-file.js';
import type { CsvLayout } from './layout.js';
import { type SampleRecord, sampleRecords } from './sample.js';

const TAIL_BYTES = 1 << 14;

/**
 * The last rows that are not empty, and the line from which `skipfooter` counts back. Only ASCII is decoded correctly,
 * and in a long file lines are counted from where its tail starts.
 */
export async function lastRows(
  source: TextFile,
  layout: CsvLayout,
): Promise<{ rows: SampleRecord[]; lastLine: number }> {
  const tail = source.gzip || source.file.member ? await tailOfChunks(source.chunks()) : tailOfFile(source);
  const isWhole = tail.length < TAIL_BYTES;
  // Without its zero bytes, UTF-16 is ASCII.
  const all = tail.toString('latin1').replaceAll('\0', '');
  const text = all.slice(isWhole ? 0 : all.search(/[\r\n]|$/)).replace(/(?<![\r\n])[\r\n]+$/, '');
  const records = sampleRecords({ text, firstLine: 1, isWhole: true }, layout, Infinity);
  const lastLine = text.split(/\r\n?|\n/).length;
  const skipsShortRows = layout.onBadLines === 'warn' || layout.onBadLines === 'skip';
  const rows = records.filter(
    ({ line, filled, fields }) =>
      filled > 0 &&
      line <= lastLine - layout.footerLines &&
      !(isWhole && (line < layout.dataLine || layout.skippedLines.includes(line))) &&
      !(skipsShortRows && fields.length < layout.names.length),
  );
  return { rows: rows.at(-1)?.fault ? [] : rows, lastLine };
}

function tailOfFile({ file, size }: TextFile): Buffer {
  const tail = Buffer.alloc(Math.min(size, TAIL_BYTES));
  const descriptor = openSync(file.path, 'r');
  try {
    readSync(descriptor, tail, 0, tail.length, size - tail.length);
  } finally {
    closeSync(descriptor);
  }
  return tail;
}

async function tailOfChunks(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  let tail = Buffer.alloc(0);
  for await (const chunk of chunks)
    tail = Buffer.concat([tail, chunk.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
  return tail;
}
