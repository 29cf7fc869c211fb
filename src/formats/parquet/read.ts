import {
  type ColumnMetaData,
  type FileMetaData,
  parquetMetadata,
  parquetSchema,
  type RowGroup,
} from 'hyparquet';
import { runError } from '../../errors.js';
import type { Categories, Cell } from '../../frame/expression/types.js';
import { isMemoryShort } from '../../frame/table/memory.js';
import { CellVector } from '../../frame/table/vector.js';
import { BinaryFile } from '../binary-file.js';
import { addCategories } from '../columnar/categories.js';
import { type Collected, innerChanges, UnreadableColumn } from '../columnar/collector.js';
import { columnTypeOf } from '../columnar/conversion.js';
import { asNotedByPandas, PANDAS_METADATA } from '../columnar/pandas-metadata.js';
import { type ColumnarFile, columnarReader, type Selection } from '../columnar/reader.js';
import { leavesOf } from '../columnar/stored-type.js';
import { Damage } from '../damage.js';
import type { DataFile } from '../format.js';
import { checkMemory, checkUncompressedSize } from '../limits.js';
import { type Decompress, decompressor } from './compression.js';
import { ARROW_SCHEMA, arrowFields, withArrowField } from './key-values.js';
import { type LeafData, LeafReader } from './leaf-reader.js';
import { assembler } from './levels.js';
import { checkPages, mayHaveChecksums, readChunk } from './pages.js';
import { columnsOf, type Leaf, type SchemaNode } from './schema.js';
import { checkThrift } from './thrift.js';

/** The length of the metadata, and "PAR1". */
const TAIL_BYTES = 8;
/** A slot's index, its two levels and its value. */
const BYTES_PER_SLOT = 20;
const ROWS_PER_MEMORY_CHECK = 1 << 12;

export const parquetReader = columnarReader('parquet', openParquet);

/** What another reader of the file must know of these columns, which are not nested. Checks their checksums for it. */
export function describeColumns(file: DataFile, names: readonly string[]) {
  return BinaryFile.reading(file, 'parquet', async (input) => {
    const { metadata, columns, fields } = await readSchema(input);
    const decompress = await decompressor();
    const chunks: ColumnMetaData[] = [];
    const categories = new Map<string, Categories>();
    for (const [index, column] of columns.entries()) {
      if (!names.includes(column.name)) continue;
      const groups = metadata.row_groups.filter((group) => group.num_rows > 0);
      chunks.push(...groups.flatMap((group) => group.columns[column.leaves[0].index]?.meta_data ?? []));
      const { annotations, isOrdered = false } = fields[index] ?? {};
      if (!annotations?.indexType) continue;
      // A writer may give up its dictionary, so the rows are read too: one group at a time, to bound the memory.
      const values = new Set<Cell>();
      for (const group of groups) {
        const { read } = selection(input, decompress, columns, [group], Number(group.num_rows));
        const [collected] = await read(
          [index],
          (_, work) => work(),
          () => {},
        );
        if (collected?.entries) addCategories(values, collected.entries);
      }
      categories.set(column.name, { values: [...values], isOrdered });
    }
    for (const chunk of chunks) if (await mayHaveChecksums(input, chunk)) await checkPages(input, chunk);
    return { chunks, categories };
  });
}

async function readSchema(input: BinaryFile) {
  const metadata = await readMetadata(input);
  const entryOf = (key: string) => metadata.key_value_metadata?.find((entry) => entry.key === key)?.value;
  const [root, pandasMetadata] = [parquetSchema(metadata), entryOf(PANDAS_METADATA)];
  const inArrow =
    (await arrowFields(entryOf(ARROW_SCHEMA), input.name)) ??
    asNotedByPandas(columnsOf(root, []), pandasMetadata);
  const columns = columnsOf(
    root,
    inArrow.flatMap(({ stored }) => leavesOf(stored)),
  );
  checkRowCounts(metadata, columns);
  const fields = columns.map((column, index) => withArrowField(column, inArrow[index]));
  return { metadata, columns, fields, pandasMetadata };
}

async function openParquet(input: BinaryFile): Promise<ColumnarFile> {
  const { metadata, columns, fields, pandasMetadata } = await readSchema(input);
  return {
    fields,
    pandasMetadata,
    async select(nrows) {
      const groups: RowGroup[] = [];
      let rowCount = 0;
      for (const group of metadata.row_groups) {
        if (rowCount >= nrows) break;
        if (group.num_rows > 0) groups.push(group);
        rowCount += Number(group.num_rows);
      }
      return selection(input, await decompressor(), columns, groups, rowCount);
    },
  };
}

