// Turns some columns of one row group into column chunks, on any thread.

import { parquetSchema } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { CellVector, cellsOf, hasNoMissing, type Vector } from '../../frame/table/vector.js';
import type { Task } from '../../threads/task.js';
import { presenceOf } from '../columnar/plain-encoding.js';
import { type FieldToWrite, leavesOf } from '../columnar/stored-type.js';
import { type LeafValues, writeChunk } from './chunk-writer.js';
import { compressorFor } from './compression.js';
import { schemaElements } from './elements.js';
import type { ColumnChunk } from './hyparquet-writer-internals.js';
import { shred } from './levels.js';
import { PageBuffer } from './page-buffer.js';
import { columnsOf, type SchemaNode } from './schema.js';

/** Most values take fewer once they are compressed, so the output seldom has to grow. */
const BYTES_PER_VALUE = 5;

export interface PartToWrite {
  readonly fields: readonly FieldToWrite[];
  readonly vectors: readonly Vector[];
  readonly compression: string | null;
}

/** The chunks' offsets count from the start of `bytes`. */
export const writePart: Task<PartToWrite, { bytes: Uint8Array; chunks: ColumnChunk[] }> = {
  name: 'writeParquetPart',
  async run({ fields, vectors, compression }) {
    const compressor = await compressorFor(compression);
    const output = new ByteWriter(vectors.reduce((sum, { length }) => sum + length * BYTES_PER_VALUE, 0));
    const page = new PageBuffer();
    const leaves = fields.flatMap(({ stored }) => leavesOf(stored));
    const columns = columnsOf(parquetSchema({ schema: schemaElements(fields) }), leaves);
    const chunks = vectors.flatMap((vector, index) => {
      const [column, categories] = [columns[index], fields[index]?.categories?.values];
      const values = column ? leafValues(column, vector) : [];
      return values.map((each) => writeChunk(output, page, { ...each, categories }, compressor));
    });
    return { bytes: output.getBytes(), chunks };
  },
};

function leafValues(column: SchemaNode, vector: Vector): LeafValues[] {
  if (column.kind !== 'leaf') {
    return shred(column, cellsOf(vector)).map(({ leaf, cells, definitions, repetitions }) => ({
      leaf,
      vector: new CellVector(cells),
      definitions: Int32Array.from(definitions),
      repetitions: Int32Array.from(repetitions),
    }));
  }
  const [leaf] = column.leaves;
  if (hasNoMissing(vector)) return [{ leaf, vector }];
  const definitions = presenceOf(vector);
  return [{ leaf, vector: vector.take(rowsWhere(definitions)), definitions }];
}

function rowsWhere(flags: Int32Array): Int32Array {
  const rows = new Int32Array(flags.length);
  let count = 0;
  for (let row = 0; row < flags.length; row++) if (flags[row]) rows[count++] = row;
  return rows.subarray(0, count);
}
