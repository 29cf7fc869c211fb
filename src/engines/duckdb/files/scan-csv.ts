// Gets the fields of a CSV file into a table: as values where a column is plain throughout, and else as text.

import type { LoadedColumn } from '../../../formats/loaded-columns.js';
import type { InferredType } from '../../../formats/typing/type-inference.js';
import { cellsOf } from '../../../frame/table/vector.js';
import type { Log } from '../../../log.js';
import { columnIn, type Query, type Source } from '../../sql/query.js';
import { BATCH_ROWS } from '../../sql/read-rows.js';
import type { Session } from '../../sql/session.js';
import { readCsv } from '../dialect/files.js';
import { text } from '../dialect/literals.js';
import type { CsvRows } from './csv-rows.js';
import { allMatch, exactPattern, lenientCast, plainType, plainValue } from './plain-values.js';
import { unquotedPattern } from './row-pattern.js';
import type { SqlFrames } from './sql-frames.js';

export interface ScannedColumn extends LoadedColumn {
  readonly firstCells: readonly string[];
  /** Set where the table holds values, and not text. */
  readonly inferred?: InferredType;
}

interface Scanned {
  readonly query: Query;
  readonly columns: readonly ScannedColumn[];
}

type Added = readonly [column: string, sql: string];

export const GUESSING_ROWS = 500;
const MISMATCHES = '\0mismatches';
/** The bit that flags a value which does not fit its column's guessed type. Columns that share one are read again together. */
const bitOf = (index: number): number => 1 << (index % 31);

export async function scanCsv(
  frames: SqlFrames,
  rows: CsvRows,
  used: readonly LoadedColumn[],
  log: Log,
): Promise<Scanned> {
  const { session } = frames;
  const positions = used.map(({ position }) => position);
  const columns = await withGuesses(rows, used);
  const byDuckDb = rows.isRegular && (await scanWithDuckDb(frames, rows, columns, log));
  if (byDuckDb) return byDuckDb;
  session.observer.inMemory(`only stagerun's own parser reads ${rows.source.file.name} exactly`, true);
  const fields = positions.map((position) => ({ name: `field${position}`, type: 'string' as const }));
  const raw = await session.upload(fields, rows.texts(positions, BATCH_ROWS, log));
  const scanned = await typed(session, raw.source, columns, ({ position }) =>
    columnIn(raw, `field${position}`),
  );
  await session.database.release(raw.source);
  return scanned;
}

/** Undefined if DuckDB's parser does not give the rows that ours does. */
async function scanWithDuckDb(
  { session, unquotedColumns }: SqlFrames,
  rows: CsvRows,
  columns: readonly ScannedColumn[],
  log: Log,
): Promise<Scanned | undefined> {
  const { source, layout } = rows;
  const scan = (parsed: readonly ScannedColumn[]): Promise<Scanned | undefined> => {
    const types = new Map(parsed.map(({ position, inferred }) => [position, inferred?.type]));
    const file = session.define(`SELECT * FROM ${readCsv(source, layout, types)}`);
    return typed(session, file, columns, ({ position }) => `field${position}`, new Set(types.keys())).catch(
      () => undefined,
    );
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

async function withGuesses(rows: CsvRows, used: readonly LoadedColumn[]): Promise<ScannedColumn[]> {
  for await (const { columns } of rows.texts(
    used.map(({ position }) => position),
    GUESSING_ROWS,
  )) {
    return used.map((column, index) => {
      const vector = columns[index]?.vector;
      const firstCells = (vector ? cellsOf(vector) : []).filter((cell) => typeof cell === 'string');
      return { ...column, firstCells, inferred: plainType(firstCells, column.rules) };
    });
  }
  return [];
}

/** One pass converts and verifies the columns that are not `parsed` yet. Only a wrong guess needs a second. */
async function typed(
  session: Session,
  raw: Source,
  columns: readonly ScannedColumn[],
  fieldOf: (column: ScannedColumn) => string,
  parsed: ReadonlySet<number> = new Set(),
): Promise<Scanned> {
  const names = new Map<string, string>();
  const [casts, values, mismatches]: [Added[], Added[], string[]] = [[], [], []];
  for (const [index, column] of columns.entries()) {
    const { inferred, rules } = column;
    const [field, name] = [fieldOf(column), session.name(column.name)];
    names.set(column.name, name);
    if (!inferred || parsed.has(column.position)) {
      values.push([name, field]);
      continue;
    }
    const cast = session.name('cast');
    const missing = ['', ...rules.markers, ...rules.naValues].map(text).join(', ');
    casts.push([cast, lenientCast(field, inferred.type)]);
    values.push([name, plainValue(field, inferred, cast, column.firstCells)]);
    mismatches.push(
      `CASE WHEN ${name} IS NULL AND ${field} NOT IN (${missing}) THEN ${bitOf(index)} ELSE 0 END`,
    );
  }

  const order = { keys: [], counter: '', bound: 0, isPresorted: true, isRowNumber: false };
  const fields: Query = { source: raw, columns: names, order, rows: {}, cost: 0, unevaluated: [] };
  const all = session.withColumns(session.withColumns(fields, casts), values);
  if (mismatches.length === 0 && columns.length > 0) return { query: await session.store(all), columns };

  const mismatched = session.name('mismatches');
  const stored = await session.store({
    ...session.withColumns(all, [[mismatched, mismatches.join(' | ') || '0']]),
    columns: new Map([...names, [MISMATCHES, mismatched]]),
  });
  const select = `SELECT bit_or(${mismatched})::BIGINT FROM ${stored.source.name}`;
  const bits = Number((await session.row(stored.source, select, ['integer']))[0]);
  if (bits === 0) return { query: { ...stored, columns: names }, columns };
  await session.database.release(stored.source);
  const again = columns.map((column, index) =>
    bits & bitOf(index) ? { ...column, inferred: undefined } : column,
  );
  return typed(session, raw, again, fieldOf, parsed);
}
