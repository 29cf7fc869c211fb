import type { Field } from '../../../frame/expression/types.js';
import { cellsOf } from '../../../frame/table/vector.js';
import type { Log } from '../../../log.js';
import { NotSql } from '../../sql/dialect.js';
import type { CsvRows } from '../../sql/files/csv-rows.js';
import { type Scanned, type ScannedColumn, typed } from '../../sql/files/scan-csv.js';
import type { Query } from '../../sql/query.js';
import type { Session } from '../../sql/session.js';
import { type Cluster, findOnCluster } from './cluster-files.js';

/** Spark's default. */
const MAX_COLUMNS = 20_480;

/**
 * Has Spark parse the file, a block of lines for each task. Node first passes over the bytes, to prove that every row
 * is one line that both parsers read alike, and to count them. Undefined where that is not so.
 */
export async function scanWithSpark(
  cluster: Cluster,
  rows: CsvRows,
  columns: readonly ScannedColumn[],
  log: Log,
): Promise<Scanned | undefined> {
  const { database, frames } = cluster;
  const { session } = frames;
  const { source, layout } = rows;
  // Spark tells compression by the name, and we by the bytes.
  if (source.gzip || /\.(?:gz|bz2|deflate|lz4|snappy|zstd?)$/i.test(source.file.path)) return undefined;
  const regular = await rows
    .countRegular({ patterns: new Map(), unquoted: [], isOneLine: true }, log)
    .catch(() => undefined);
  if (!regular) return undefined;
  const found = await findOnCluster(cluster, [source.file]).catch((error) =>
    error instanceof NotSql ? undefined : Promise.reject(error),
  );
  if (!found) return undefined;

  const [view, block, id] = [session.name('csv'), session.name('block'), session.name('row_order')];
  const { sep, quote = '', dataLine, names } = layout;
  const options = {
    sep,
    quote,
    escape: quote,
    header: String(dataLine > 1),
    mode: 'FAILFAST',
    maxColumns: String(Math.max(MAX_COLUMNS, names.length + 1)),
  };
  const schema = names.map((_, position) => `field${position} STRING`).join(', ');
  const values = [
    ...columns.map(({ position }) => `nullif(field${position}, '') AS field${position}`),
    `_metadata.file_block_start AS ${block}`,
    // A task that is run again reads the same lines in the same order, and the rows are stored at once.
    `monotonically_increasing_id() AS ${id}`,
  ];
  session.observer.sql(`CREATE VIEW ${view} AS SELECT ${values.join(', ')} FROM 1 CSV file;`);
  await database.viewFiles(
    view,
    { format: 'csv', schema, options, paths: found.map(({ location }) => location) },
    values,
  );
  const order = {
    keys: [{ by: block }],
    counter: id,
    bound: regular.count,
    isPresorted: false,
    isRowNumber: false,
  };
  const raw: Query = {
    source: { name: view, inputs: [] },
    columns: new Map(),
    order,
    rows: {},
    cost: 0,
    unevaluated: [],
  };
  const scanned = await typed(frames, raw, columns, ({ position }) => `field${position}`);
  if (scanned.query.rows.count === regular.count)
    return { ...scanned, query: await numbered(session, scanned.query, block) };
  await database.release(scanned.query.source);
  return undefined;
}

/** The ids of a block's rows are consecutive, so a running total of the blocks' sizes makes them row numbers. */
async function numbered(session: Session, query: Query, block: string): Promise<Query> {
  const { source, order } = query;
  const fields = ['start', 'first', 'size'].map((name): Field => ({ name, type: 'integer' }));
  const select = `SELECT ${block}, min(${order.counter}), count(*) FROM ${source.name} GROUP BY ${block}`;
  const { columns } = await session.readAll(source, select, fields);
  const [starts = [], firsts = [], sizes = []] = columns.map(({ vector }) =>
    cellsOf(vector).map(String).map(BigInt),
  );
  const blocks = starts
    .map((start, index) => ({ start: Number(start), first: firsts[index] ?? 0n, size: sizes[index] ?? 0n }))
    .sort((a, b) => a.start - b.start);
  const step = blocks.reduce(
    (least, { start }, at) => Math.min(least, start - (blocks[at - 1]?.start ?? -Infinity)),
    2 ** 53,
  );
  const offsets = [0n];
  let total = 0n;
  for (const { start, first, size } of blocks) {
    offsets[Math.floor(start / step)] = total - first;
    total += size;
  }
  const listed = Array.from(offsets, (offset = 0n) => `${offset}L`).join(', ');
  const counter = session.name('row_order');
  return {
    ...session.withRowValues(query, [
      [counter, `${order.counter} + array(${listed})[(${block} DIV ${step})::INT]`],
    ]),
    order: { ...order, keys: [], counter, isRowNumber: true },
  };
}
