// Reads some whole columns, on any thread.
import type { Cell } from '../../frame/expression/types.js';
import { isMemoryShort } from '../../frame/table/memory.js';
import { CellVector, MissingVector } from '../../frame/table/vector.js';
import type { Task } from '../../threads/task.js';
import { BinaryFile } from '../binary-file.js';
import { type Collected, innerChanges, UnreadableColumn } from '../columnar/collector.js';
import { columnTypeOf } from '../columnar/conversion.js';
import { unreadableColumn } from '../columnar/reader.js';
import type { DataFile } from '../format.js';
import { checkMemory, checkUncompressedSize } from '../limits.js';
import { type Decompress, decompressor } from './compression.js';
import { type LeafData, LeafReader } from './leaf-reader.js';
import { assembler } from './levels.js';
import { type ChunkLayout, checkPages, readChunk } from './pages.js';
import type { Leaf, SchemaNode } from './schema.js';

/** A slot's index, its two levels and its value. */
const BYTES_PER_SLOT = 20;
const ROWS_PER_MEMORY_CHECK = 1 << 12;

export interface OpenFile {
  readonly input: BinaryFile;
  readonly decompress: Decompress;
}

export interface ColumnToRead {
  readonly column: SchemaNode;
  /** Those of each leaf. */
  readonly chunks: readonly (readonly ChunkLayout[])[];
  readonly isCategorical: boolean;
}

export interface PartToRead {
  /** An open file keeps the work on this thread. */
  readonly source: OpenFile | DataFile;
  readonly columns: readonly ColumnToRead[];
  readonly rowCount: number;
}

export const readPart: Task<PartToRead, Collected[]> = {
  name: 'readParquetPart',
  async run({ source, columns, rowCount }) {
    if ('input' in source) return readColumns(source, columns, rowCount);
    const input = await BinaryFile.open(source, 'parquet');
    try {
      return await readColumns({ input, decompress: await decompressor() }, columns, rowCount);
    } finally {
      input.close();
    }
  },
};

async function readColumns(
  file: OpenFile,
  columns: readonly ColumnToRead[],
  rowCount: number,
): Promise<Collected[]> {
  const collected: Collected[] = [];
  for (const wanted of columns) {
    try {
      collected.push(await readColumn(file, wanted, rowCount));
    } catch (error) {
      if (!(error instanceof UnreadableColumn)) throw error;
      throw unreadableColumn(wanted.column.name, file.input.name, error.message);
    }
  }
  return collected;
}

async function readColumn(
  file: OpenFile,
  { column, chunks, isCategorical }: ColumnToRead,
  rowCount: number,
): Promise<Collected> {
  const leaves: LeafData[] = [];
  for (const [index, leaf] of column.leaves.entries())
    leaves.push(await readLeaf(file, leaf, chunks[index] ?? []));
  const [first] = leaves;
  if (!first || column.kind !== 'leaf') return nestedColumn(column, leaves, rowCount, file.input.name);
  const { type, vector: entries, changes, indices } = first;
  if (type === 'empty') return { type, changes, vector: new MissingVector(rowCount) };
  const vector = indices ? entries.take(indices) : entries;
  return { type, changes, vector, entries: isCategorical ? entries : undefined };
}

async function readLeaf(
  { input, decompress }: OpenFile,
  leaf: Leaf,
  chunks: readonly ChunkLayout[],
): Promise<LeafData> {
  const slots = chunks.reduce((sum, chunk) => sum + Number(chunk.num_values), 0);
  // A count that is damaged is not to be taken for a large column.
  if (isMemoryShort(slots * BYTES_PER_SLOT)) for (const chunk of chunks) await checkPages(input, chunk);
  checkMemory(input.name, slots * BYTES_PER_SLOT);
  const reader = new LeafReader(leaf, slots, (codec, page, length) => {
    checkUncompressedSize(input.name, length, page.length);
    checkMemory(input.name, length);
    return decompress(codec, page, length);
  });
  for (const chunk of chunks) reader.addChunk(await readChunk(input, chunk), chunk);
  return reader.finish();
}

function nestedColumn(
  column: SchemaNode,
  leaves: readonly LeafData[],
  rowCount: number,
  fileName: string,
): Collected {
  if (column.stored.kind === 'other') throw new UnreadableColumn(column.stored.description);
  const nextRow = assembler(column, leaves);
  const cells: Cell[] = [];
  while (cells.length < rowCount) {
    if (cells.length % ROWS_PER_MEMORY_CHECK === 0) checkMemory(fileName);
    cells.push(nextRow());
  }
  const changes = column.leaves.flatMap(({ stored }, i) =>
    leaves[i] ? innerChanges(leaves[i], stored) : [],
  );
  return { type: columnTypeOf(column.stored), vector: new CellVector(cells), changes };
}
