// Gets the fields of a CSV file into a table: as values where a column is plain throughout, and else as text.

import type { LoadedColumn } from '../../../formats/loaded-columns.js';
import type { InferredType } from '../../../formats/typing/type-inference.js';
import { cellsOf } from '../../../frame/table/vector.js';
import type { Log } from '../../../log.js';
import { columnIn, type Query } from '../query.js';
import { BATCH_ROWS } from '../read-rows.js';
import type { CsvRows } from './csv-rows.js';
import { lenientCast, plainType, plainValue } from './plain-values.js';
import type { SqlFrames } from './sql-frames.js';

export interface ScannedColumn extends LoadedColumn {
  readonly firstCells: readonly string[];
  /** Set where the table holds values, and not text. */
  readonly inferred?: InferredType;
}

export interface Scanned {
  readonly query: Query;
  readonly columns: readonly ScannedColumn[];
}

/** Has the database parse a regular file. Undefined if its parser does not give the rows that ours does. */
export type NativeScan = (
  rows: CsvRows,
  columns: readonly ScannedColumn[],
  log: Log,
) => Promise<Scanned | undefined>;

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
  natively: NativeScan,
): Promise<Scanned> {
  const { session } = frames;
  const positions = used.map(({ position }) => position);
  const columns = await withGuesses(rows, used);
  const byDatabase = rows.isRegular && (await natively(rows, columns, log));
  if (byDatabase) return byDatabase;
  session.observer.inMemory(`only stagerun's own parser reads ${rows.source.file.name} exactly`, true);
  const fields = positions.map((position) => ({ name: `field${position}`, type: 'string' as const }));
  const raw = await session.upload(fields, rows.texts(positions, BATCH_ROWS, log));
  const scanned = await typed(frames, raw, columns, ({ position }) => columnIn(raw, `field${position}`));
  await session.database.release(raw.source);
  return scanned;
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
export async function typed(
  frames: SqlFrames,
  raw: Pick<Query, 'source' | 'order'>,
  columns: readonly ScannedColumn[],
  fieldOf: (column: ScannedColumn) => string,
  parsed: ReadonlySet<number> = new Set(),
): Promise<Scanned> {
  const { session, spellings } = frames;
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
    const missing = ['', ...rules.markers, ...rules.naValues]
      .map((text) => session.dialect.literal(text, 'string'))
      .join(', ');
    casts.push([cast, lenientCast(spellings, field, inferred.type)]);
    values.push([name, plainValue(spellings, field, inferred, cast, column.firstCells)]);
    mismatches.push(
      `CASE WHEN ${name} IS NULL AND ${field} NOT IN (${missing}) THEN ${bitOf(index)} ELSE 0 END`,
    );
  }

  const fields: Query = { ...raw, columns: names, rows: {}, cost: 0, unevaluated: [] };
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
  return typed(frames, raw, again, fieldOf, parsed);
}