async function readMetadata(input: BinaryFile): Promise<FileMetaData> {
  const tail = await input.read(Math.max(0, input.size - TAIL_BYTES), Math.min(input.size, TAIL_BYTES));
  if (tail.toString('latin1', 4) !== 'PAR1') throw input.broken('cut off');
  const length = tail.readUInt32LE(0) + TAIL_BYTES;
  const footer = await input.read(input.size - length, length);
  checkThrift(footer);
  return parquetMetadata(footer, { geoparquet: false });
}

/** The counts say how much memory to take and which groups to skip, so they must agree. */
function checkRowCounts({ row_groups: groups, num_rows: total }: FileMetaData, columns: SchemaNode[]): void {
  const leaves = columns.flatMap((column) => column.leaves);
  const agrees = ({ num_rows: rows, columns: chunks }: RowGroup) =>
    rows >= 0 &&
    (rows === 0n || chunks.length === leaves.length) &&
    leaves.every(({ index, maxRepetition }) => {
      const slots = chunks[index]?.meta_data?.num_values ?? rows;
      return maxRepetition > 0 && rows > 0 ? slots >= rows : slots === rows;
    });
  // Some writers leave the total at 0.
  if (!groups.every(agrees) || total > groups.reduce((sum, group) => sum + group.num_rows, 0n))
    throw new Damage('its counts of rows differ');
}

function selection(
  input: BinaryFile,
  decompress: Decompress,
  columns: SchemaNode[],
  groups: RowGroup[],
  rowCount: number,
): Selection {
  const chunksOf = (leaf: Leaf) =>
    groups.map(({ columns: chunks }): ColumnMetaData => {
      const chunk = chunks[leaf.index];
      if (chunk?.meta_data && !chunk.crypto_metadata && !chunk.file_path) return chunk.meta_data;
      throw runError(`column "${leaf.path[0]}" of "${input.name}" is encrypted, or kept in another file`, {
        hint: 'load only the other columns, with "usecols", or save the data as one plain Parquet file',
      });
    });

  async function readLeaf(leaf: Leaf, guard: <Result>(work: () => Result) => Result): Promise<LeafData> {
    const chunks = chunksOf(leaf);
    const slots = chunks.reduce((sum, chunk) => sum + Number(chunk.num_values), 0);
    // A count that is damaged is not to be taken for a large column.
    if (isMemoryShort(slots * BYTES_PER_SLOT)) for (const chunk of chunks) await checkPages(input, chunk);
    checkMemory(input.name, slots * BYTES_PER_SLOT);
    const reader = guard(
      () =>
        new LeafReader(leaf, slots, (codec, page, length) => {
          checkUncompressedSize(input.name, length, page.length);
          checkMemory(input.name, length);
          return decompress(codec, page, length);
        }),
    );
    for (const chunk of chunks) {
      const bytes = await readChunk(input, chunk);
      guard(() => reader.addChunk(bytes, chunk));
    }
    return guard(() => reader.finish());
  }

  function join(column: SchemaNode, leaves: readonly LeafData[]): Collected {
    const [first] = leaves;
    if (first && column.kind === 'leaf') {
      const { type, vector: entries, changes, indices } = first;
      return { type, entries, changes, vector: indices ? entries.take(indices) : entries };
    }
    if (column.stored.kind === 'other') throw new UnreadableColumn(column.stored.description);
    const nextRow = assembler(column, leaves);
    const cells: Cell[] = [];
    while (cells.length < rowCount) {
      if (cells.length % ROWS_PER_MEMORY_CHECK === 0) checkMemory(input.name);
      cells.push(nextRow());
    }
    const changes = column.leaves.flatMap(({ stored }, i) =>
      leaves[i] ? innerChanges(leaves[i], stored) : [],
    );
    return { type: columnTypeOf(column.stored), vector: new CellVector(cells), changes };
  }

  return {
    rowCount,
    async read(fieldIndices, guard, progress) {
      const collected: Collected[] = [];
      for (const [fieldIndex, column] of fieldIndices.map(
        (fieldIndex) => [fieldIndex, columns[fieldIndex]] as const,
      )) {
        if (!column) continue;
        const leaves: LeafData[] = [];
        for (const leaf of column.leaves)
          leaves.push(await readLeaf(leaf, (work) => guard(fieldIndex, work)));
        collected.push(guard(fieldIndex, () => join(column, leaves)));
        progress(collected.length / fieldIndices.length);
      }
      return collected;
    },
  };
}
