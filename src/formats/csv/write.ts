import { configurationError, runError } from '../../errors.js';
import { Room } from '../../frame/table/room.js';
import { batchesOf } from '../../frame/table/table.js';
import { compactedIn } from '../../frame/table/vector.js';
import { counted } from '../../messages.js';
import { partSize, threadsForParts } from '../../threads/count.js';
import { runInOrder } from '../../threads/pool.js';
import { Rooms } from '../../threads/rooms.js';
import type { DataFile, RowSource } from '../format.js';
import { writeText } from '../text/write-text.js';
import { CellWriters } from './cell-writers.js';
import { type CsvWriteOptions, defaultSeparator, unescaped } from './options.js';
import { lineEndOf, type PartToWrite, writePart } from './write-part.js';

const PART_CELLS = 1 << 18;
/** Each column of a part takes as long to set up as some dozens of its cells do to write. */
const MIN_PART_ROWS = 1024;
/** A quarter for its value, and the rest is more than most cells take as text. */
const ROOM_PER_CELL = 48;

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

async function* chunks(
  rows: RowSource,
  options: CsvWriteOptions,
  sep: string,
): AsyncGenerator<Uint8Array | string> {
  const { header = true } = options;
  const cells = new CellWriters(options, sep, rows.fields.length);
  if (options.bom || options.encoding === 'utf-8-sig') yield '\ufeff';
  if (header) {
    const names = header === true ? rows.fields.map(({ name }) => name) : header;
    yield names.map((name) => cells.name(name)).join(sep) + lineEndOf(options);
  }
  const partRows = partSize(Math.max(MIN_PART_ROWS, Math.ceil(PART_CELLS / rows.fields.length)));
  const threads = threadsForParts(((rows.rowCount ?? 0) * rows.fields.length) / partSize(PART_CELLS));
  const rooms = new Rooms(threads);
  async function* parts(): AsyncGenerator<PartToWrite> {
    for await (const batch of rows.batches()) {
      for (const { columns, rowCount } of batchesOf(batch, partRows)) {
        const room = rooms.take(rowCount * columns.length * ROOM_PER_CELL);
        const valueBytes = room.length >> 2;
        const values = new Room(room.subarray(0, valueBytes));
        yield {
          columns: columns.map((column) =>
            cells.prepare({ ...column, vector: compactedIn(values, column.vector) }),
          ),
          start: 0,
          end: rowCount,
          options,
          sep,
          room: room.subarray(valueBytes),
        };
      }
    }
  }
  for await (let written of runInOrder(writePart, parts(), threads)) {
    for (; written.rest; written = writePart.run(written.rest)) yield written.bytes;
    yield written.bytes;
    rooms.giveBack(written.room);
  }
}
