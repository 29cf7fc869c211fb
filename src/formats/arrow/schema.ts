// Arrow's schema message, which Parquet files carry too.
import { type Batch, Column, type Schema, Table, tableFromIPC, tableToIPC } from '@uwdata/flechette';
import { leavesOf, type ScalarType, type StoredField } from '../columnar/stored-type.js';
import { describeMessage, END_OF_STREAM, prefixLength } from './messages.js';
import { arrowFieldOf, storedFieldOf } from './types.js';

export function schemaOf(fields: readonly StoredField[]): Schema {
  return { fields: fields.map(arrowFieldOf) };
}

/** `batches` holds those of each column. */
export function encode(
  schema: Schema,
  batches: readonly Batch<unknown>[][],
  options: Parameters<typeof tableToIPC>[1] = {},
): Uint8Array {
  const columns = schema.fields.map(({ type }, index) => new Column(batches[index] ?? [], type));
  return tableToIPC(new Table(schema, columns), options) ?? new Uint8Array();
}

export function schemaMessage(schema: Schema): Uint8Array {
  return encode(schema, []).subarray(0, -END_OF_STREAM.length);
}

export function encodeSchema(fields: readonly StoredField[]): string {
  return Buffer.from(schemaMessage(schemaOf(fields))).toString('base64');
}

/** Throws if the schema is damaged. */
export function leavesOfSchema(base64: string): ScalarType[] {
  const message = Buffer.from(base64, 'base64');
  describeMessage(message.subarray(prefixLength(message)));
  const { fields } = tableFromIPC(message).schema;
  return fields.flatMap((field) => leavesOf(storedFieldOf(field).stored));
}
