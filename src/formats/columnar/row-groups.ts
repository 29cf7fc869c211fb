import type { ColumnType } from '../../frame/expression/types.js';
import { concatVectors } from '../../frame/table/builder.js';
import { type Table, tableOf, takeRows } from '../../frame/table/table.js';
import {
  compacted,
  MissingVector,
  NumberVector,
  rowRange,
  selectionOf,
  TextVector,
  type Vector,
} from '../../frame/table/vector.js';
import { partSize } from '../../threads/count.js';
import { asText } from '../as-text.js';
import type { RowSource } from '../format.js';
import { textLength, totalTextLength } from './plain-encoding.js';

export const GROUP_ROWS = 1 << 17;
/** Both formats count the bytes of a group's text in 31 bits. */
const GROUP_TEXT_BYTES = 1 << 26;

/** The rows in groups that depend on their values alone, however the source batches them. Selections may stay. */
export async function* rowGroups(source: RowSource): AsyncGenerator<Table> {
  const groupRows = partSize(GROUP_ROWS);
  let parts: Table[] = [];
  let rows = 0;
  let textBytes = 0;
  const takeGroup = () => {
    const columns = source.fields.map((field, index) => {
      const vectors = parts.map((part) => part.columns[index]?.vector ?? new MissingVector(part.rowCount));
      return { ...field, vector: joined(field.type, vectors) };
    });
    const group = tableOf(columns, rows);
    [parts, rows, textBytes] = [[], 0, 0];
    return group;
  };
  for await (const batch of source.batches()) {
    const strings = batch.columns.flatMap(({ type, vector }) => (type === 'string' ? vector : []));
    // A batch that is a whole group need not be measured, if it must fit.
    const fits = rows === 0 && batch.rowCount === groupRows && mostBytes(strings) < GROUP_TEXT_BYTES;
    const texts = fits ? [] : strings.map((vector) => asText(compacted(vector)));
    for (let start = 0, end = 0; start < batch.rowCount; start = end) {
      const most = Math.min(batch.rowCount, start + groupRows - rows);
      const taken = rowsUntilFull(texts, start, most, GROUP_TEXT_BYTES - textBytes);
      end = taken.end;
      rows += end - start;
      textBytes += taken.bytes;
      parts.push(end - start === batch.rowCount ? batch : takeRows(batch, rowRange(start, end)));
      if (rows === groupRows || textBytes >= GROUP_TEXT_BYTES) yield takeGroup();
    }
  }
  if (rows > 0) yield takeGroup();
}

/** Batches of one table in memory are joined without looking at their values. */
function joined(type: ColumnType, parts: readonly Vector[]): Vector {
  const [only] = parts;
  const kind = only && parts.length === 1 && selectionOf(only).source;
  if (only && (kind instanceof NumberVector || kind instanceof TextVector)) return only;
  const vectors = parts.map(compacted);
  const [first] = vectors;
  if (first instanceof TextVector && vectors.every((vector) => vector instanceof TextVector)) {
    const sharePool = vectors.every(({ pool }) => pool === first.pool);
    if (sharePool)
      return new TextVector(new Int32Array(bytesOf(vectors.map(({ codes }) => codes))), first.pool);
  }
  return concatVectors(type, vectors);
}

function bytesOf(arrays: readonly ArrayBufferView[]): ArrayBuffer {
  const bytes = new Uint8Array(arrays.reduce((sum, { byteLength }) => sum + byteLength, 0));
  let at = 0;
  for (const { buffer, byteOffset, byteLength } of arrays) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    at += byteLength;
  }
  return bytes.buffer;
}

/** A bound that takes no look at the rows, for text with few distinct values. */
function mostBytes(vectors: readonly Vector[]): number {
  return vectors.reduce((sum, vector) => {
    const { source } = selectionOf(vector);
    if (!(source instanceof TextVector && source.pool.distinct)) return Infinity;
    const { pool } = source;
    let longest = 0;
    for (let code = 0; code < pool.size; code++)
      longest = Math.max(longest, pool.start(code + 1) - pool.start(code));
    return sum + longest * vector.length;
  }, 0);
}

/** Takes rows from `start`, up to `most` or until their text has filled `room`. */
function rowsUntilFull(texts: readonly TextVector[], start: number, most: number, room: number) {
  let bytes = texts.reduce((sum, text) => sum + totalTextLength(text, start, most), 0);
  if (bytes < room) return { end: most, bytes };
  let end = start;
  for (bytes = 0; bytes < room; end++) for (const text of texts) bytes += textLength(text, end);
  return { end, bytes };
}
