// Finds the IPC messages of an Arrow file. flechette reads and writes only whole files, so it is given a few
// messages at a time, which keeps no more than those in memory.
import { Damage } from '../damage.js';
import { checkLists, fieldAt, follow, int64At, pairsAt, type Shape } from './flatbuffers.js';

export const FILE_MAGIC = 'ARROW1';
export const END_OF_STREAM = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);
/** The continuation marker, and the length of the metadata. */
export const PREFIX_BYTES = 8;
/** The length of the footer, and the magic bytes. */
export const TAIL_BYTES = 4 + FILE_MAGIC.length;

const BLOCK_BYTES = 24;
const FOOTER_FIELDS = { dictionaries: 2, records: 3 };
const MESSAGE_FIELDS = { headerType: 1, header: 2, bodyLength: 3 };
const RECORDS_FIELDS = { length: 0, nodes: 1, buffers: 2 };
const DICTIONARY = 2;
const RECORD_BATCH = 3;
const UNION = 14;

const CUSTOM_METADATA = { listOf: (): Shape => ({}) };
const SCHEMA: Shape = { 1: { listOf: fieldShape }, 2: CUSTOM_METADATA };
const RECORDS: Shape = { 1: {}, 2: {}, 4: {} };
/** By the type of a message's header: a schema, a dictionary or a record batch. */
const HEADERS: Readonly<Record<number, Shape>> = {
  1: SCHEMA,
  [DICTIONARY]: { 1: { table: RECORDS } },
  [RECORD_BATCH]: RECORDS,
};

/** Of all the types, only a union has a list. */
function fieldShape(bytes: Buffer, field: number): Shape {
  const typeAt = fieldAt(bytes, field, 2);
  const isUnion = typeAt !== undefined && bytes[typeAt] === UNION;
  return { 3: { table: isUnion ? { 1: {} } : {} }, 5: { listOf: fieldShape }, 6: CUSTOM_METADATA };
}

export interface Block {
  readonly offset: number;
  /** With the prefix. */
  readonly metadataLength: number;
  readonly bodyLength: number;
}

/** Before Arrow 0.15 there was no continuation marker. */
export function prefixLength(message: Buffer): number {
  return message.readInt32LE(0) === -1 ? PREFIX_BYTES : 4;
}

/** Checks and reads a message's metadata. `rowCount` is undefined unless it is a record batch. */
export function describeMessage(metadata: Buffer): { bodyLength: number; rowCount?: number } {
  const message = follow(metadata, 0);
  const bodyLength = int64At(metadata, fieldAt(metadata, message, MESSAGE_FIELDS.bodyLength));
  const [typeAt, header] = [MESSAGE_FIELDS.headerType, MESSAGE_FIELDS.header].map((field) =>
    fieldAt(metadata, message, field),
  );
  const type = typeAt ? metadata.readUInt8(typeAt) : 0;
  checkLists(metadata, message, {
    [MESSAGE_FIELDS.header]: { table: HEADERS[type] ?? {} },
    4: CUSTOM_METADATA,
  });
  if (!header) throw new Damage('a message is empty');
  if (type === RECORD_BATCH)
    return { bodyLength, rowCount: checkedLength(metadata, follow(metadata, header), bodyLength) };
  const entries = type === DICTIONARY && fieldAt(metadata, follow(metadata, header), 1);
  if (entries) checkedLength(metadata, follow(metadata, entries), bodyLength);
  return { bodyLength };
}

/** Memory is taken by the length of a batch, so its first column must agree. Its buffers must lie in its body. */
function checkedLength(metadata: Buffer, batch: number, bodyLength: number): number {
  const length = int64At(metadata, fieldAt(metadata, batch, RECORDS_FIELDS.length));
  const [[first] = [length]] = pairsAt(metadata, batch, RECORDS_FIELDS.nodes);
  if (first !== length) throw new Damage('its counts of rows differ');
  const buffers = pairsAt(metadata, batch, RECORDS_FIELDS.buffers);
  if (buffers.some(([offset, size]) => size < 0 || (size > 0 && offset + size > bodyLength)))
    throw new Damage('a column runs past its data');
  return length;
}

export function checkFooter(footer: Buffer): void {
  checkLists(footer, follow(footer, 0), { 1: { table: SCHEMA }, 4: CUSTOM_METADATA });
}

/** The offsets of the messages that a footer lists. Empties that list, so that flechette reads only the schema. */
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

/** Overwrites a footer's list of messages, which must have as many entries as `blocks`. */
export function setBlocks(footer: Buffer, list: keyof typeof FOOTER_FIELDS, blocks: readonly Block[]): void {
  let at = (vectorAt(footer, list) ?? 0) + 4;
  for (const { offset, metadataLength, bodyLength } of blocks) {
    for (const value of [offset, metadataLength, bodyLength]) at = footer.writeBigInt64LE(BigInt(value), at);
  }
}

function vectorAt(footer: Buffer, list: keyof typeof FOOTER_FIELDS): number | undefined {
  const field = fieldAt(footer, follow(footer, 0), FOOTER_FIELDS[list]);
  return field && follow(footer, field);
}
