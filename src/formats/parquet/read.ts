import {
  type ColumnMetaData,
  type FileMetaData,
  parquetMetadata,
  parquetSchema,
  type RowGroup,
} from 'hyparquet';
import { runError } from '../../errors.js';
import type { Categories, Cell } from '../../frame/expression/types.js';
import { partSize, threadsForParts } from '../../threads/count.js';
import { runInOrder } from '../../threads/pool.js';
import { BinaryFile } from '../binary-file.js';
import { addCategories } from '../columnar/categories.js';
import type { Collected } from '../columnar/collector.js';
import { asNotedByPandas, PANDAS_METADATA } from '../columnar/pandas-metadata.js';
import { type ColumnarFile, columnarReader, type Selection } from '../columnar/reader.js';
import { type FieldInFile, leavesOf } from '../columnar/stored-type.js';
import { Damage } from '../damage.js';
import type { DataFile } from '../format.js';
import { decompressor } from './compression.js';
import { ARROW_SCHEMA, arrowFields, withArrowField } from './key-values.js';
import { checkPages, layoutOf, mayHaveChecksums } from './pages.js';
import { type ColumnToRead, type OpenFile, type PartToRead, readPart } from './read-part.js';
import { columnsOf, type Leaf, type SchemaNode } from './schema.js';
import { checkThrift } from './thrift.js';

/** The length of the metadata, and "PAR1". */
const TAIL_BYTES = 8;
/** A part has enough columns for so many values. A longer column is not cut, since all its values decide its type. */
const PART_VALUES = 1 << 21;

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
        const { read } = selection({ input, decompress }, columns, fields, [group]);
        const [collected] = await read(
          [index],
          (_, work) => work(),
          () => {},
        );
        if (collected?.entries) addCategories(values, collected.entries);
      }
      categories.set(column.name, { values: [...values], isOrdered });
    }
    for (const chunk of chunks.map(layoutOf))
      if (await mayHaveChecksums(input, chunk)) await checkPages(input, chunk);
    return { chunks, categories };
  });
}

export function readFooter(file: DataFile) {
  return BinaryFile.reading(file, 'parquet', readSchema);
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
      return selection({ input, decompress: await decompressor() }, columns, fields, groups);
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
  source: OpenFile,
  columns: SchemaNode[],
  fields: FieldInFile[],
  groups: RowGroup[],
): Selection {
  const rowCount = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  const { file } = source.input;
  const chunksOf = (leaf: Leaf) =>
    groups.map(({ columns: chunks }) => {
      const chunk = chunks[leaf.index];
      if (chunk?.meta_data && !chunk.crypto_metadata && !chunk.file_path) return layoutOf(chunk.meta_data);
      throw runError(`column "${leaf.path[0]}" of "${file.name}" is encrypted, or kept in another file`, {
        hint: 'load only the other columns, with "usecols", or save the data as one plain Parquet file',
      });
    });
  function toRead(fieldIndex: number): ColumnToRead[] {
    const column = columns[fieldIndex];
    const isCategorical = Boolean(fields[fieldIndex]?.annotations?.indexType);
    return column ? [{ column, chunks: column.leaves.map(chunksOf), isCategorical }] : [];
  }

  return {
    rowCount,
    async read(fieldIndices, _, progress) {
      const columnsPerPart = Math.ceil(partSize(PART_VALUES) / Math.max(1, rowCount));
      const partCount = Math.ceil(fieldIndices.length / columnsPerPart);
      // A member of a zip file is unpacked in this thread's memory.
      const work = file.member ? 0 : (rowCount * fieldIndices.length) / partSize(PART_VALUES);
      const threads = Math.min(threadsForParts(work), partCount);
      function* parts(): Generator<PartToRead> {
        for (let at = 0; at < fieldIndices.length; at += columnsPerPart) {
          const own = fieldIndices.slice(at, at + columnsPerPart).flatMap(toRead);
          // Lists and structs live on the heap, so only this thread can make them.
          const mayCross = threads > 1 && own.every(({ column }) => column.kind === 'leaf');
          yield { source: mayCross ? { ...file, options: {} } : source, columns: own, rowCount };
        }
      }
      const collected: Collected[] = [];
      for await (const part of runInOrder(readPart, parts(), threads)) {
        for (const values of part) collected.push(values);
        progress(collected.length / fieldIndices.length);
      }
      return collected;
    },
  };
}
