// Turns some columns of one row group into pages, on any thread.

import { parquetSchema } from 'hyparquet';
import {
  CellVector,
  cellsOf,
  compacted,
  hasNoMissing,
  rowsWhere,
  type Vector,
} from '../../frame/table/vector.js';
import type { Task } from '../../threads/task.js';
import { presenceOf } from '../columnar/plain-encoding.js';
import { type FieldToWrite, leavesOf } from '../columnar/stored-type.js';
import { type EncodedChunk, encodeChunk, type LeafValues } from './chunk-encoder.js';
import { compressorFor } from './compression.js';
import { schemaElements } from './elements.js';
import { shred } from './levels.js';
import { PageBuffer } from './page-buffer.js';
import { columnsOf, type SchemaNode } from './schema.js';

export interface PartToWrite {
  readonly fields: readonly FieldToWrite[];
  readonly vectors: readonly Vector[];
  /** Null too for one that is done in order, afterwards. */
  readonly compression: string | null;
  /** From `Rooms`, for the pages. */
  readonly room: Uint8Array;
}

export const writePart: Task<PartToWrite, { chunks: EncodedChunk[]; room: Uint8Array }> = {
  name: 'writeParquetPart',
  async run({ fields, vectors, compression, room }) {
    const { compress } = await compressorFor(compression);
    const page = new PageBuffer(room);
    const leaves = fields.flatMap(({ stored }) => leavesOf(stored));
    const columns = columnsOf(parquetSchema({ schema: schemaElements(fields) }), leaves);
    const chunks = vectors.flatMap((vector, index) => {
      const [column, categories] = [columns[index], fields[index]?.categories?.values];
      const values = column ? leafValues(column, compacted(vector)) : [];
      return values.map((each) => encodeChunk({ ...each, categories }, page, compress));
    });
    return { chunks, room };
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
  return [
    { leaf, vector: vector.take(rowsWhere(vector.length, (row) => definitions[row] === 1)), definitions },
  ];
}
