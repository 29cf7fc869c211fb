// The start and the end of a load in which the database reads a Parquet file itself.
import type { DataFile, ReadContext } from '../../../formats/format.js';
import { findFormat } from '../../../formats/formats.js';
import { type LoadedColumn, loadedColumns } from '../../../formats/loaded-columns.js';
import { type LoadOptions, sharedReadOptions } from '../../../formats/shared-options.js';
import type { Field } from '../../../frame/expression/types.js';
import { quoted } from '../../../messages.js';
import { checkOptions } from '../../../yaml/check-options.js';
import { openObject } from '../../../yaml/option.js';
import type { Loaded } from '../../engine.js';
import { NotSql } from '../dialect.js';
import type { Query } from '../query.js';
import { loadedRelation } from './load-options.js';
import type { SqlFrames } from './sql-frames.js';

const readOptions = openObject(sharedReadOptions);
const CONVERTING = [
  'dtype',
  'parse_dates',
  'na_values',
  'dayfirst',
  'date_format',
  'truncate_times',
] as const;

export interface PeekedParquet {
  readonly file: Pick<DataFile, 'name'>;
  readonly options: LoadOptions;
  readonly context: ReadContext;
  /** Those of the file. */
  readonly fields: readonly Field[];
  readonly loaded: readonly LoadedColumn[];
  /** Those that must be read. */
  readonly used: readonly Field[];
}

/** Throws `NotSql` where only our reader will do. */
export async function peekParquet(file: DataFile, context: ReadContext): Promise<PeekedParquet> {
  if (file.member) throw new NotSql('it is in a zip file');
  const options = checkOptions(readOptions, file.options);
  const converting = CONVERTING.filter((option) => options[option] !== undefined);
  if (converting.length > 0) throw new NotSql(`it has the option ${quoted(converting)}`);
  const fields = (await findFormat(file.format)?.peek(file, context)) ?? [];
  const loaded = loadedColumns(
    fields.map(({ name }) => name),
    file.name,
    options,
    context,
  );
  const used = loaded.flatMap(({ isUsed, position }) => (isUsed && fields[position]) || []);
  return { file, options, context, fields, loaded, used };
}

/** `query` has the used columns, which were read as `read`. */
export function loadedParquet(
  frames: SqlFrames,
  query: Query,
  read: readonly Field[],
  { file, options, context, fields }: PeekedParquet,
): Promise<Loaded> {
  const rows = frames.frameOf(query, read);
  const inFile = fields.map(
    ({ name }): Field => (rows.has(name) ? rows.field(name) : { name, type: 'empty' }),
  );
  const findLines = async (wanted: readonly number[]) => wanted.map(() => undefined);
  const frame = options.nrows === undefined ? rows : rows.slice(0, options.nrows);
  return loadedRelation(frames, frame, inFile, { file, options, context, findLines });
}
