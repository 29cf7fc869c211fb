// Turns some rows into CSV bytes, on any thread.
import type { Task } from '../../threads/task.js';
import { Byte } from '../text/byte.js';
import { CellWriters, type ColumnToWrite } from './cell-writers.js';
import { type CsvWriteOptions, unescaped } from './options.js';
import { Output } from './output.js';

/** No row is begun beyond this share of the room, which bounds the memory where texts are long. */
const FULL = 0.8;

export interface PartToWrite {
  readonly columns: readonly ColumnToWrite[];
  readonly start: number;
  readonly end: number;
  readonly options: CsvWriteOptions;
  readonly sep: string;
  /** From `Rooms`, for the bytes. */
  readonly room: Uint8Array;
}

interface WrittenPart {
  /** In `room`, unless that was too small. */
  readonly bytes: Uint8Array;
  readonly room: Uint8Array;
  /** The rows for which there was no room. */
  readonly rest?: PartToWrite;
}

export const writePart = {
  name: 'writeCsvPart',
  run(part: PartToWrite): WrittenPart {
    const { columns, start, end, options, sep, room } = part;
    const output = new Output(room);
    const cells = new CellWriters(options, sep, columns.length);
    const writers = columns.map((column) => cells.forColumn(column, output));
    const next = writeRows(output, writers, start, end, sep, lineEndOf(options));
    return {
      bytes: output.bytes.subarray(0, output.length),
      room,
      rest: next < end ? { ...part, start: next } : undefined,
    };
  },
} satisfies Task<PartToWrite, WrittenPart>;

export function lineEndOf(options: CsvWriteOptions): string {
  return unescaped(options.lineterminator ?? '\n');
}

/** Stops when the output is full, and returns the next row. */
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
  const full = FULL * output.bytes.length;
  let row = first;
  for (; row < end && output.length <= full; row++) {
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
