// Where the messages of an Arrow file lie. flechette reads and writes only whole files, so it is given a few
// messages at a time, which keeps no more than those in memory.

export const FILE_MAGIC = 'ARROW1';
export const END_OF_STREAM = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);
/** The continuation mark, and the length of the metadata. */
export const PREFIX_BYTES = 8;
/** The length of the footer, and the magic word. */
export const TAIL_BYTES = 4 + FILE_MAGIC.length;

const BLOCK_BYTES = 24;
const FOOTER_FIELDS = { dictionaries: 2, records: 3 };
const MESSAGE_FIELDS = { headerType: 1, header: 2, bodyLength: 3 };
const RECORD_BATCH = 3;

export interface Block {
  readonly offset: number;
  /** With the prefix. */
  readonly metadataLength: number;
  readonly bodyLength: number;
}

/** Reads a message's metadata. `rowCount` is undefined unless it is a record batch. */
export function describeMessage(metadata: Buffer): { bodyLength: number; rowCount?: number } {
  const message = follow(metadata, 0);
  const bodyLength = int64At(metadata, fieldAt(metadata, message, MESSAGE_FIELDS.bodyLength));
  const [headerType, header] = [MESSAGE_FIELDS.headerType, MESSAGE_FIELDS.header].map((field) =>
    fieldAt(metadata, message, field),
  );
  if (!headerType || !header || metadata[headerType] !== RECORD_BATCH) return { bodyLength };
  return { bodyLength, rowCount: int64At(metadata, fieldAt(metadata, follow(metadata, header), 0)) };
}

/** The offsets of the messages that a footer lists, which it then lists no more. */
export function takeOffsets(footer: Buffer, list: keyof typeof FOOTER_FIELDS): number[] {
  const vector = vectorAt(footer, list);
  if (vector === undefined) return [];
  const offsets: number[] = [];
  while (offsets.length < footer.readUInt32LE(vector)) {
    offsets.push(int64At(footer, vector + 4 + offsets.length * BLOCK_BYTES));
  }
  footer.writeUInt32LE(0, vector);
  return offsets;
}

/** Overwrites the record batches of a footer that lists as many. */
export function setRecordBlocks(footer: Buffer, blocks: readonly Block[]): void {
  let at = (vectorAt(footer, 'records') ?? 0) + 4;
  for (const { offset, metadataLength, bodyLength } of blocks) {
    for (const value of [offset, metadataLength, bodyLength]) at = footer.writeBigInt64LE(BigInt(value), at);
  }
}

function vectorAt(footer: Buffer, list: keyof typeof FOOTER_FIELDS): number | undefined {
  const field = fieldAt(footer, follow(footer, 0), FOOTER_FIELDS[list]);
  return field && follow(footer, field);
}

// The metadata are FlatBuffers: a table starts with the way to a list of where its fields are.

function follow(bytes: Buffer, pointer: number): number {
  return pointer + bytes.readUInt32LE(pointer);
}

function fieldAt(bytes: Buffer, table: number, field: number): number | undefined {
  const list = table - bytes.readInt32LE(table);
  const entry = 4 + 2 * field;
  const offset = entry < bytes.readUInt16LE(list) ? bytes.readUInt16LE(list + entry) : 0;
  return offset === 0 ? undefined : table + offset;
}

function int64At(bytes: Buffer, at: number | undefined): number {
  const value = at === undefined ? 0 : Number(bytes.readBigInt64LE(at));
  if (value < 0) throw new RangeError('a length is negative');
  return value;
}
