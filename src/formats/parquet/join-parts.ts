// Makes one Parquet file of ours from parts that another program wrote, without decoding a page.
import { createReadStream } from 'node:fs';
import { open, rename, truncate } from 'node:fs/promises';
import { ByteWriter } from 'hyparquet-writer';
import { codeOf } from '../../errors.js';
import type { FieldToWrite } from '../columnar/stored-type.js';
import type { DataFile } from '../format.js';
import { type ColumnChunk, type WrittenMetadata, writeMetadata } from './hyparquet-writer-internals.js';
import { readFooter } from './read.js';
import { emptyMetadata, MAGIC, rowGroupOf } from './write.js';

/** Those of the first version of pages. Java lists them in any order. */
const ENCODINGS = ['PLAIN', 'PLAIN_DICTIONARY', 'RLE', 'BIT_PACKED', 'RLE_DICTIONARY'] as const;

/**
 * The parts have a column for each field, of its physical type, and are used up. Their footers give way to one that
 * has our names, types and metadata, and the same bytes on every run. Gives the number of rows.
 */
export async function joinParts(
  file: DataFile,
  parts: readonly string[],
  fields: readonly FieldToWrite[],
): Promise<number> {
  const metadata = await emptyMetadata(fields);
  const ranges: { path: string; start: number; end: number }[] = [];
  let size = MAGIC.length;
  for (const path of parts) {
    const end = await addRowGroups(metadata, { ...file, path }, size - MAGIC.length);
    ranges.push({ path, start: MAGIC.length, end });
    size += end - MAGIC.length;
  }
  // The first part stays where it lies on the disk, unless that is another disk.
  const [first] = ranges;
  const isMoved =
    first !== undefined &&
    (await rename(first.path, file.path).then(
      () => true,
      (error) => (codeOf(error) === 'EXDEV' ? false : Promise.reject(error)),
    ));
  if (isMoved) await truncate(file.path, first.end);
  const output = await open(file.path, isMoved ? 'a' : 'w');
  try {
    if (!isMoved) await output.appendFile(MAGIC);
    for (const { path, start, end } of ranges.slice(isMoved ? 1 : 0)) {
      if (end === start) continue;
      for await (const chunk of createReadStream(path, { start, end: end - 1, highWaterMark: 1 << 20 }))
        await output.appendFile(chunk);
    }
    const footer = new ByteWriter();
    writeMetadata(footer, metadata);
    footer.appendBytes(MAGIC);
    await output.appendFile(footer.getBytes());
  } finally {
    await output.close();
  }
  return Number(metadata.num_rows);
}

/** Adds those of a part whose bytes move by `shift`. Gives where its pages end. */
async function addRowGroups(metadata: WrittenMetadata, part: DataFile, shift: number): Promise<number> {
  const { schema, row_groups: groups } = (await readFooter(part)).metadata;
  const layoutOf = (elements: readonly { type?: string; type_length?: number; repetition_type?: string }[]) =>
    elements
      .slice(1)
      .map(({ type, type_length, repetition_type }) => [type, type_length, repetition_type])
      .join(' ');
  if (layoutOf(schema) !== layoutOf(metadata.schema))
    throw new Error('a part of a Parquet file has other types');
  let end = MAGIC.length;
  for (const { columns, num_rows } of groups) {
    const chunks = columns.map(({ meta_data: chunk }, index): ColumnChunk => {
      if (!chunk) throw new Error('a part of a Parquet file lacks a column');
      const { type, codec, num_values, total_compressed_size, total_uncompressed_size } = chunk;
      const start = chunk.dictionary_page_offset || chunk.data_page_offset;
      end = Math.max(end, Number(start + total_compressed_size));
      return {
        file_offset: start + BigInt(shift),
        meta_data: {
          ...{ type, codec, num_values, total_compressed_size, total_uncompressed_size },
          encodings: ENCODINGS.filter((encoding) => chunk.encodings.includes(encoding)),
          path_in_schema: [metadata.schema[index + 1]?.name ?? ''],
          data_page_offset: chunk.data_page_offset + BigInt(shift),
          dictionary_page_offset: chunk.dictionary_page_offset ? start + BigInt(shift) : undefined,
          statistics: { null_count: chunk.statistics?.null_count },
        },
      };
    });
    metadata.row_groups.push(rowGroupOf(chunks, Number(num_rows)));
    metadata.num_rows += num_rows;
  }
  return end;
}
