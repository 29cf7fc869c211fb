import type { ColumnMetaData } from 'hyparquet';
import { warnOfChange } from '../../../formats/columnar/changes.js';
import type { DataFile, ReadContext } from '../../../formats/format.js';
import { findFormat } from '../../../formats/formats.js';
import { type Field, isTemporal } from '../../../frame/expression/types.js';
import { cellsOf } from '../../../frame/table/vector.js';
import { type Log, silentLog } from '../../../log.js';
import type { Loaded } from '../../engine.js';
import { NotSql } from '../../sql/dialect.js';
import { loadedParquet, peekParquet } from '../../sql/files/load-parquet.js';
import type { SqlFrames } from '../../sql/files/sql-frames.js';
import type { Query } from '../../sql/query.js';
import type { Session } from '../../sql/session.js';
import { readParquet } from '../dialect/files.js';
import { identifier } from '../dialect/literals.js';
import { parquetTypeOf } from './parquet-types.js';

/** The file is not copied: each query reads the columns that it needs. Throws `NotSql` where only our reader will do. */
export async function loadParquet(frames: SqlFrames, file: DataFile, context: ReadContext): Promise<Loaded> {
  const peeked = await peekParquet(file, context);
  const all = (await findFormat(file.format)?.peek({ ...file, options: {} }, { log: silentLog })) ?? [];
  if (!areDistinctInSql(all)) throw new NotSql('two of its columns have one name in SQL');
  const used = await described(file, peeked.used);
  return loadedParquet(frames, await view(frames.session, file, used, context.log), used, peeked);
}

/** DuckDB renames a column that has no name, or whose name differs from another only in case. */
export function areDistinctInSql(fields: readonly Field[]): boolean {
  const names = new Set(['', 'file_row_number', ...fields.map(({ name }) => name.toLowerCase())]);
  return names.size === fields.length + 2 && !fields.some(({ name }) => name.includes('\0'));
}

/** The fields with their categories, which DuckDB does not tell. */
async function described(file: DataFile, fields: readonly Field[]): Promise<Field[]> {
  const { describeColumns } = await import('../../../formats/parquet/read.js');
  const { chunks, categories } = await describeColumns(
    file,
    fields.map(({ name }) => name),
  );
  chunks.forEach(checkDecodable);
  return fields.map((field) =>
    categories.has(field.name) ? { ...field, categories: categories.get(field.name) } : field,
  );
}

function checkDecodable({ codec, encodings, type }: ColumnMetaData): void {
  if (codec === 'LZ4' || codec === 'LZO') throw new NotSql(`DuckDB lacks the older codec ${codec}`);
  if (encodings.includes('BYTE_STREAM_SPLIT') && type !== 'FLOAT' && type !== 'DOUBLE')
    throw new NotSql('DuckDB reads the encoding BYTE_STREAM_SPLIT only for floats');
}

async function view(session: Session, file: DataFile, fields: readonly Field[], log: Log): Promise<Query> {
  const from = readParquet(file.path);
  const stored = await storedTypes(session, from);
  const columns = new Map(fields.map(({ name }) => [name, session.name(name)]));
  const counter = session.name('row_order');
  const values = [`file_row_number AS ${counter}`];
  const losses: string[] = [];
  for (const field of fields) {
    const type = parquetTypeOf(field);
    if (!type || stored.get(field.name) !== type.name)
      throw new NotSql(`DuckDB would not read column "${field.name}" as it is`);
    values.push(`${type.read(identifier(field.name))} AS ${columns.get(field.name)}`);
    if (isTemporal(field.type)) losses.push(`isinf(${identifier(field.name)})`);
    if (type.isLost) losses.push(type.isLost(identifier(field.name)));
  }
  const hashes = fields.map(({ name }) => `max(hash(${identifier(name)}))`);
  session.database.addInput(file.name, `SELECT ${['count(*)', ...hashes].join(', ')} FROM ${from}`);
  const source = session.define(`SELECT ${values.join(', ')} FROM ${from}`);
  const floats = fields.filter(({ name }) => ['FLOAT', 'DOUBLE'].includes(String(stored.get(name))));
  if (losses.length + floats.length > 0) {
    const tests = [losses.join(' OR ') || 'false', ...floats.map(({ name }) => `isnan(${identifier(name)})`)];
    const select = `SELECT ${tests.map((test) => `bool_or(${test})`).join(', ')} FROM ${from}`;
    const [isLost, ...haveNaN] = await session.row(
      source,
      select,
      tests.map(() => 'boolean'),
    );
    if (isLost) throw new NotSql('it has times that are infinite or have nanoseconds');
    for (const [index, { name }] of floats.entries())
      if (haveNaN[index]) warnOfChange('nan', name, file.name, log);
  }
  const order = { keys: [], counter, bound: 0, isPresorted: true, isRowNumber: true };
  const query: Query = { source, columns, order, rows: {}, cost: 20, unevaluated: [] };
  return { ...query, order: { ...order, bound: await session.count(query) } };
}

async function storedTypes(session: Session, from: string): Promise<Map<unknown, unknown>> {
  const fields = ['name', 'type'].map((name): Field => ({ name, type: 'string' }));
  try {
    const select = `SELECT column_name, column_type FROM (DESCRIBE FROM ${from})`;
    const [names = [], types = []] = (await session.database.readAll(select, fields)).columns.map(
      ({ vector }) => cellsOf(vector),
    );
    return new Map(names.map((name, index) => [name, types[index]]));
  } catch {
    throw new NotSql('DuckDB cannot open it');
  }
}
