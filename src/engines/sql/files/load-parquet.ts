// The start and the end of a load in which the database reads a Parquet file itself.
import type { DataFile, ReadContext } from '../../../formats/format.js';
import { findFormat } from '../../../formats/formats.js';
import { type LoadedColumn, loadedColumns } from '../../../formats/loaded-columns.js';
import { type LoadOptions, sharedReadOptions } from '../../../formats/shared-options.js';
import type { Field } from '../../../frame/expression/types.js';
import { silentLog } from '../../../log.js';
import { quoted } from '../../../messages.js';
import { checkOptions } from '../../../yaml/check-options.js';
import { without } from '../../../yaml/mapping.js';
import { openObject } from '../../../yaml/option.js';
import type { Engine, Loaded } from '../../engine.js';
import { typeRows } from '../../type-rows.js';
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

/**
 * For a file whose options convert values: `load` reads it without them, and they are then applied to the rows in the
 * database. Undefined for any other file.
 */
export async function loadThenConvert(
  engine: Engine,
  file: DataFile,
  context: ReadContext,
  load: (file: DataFile, context: ReadContext) => Promise<Loaded | undefined>,
): Promise<Loaded | undefined> {
  const options = findFormat(file.format)?.name === 'parquet' ? checkOptions(readOptions, file.options) : {};
  if (options.truncate_times || CONVERTING.every((option) => options[option] === undefined)) return undefined;
  const plain = { ...file, options: without(file.options, CONVERTING) };
  const { used } = await peekParquet(plain, { ...context, log: silentLog });
  const loaded = await load(
    { ...file, options: without(plain.options, ['usecols', 'index_col']) },
    { ...context, usedColumns: new Set(used.map(({ name }) => name)) },
  );
  if (!loaded) return undefined;
  const source = { name: file.name, options, findLines: loaded.findLines, lineOf: () => undefined };
  return { ...loaded, relation: await typeRows(engine, loaded.relation, source, context) };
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
