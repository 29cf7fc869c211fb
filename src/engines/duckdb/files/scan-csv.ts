import type { DataFile, ReadContext } from '../../../formats/format.js';
import type { Log } from '../../../log.js';
import type { Loaded } from '../../engine.js';
import type { CsvRows } from '../../sql/files/csv-rows.js';
import { loadCsv } from '../../sql/files/load-csv.js';
import { allMatch, exactPattern } from '../../sql/files/plain-values.js';
import { unquotedPattern } from '../../sql/files/row-pattern.js';
import { type Scanned, type ScannedColumn, typed } from '../../sql/files/scan-csv.js';
import type { SqlFrames } from '../../sql/files/sql-frames.js';
import { columnIn } from '../../sql/query.js';
import { readCsv } from '../dialect/files.js';

const AS_READ = { keys: [], counter: '', bound: 0, isPresorted: true, isRowNumber: false };

export function loadCsvWithDuckDb(frames: SqlFrames, file: DataFile, context: ReadContext): Promise<Loaded> {
  return loadCsv(frames, file, context, (...what) => scanWithDuckDb(frames, ...what));
}

/** Undefined if DuckDB's parser does not give the rows that ours does. */
async function scanWithDuckDb(
  frames: SqlFrames,
  rows: CsvRows,
  columns: readonly ScannedColumn[],
  log: Log,
): Promise<Scanned | undefined> {
  const { session, unquotedColumns } = frames;
  const { source, layout } = rows;
  const scan = (parsed: readonly ScannedColumn[]): Promise<Scanned | undefined> => {
    const types = new Map(parsed.map(({ position, inferred }) => [position, inferred?.type]));
    const file = session.define(`SELECT * FROM ${readCsv(source, layout, types)}`);
    return typed(
      frames,
      { source: file, order: AS_READ },
      columns,
      ({ position }) => `field${position}`,
      new Set(types.keys()),
    ).catch(() => undefined);
  };

  // It is quickest to let DuckDB's threads parse the values, while this thread checks their spelling.
  const patterns = new Map(
    columns.flatMap(({ position, inferred, firstCells }) => {
      const pattern = inferred && exactPattern(inferred, firstCells);
      return pattern ? [[position, pattern]] : [];
    }),
  );
  const unquoted = columns.filter(
    ({ inferred, firstCells }) => !inferred && allMatch(firstCells, unquotedPattern(layout)),
  );
  let [scanned, regular] = await Promise.all([
    scan(columns.filter(({ position }) => patterns.has(position))),
    rows
      .countRegular({ patterns, unquoted: unquoted.map(({ position }) => position) }, log)
      .catch(() => undefined),
  ]);
  if (scanned && regular && scanned.query.rows.count === regular.count) {
    if (regular.isUnquoted)
      for (const { name } of unquoted) unquotedColumns.add(columnIn(scanned.query, name));
    return scanned;
  }

  if (patterns.size > 0) {
    if (scanned) await session.database.release(scanned.query.source);
    scanned = await scan([]);
  }
  if (!scanned || scanned.query.rows.count === (await rows.validate(columns.map(({ position }) => position))))
    return scanned;
  await session.database.release(scanned.query.source);
  return undefined;
}
