// Takes the rows out of what the server sends, before `pg` makes a string of every value. That took half of a read's time.
import type { Readable } from 'node:stream';

const DATA_ROW = 0x44;
/** A message starts with a byte for its kind, and its length without that byte. */
const HEADER_BYTES = 5;

/**
 * From now on `onRow` gets each row: at `start`, for each value, its length in 4 bytes (-1 for NULL) and then its text.
 * `pg` gets all other messages, in their order. Call it between statements.
 */
export function divertRows(socket: Readable, onRow: (bytes: Buffer, start: number) => void): void {
  const others = socket.listeners('data');
  let pieces: Buffer[] = [];
  let lacking = 0;
  socket.removeAllListeners('data').on('data', (chunk: Buffer) => {
    pieces.push(chunk);
    lacking -= chunk.length;
    if (lacking > 0) return;
    const bytes = Buffer.concat(pieces);
    let start = 0;
    for (;;) {
      const size = start + HEADER_BYTES > bytes.length ? HEADER_BYTES : 1 + bytes.readUInt32BE(start + 1);
      lacking = start + size - bytes.length;
      if (lacking > 0) break;
      // The number of values comes first.
      if (bytes[start] === DATA_ROW) onRow(bytes, start + HEADER_BYTES + 2);
      else for (const listener of others) listener.call(socket, bytes.subarray(start, start + size));
      start += size;
    }
    pieces = [bytes.subarray(start)];
  });
}
