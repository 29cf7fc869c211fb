import { closeSync, openSync, readSync } from 'node:fs';
import type { TextFile } from '../text/text-file.js';
import { sampleRecords } from './sample.js';
import type { CsvSyntax } from './syntax.js';

const TAIL_BYTES = 1 << 13;

/**
 * The fields of the last line that has any, read from the end of the file. Only ASCII is decoded correctly.
 * There are none for a compressed file, or a line too long to be a spreadsheet's total.
 */
export function lastRow({ file, size, gzip }: TextFile, syntax: CsvSyntax): readonly string[] {
  if (gzip || size === 0) return [];
  const tail = Buffer.alloc(Math.min(size, TAIL_BYTES));
  const descriptor = openSync(file.path, 'r');
  try {
    readSync(descriptor, tail, 0, tail.length, size - tail.length);
  } finally {
    closeSync(descriptor);
  }
  // Without its zero bytes, UTF-16 is ASCII. The first line is the header, or a part of a line.
  const lines = tail
    .toString('latin1')
    .replaceAll('\0', '')
    .split(/[\r\n]+/)
    .slice(1);
  for (const text of lines.reverse()) {
    const [record] = sampleRecords({ text, firstLine: 1, isWhole: true }, syntax, 1);
    if (record && record.filled > 0) return record.fault ? [] : record.fields;
  }
  return [];
}
