import { asText } from '../../formats/as-text.js';
import { totalTextLength } from '../../formats/columnar/plain-encoding.js';
import type { Field } from '../../frame/expression/types.js';
import { concatVectors } from '../../frame/table/builder.js';
import { batchesOf, type Table, tableOf } from '../../frame/table/table.js';
import { MissingVector, NumberVector } from '../../frame/table/vector.js';
import type { Batches } from '../sql/database.js';

/** A server takes up to 128 MB in one request, and holds it several times over. */
const CHUNK_BYTES = 1 << 24;

/** The rows in tables that each fit a request, with their numbers in one more column. There is at least one. */
export async function* uploadChunks(
  fields: readonly Field[],
  batches: Batches,
  counter: string,
): AsyncGenerator<Table> {
  let [parts, bytes, rows]: [Table[], number, number] = [[], 0, 0];
  let first = 0;
  function takeChunk(): Table {
    const columns = fields.map((field, index) => ({
      ...field,
      vector: concatVectors(
        field.type,
        parts.map((part) => part.columns[index]?.vector ?? new MissingVector(part.rowCount)),
      ),
    }));
    const vector = new NumberVector(Float64Array.from({ length: rows }, (_, row) => first + row));
    [parts, bytes, rows, first] = [[], 0, 0, first + rows];
    return tableOf([...columns, { name: counter, type: 'integer', vector }]);
  }
  for await (const batch of batches) {
    for (const [part, size] of piecesOf(batch)) {
      if (rows > 0 && bytes + size > CHUNK_BYTES) yield takeChunk();
      parts.push(part);
      bytes += size;
      rows += part.rowCount;
    }
  }
  yield takeChunk();
}

function* piecesOf(table: Table): Generator<[Table, bytes: number]> {
  let bytes = table.rowCount * (table.columns.length + 1) * 8;
  for (const { type, vector } of table.columns)
    if (type === 'string') bytes += totalTextLength(asText(vector));
  if (bytes <= CHUNK_BYTES || table.rowCount === 1) yield [table, bytes];
  else
    for (const part of batchesOf(table, Math.ceil(table.rowCount / Math.ceil(bytes / CHUNK_BYTES))))
      yield* piecesOf(part);
}
