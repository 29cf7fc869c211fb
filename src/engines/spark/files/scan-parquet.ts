// Parquet files as one query with exact row numbers. Nothing here opens a file, so a location may be any that Spark reads.
import { warnOfChange } from '../../../formats/columnar/changes.js';
import { unreadableColumn } from '../../../formats/columnar/reader.js';
import type { Field } from '../../../frame/expression/types.js';
import { columnOf, tableOf } from '../../../frame/table/table.js';
import type { Log } from '../../../log.js';
import { counted } from '../../../messages.js';
import { NotSql } from '../../sql/dialect.js';
import { columnIn, type Query, type Source } from '../../sql/query.js';
import { identifier } from '../dialect/literals.js';
import type { Cluster, ListedFile } from './cluster-files.js';
import type { ParquetType } from './parquet-types.js';

export interface ScannedField {
  readonly field: Field;
  readonly type: ParquetType;
}

export interface ScannedFile extends Pick<ListedFile, 'location' | 'id'> {
  /** For messages. */
  readonly name: string;
  readonly rowCount: number;
  /** The values of columns that the file does not hold, as its folders give them. Every file names the same. */
  readonly texts?: readonly (readonly [column: string, value: string | null])[];
}

/** The rows are in the order of `files`, whose columns are alike. They are not copied: each query reads what it needs. */
export async function scanParquet(
  cluster: Cluster,
  files: readonly [ScannedFile, ...ScannedFile[]],
  scanned: readonly ScannedField[],
  log: Log,
): Promise<Query> {
  const {
    database,
    frames: { session },
  } = cluster;
  const [first] = files;
  const label = files.length === 1 ? first.name : `${first.name}, or a file beside it`;
  const [view, row, path] = [session.name('parquet'), session.name('row'), session.name('path')];
  const stored = scanned.map((each) => ({ ...each, column: session.name(each.field.name) }));
  const values = [
    ...stored.map(({ field, column }) => `${identifier(field.name)} AS ${column}`),
    `_metadata.row_index AS ${row}`,
    `_metadata.file_path AS ${path}`,
  ];
  session.observer.sql(
    `CREATE VIEW ${view} AS SELECT ${values.join(', ')} FROM ${counted(files.length, 'Parquet file')};`,
  );
  const schema =
    stored.map(({ field, type }) => `${identifier(field.name)} ${type.name}`).join(', ') || `${view} INT`;
  const options = { 'parquet.page.verify-checksum.enabled': 'true' };
  await database.viewFiles(
    view,
    { format: 'parquet', schema, options, paths: files.map(({ location }) => location) },
    values,
  );
  for (const { name, id } of files) database.addFile(name, id);
  const raw: Source = { name: view, inputs: [] };

  const losses = stored.flatMap(({ type, column }) => type.isLost?.(column) ?? []);
  const floats = stored.filter(({ type }) => type.name === 'FLOAT' || type.name === 'DOUBLE');
  if (losses.length + floats.length > 0) {
    const firstWithNaN = floats.map(({ column }) => `min(CASE WHEN isnan(${column}) THEN ${path} END)`);
    const select = `SELECT ${[`bool_or(${losses.join(' OR ') || 'false'})`, ...firstWithNaN].join(', ')} FROM ${view}`;
    const [isLost, ...ids] = await session.row(raw, select, [
      'boolean',
      ...floats.map(() => 'string' as const),
    ]);
    if (isLost) throw new NotSql('it has numbers or times whose digits Spark would change');
    for (const [index, { field }] of floats.entries()) {
      const file = files.find(({ id }) => id === ids[index]);
      if (file) warnOfChange('nan', field.name, file.name, log);
    }
  }

  const columns = new Map(stored.map(({ field }) => [field.name, session.name(field.name)]));
  const raise = (error: Error) => session.dialect.fail(database.messageFor(error));
  const read = stored.map(({ field: { name }, type, column }) => {
    const [test, words = ''] = type.unreadable ?? [];
    const value = test
      ? `CASE WHEN ${test(column)} THEN ${raise(unreadableColumn(name, label, words))} ELSE ${type.read(column)} END`
      : type.read(column);
    return `${value} AS ${columns.get(name)}`;
  });
  const counter = session.name('row_order');
  const count = files.reduce((sum, { rowCount }) => sum + rowCount, 0);
  const order = { keys: [], counter, bound: count, isPresorted: false, isRowNumber: true };
  const query = { columns, order, rows: { count }, cost: 20, unevaluated: [] };
  if (files.length === 1 && !first.texts?.length)
    return {
      ...query,
      source: session.define(`SELECT ${[`${row} AS ${counter}`, ...read].join(', ')} FROM ${view}`, raw),
    };

  const about = await uploadFiles(cluster, files);
  for (const [index, [name]] of first.texts?.entries() ?? []) {
    columns.set(name, columnIn(about, `text${index}`));
    read.push(columnIn(about, `text${index}`));
  }
  const start = `coalesce(${columnIn(about, 'start')}, ${raise(new Error('Spark read a file that it did not list'))})`;
  const joined = `${view} LEFT JOIN ${about.source.name} ON ${path} = ${columnIn(about, 'id')}`;
  const select = `SELECT /*+ BROADCAST(${about.source.name}) */ ${[`${start} + ${row} AS ${counter}`, ...read].join(', ')} FROM ${joined}`;
  return { ...query, source: session.define(select, raw, about.source) };
}

/** A row for each file: the number of its first row, and its texts. */
function uploadFiles({ frames: { session } }: Cluster, files: readonly ScannedFile[]): Promise<Query> {
  let next = 0;
  const starts = files.map(({ rowCount }) => {
    next += rowCount;
    return next - rowCount;
  });
  const texts = (files[0]?.texts ?? []).map((_, index) =>
    columnOf(
      { name: `text${index}`, type: 'string' },
      files.map((file) => file.texts?.[index]?.[1] ?? null),
    ),
  );
  const columns = [
    columnOf(
      { name: 'id', type: 'string' },
      files.map(({ id }) => id),
    ),
    columnOf({ name: 'start', type: 'integer' }, starts),
    ...texts,
  ];
  return session.upload(columns, [tableOf(columns)]);
}
