import { configurationError, runError } from '../../errors.js';
import { counted } from '../../messages.js';
import type { DataFile, RowSource } from '../format.js';
import { Byte } from '../text/byte.js';
import { writeText } from '../text/write-text.js';
import { CellWriters } from './cell-writers.js';
import { type CsvWriteOptions, defaultSeparator, unescaped } from './options.js';
import { Output } from './output.js';

const CHUNK_BYTES = 1 << 19;

export async function write(file: DataFile, options: CsvWriteOptions, rows: RowSource): Promise<void> {
  const sep = unescaped(options.sep ?? defaultSeparator(file));
  if (/["\r\n]/.test(sep))
    throw configurationError('"sep" cannot hold a quote or a line end', { at: ['sep'] });
  const { header = true } = options;
  if (rows.fields.length === 0) {
    throw runError(`the table for "${file.name}" has no columns`, {
      hint: 'check the steps that select or drop them',
    });
  }
  if (typeof header !== 'boolean' && header.length !== rows.fields.length) {
    const names = counted(header.length, 'name');
    throw configurationError(
      `"header" has ${names}, but "${file.name}" gets ${counted(rows.fields.length, 'column')}`,
      {
        at: ['header'],
      },
    );
  }
  await writeText(file, chunks(rows, options, sep));
}

async function* chunks(rows: RowSource, options: CsvWriteOptions, sep: string): AsyncGenerator<Uint8Array> {
  const { header = true } = options;
  const lineEnd = unescaped(options.lineterminator ?? '\n');
  const output = new Output();
  const cells = new CellWriters(output, options, sep, rows.fields.length);
  if (options.bom || options.encoding === 'utf-8-sig') output.text('\ufeff');
  if (header) {
    const names = header === true ? rows.fields.map(({ name }) => name) : header;
    output.text(names.map((name) => cells.name(name)).join(sep) + lineEnd);
  }
  for await (const { columns, rowCount } of rows.batches()) {
    const writers = columns.map((column) => cells.forColumn(column));
    for (let row = 0; row < rowCount; ) {
      row = writeRows(output, writers, row, rowCount, sep, lineEnd);
      if (output.length < CHUNK_BYTES) break;
      yield output.bytes.subarray(0, output.length);
      output.length = 0;
    }
  }
  yield output.bytes.subarray(0, output.length);
}

/** Stops when there is a chunk to hand over, and returns the next row. */
function writeRows(
  output: Output,
  writers: readonly ((row: number) => void)[],
  first: number,
  end: number,
  sep: string,
  lineEnd: string,
): number {
  const sepBytes = Buffer.from(sep);
  const sepByte = sepBytes.length === 1 ? (sepBytes[0] ?? 0) : -1;
  let row = first;
  for (; row < end && output.length < CHUNK_BYTES; row++) {
    const start = output.length;
    writers[0]?.(row);
    const firstEnd = output.length;
    for (let column = 1; column < writers.length; column++) {
      if (sepByte >= 0) output.byte(sepByte);
      else output.text(sep);
      writers[column]?.(row);
    }
    if (looksEmpty(output, start, sepBytes)) quoteFirstField(output, start, firstEnd);
    if (lineEnd === '\n') output.byte(Byte.lf);
    else output.text(lineEnd);
  }
  return row;
}

function looksEmpty({ bytes, length }: Output, start: number, sep: Buffer): boolean {
  for (let at = start; at < length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte > Byte.space && (sep.length === 1 ? byte !== sep[0] : !sep.includes(byte))) return false;
  }
  return true;
}

/** Readers skip a row of nothing but separators. `"",,` is kept. */
function quoteFirstField(output: Output, start: number, firstEnd: number): void {
  const first = output.bytes.toString(undefined, start, firstEnd);
  const rest = output.bytes.toString(undefined, firstEnd, output.length);
  output.length = start;
  output.text(`"${first}"${rest}`);
}
