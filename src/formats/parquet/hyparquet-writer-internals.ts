// The only file that uses hyparquet-writer's private parts. They may change in any release, so its version is pinned.
// We encode the pages ourselves, and need only its Thrift encoding of page headers and of the footer.
import type { ByteWriter } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';

export { writeMetadata, writePageHeader };

/** The writer has its own version of hyparquet, whose types differ a little from the reader's. */
export type WrittenMetadata = Parameters<typeof writeMetadata>[1];
export type RowGroup = WrittenMetadata['row_groups'][number];
export type ColumnChunk = RowGroup['columns'][number];
export type SchemaElement = WrittenMetadata['schema'][number];
export type PageHeader = Parameters<typeof writePageHeader>[1];

/** The bytes written since the last call, which the next write overwrites. `writer.offset` goes on counting. */
export function takeBytes(writer: ByteWriter): Uint8Array {
  const bytes = writer.getBytes();
  writer.index = 0;
  return bytes;
}
