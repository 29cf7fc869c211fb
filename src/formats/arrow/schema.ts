// Arrow's schema message, which Parquet files carry too.
import {
  type Batch,
  Column,
  type Field,
  type Schema,
  Table,
  Type,
  tableFromIPC,
  tableToIPC,
} from '@uwdata/flechette';
import { messageOf, runError } from '../../errors.js';
import { PANDAS_METADATA, pandasMetadataOf } from '../columnar/pandas-metadata.js';
import type { FieldInFile, FieldToWrite } from '../columnar/stored-type.js';
import { describeMessage, END_OF_STREAM, prefixLength } from './messages.js';
import { arrowFieldOf, fieldInFile } from './types.js';

export function schemaOf(fields: readonly FieldToWrite[]): Schema {
  const pandas = pandasMetadataOf(fields);
  // Dictionaries are numbered in their order, as flechette numbers those that it writes.
  const categoricals = fields.filter(({ categories }) => categories);
  return {
    fields: fields.map((field) => arrowFieldOf(field, categoricals.indexOf(field))),
    ...(pandas && { metadata: new Map([[PANDAS_METADATA, pandas]]) }),
  };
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
  const fields = schema.fields.map(withChildren);
  return encode({ ...schema, fields }, []).subarray(0, -END_OF_STREAM.length);
}

/** flechette looks for the children of a dictionary's values, such as the ends of an interval, in the dictionary. */
function withChildren(field: Field): Field {
  const { type } = field;
  if (type.typeId !== Type.Dictionary || !('children' in type.dictionary)) return field;
  return { ...field, type: Object.assign({ children: type.dictionary.children }, type) };
}

export function encodeSchema(fields: readonly FieldToWrite[]): string {
  return Buffer.from(schemaMessage(schemaOf(fields))).toString('base64');
}

/** Throws if the schema is damaged. */
export function decodeSchema(base64: string, fileName: string): FieldInFile[] {
  const message = Buffer.from(base64, 'base64');
  describeMessage(message.subarray(prefixLength(message)));
  return schemaIn(message, fileName).fields.map(fieldInFile);
}

export function schemaIn(bytes: Uint8Array, fileName: string): Schema {
  try {
    return tableFromIPC(bytes).schema;
  } catch (error) {
    // Only polars writes these. Arrow's specification has none, and so flechette refuses the whole schema.
    if (messageOf(error) !== '128 must be one of 8,16,32,64') throw error;
    throw runError(`cannot read "${fileName}": it has a column of 128-bit integers`, {
      hint: 'in polars, cast each Int128 or UInt128 column to Int64 or String before you write the file',
    });
  }
}
