// Gets the fields of a CSV file into a table: as values where a column is plain throughout, and else as text.
import type { LoadedColumn } from '../../../formats/load-options.js';
import type { Reading } from '../../../formats/typing/survey.js';
import type { Log } from '../../../log.js';
import { cellsOf } from '../../../table/vector.js';
import { readCsv } from '../dialect/files.js';
import { text } from '../dialect/literals.js';
import { BATCH_ROWS } from '../sql/in-memory.js';
import { columnIn, type Query, type Source } from '../sql/query.js';
import type { Session } from '../sql/session.js';
import type { CsvRows } from './csv-rows.js';
import { plainReader, plainReading } from './plain-values.js';

export interface ScannedColumn extends LoadedColumn {
  /** Its first cells. */
  readonly head: readonly string[];
  /** Set where the table holds values, and not text. */
  readonly reading?: Reading;
}

interface Scanned {
  readonly query: Query;
  readonly columns: readonly ScannedColumn[];
}

const HEAD_ROWS = 500;
const DOUBTS = '\0doubts';
/** Columns that share a bit of the doubts are read again together. */
const bitOf = (index: number): number => 1 << (index % 31);

export async function scanCsv(
  session: Session,
  rows: CsvRows,
  used: readonly LoadedColumn[],
  log: Log,
): Promise<Scanned> {
  const positions = used.map(({ position }) => position);
  const columns = await withGuesses(rows, used);
  let audit: Promise<unknown> | undefined;
  if (rows.isRegular) {
    const file = session.define(
      `SELECT * FROM ${readCsv(rows.source.file.path, rows.layout, rows.source.gzip)}`,
    );
    // Our parser has the last word on the rows. It runs while DuckDB's threads read them.
    const counting = rows.audit(positions, log);
    const reading = typed(session, file, columns, ({ position }) => `field${position}`);
    await Promise.allSettled([counting, reading]);
    const [count, scanned] = [await counting, await reading.catch(() => undefined)];
    if (scanned && scanned.query.rows.count === count) return scanned;
    audit = counting;
  }
  session.observer.inMemory(`only stagerun's own parser reads ${rows.source.file.name} exactly`, true);
  const fields = positions.map((position) => ({ name: `field${position}`, type: 'string' as const }));
  const raw = await session.upload(fields, rows.texts(positions, BATCH_ROWS, audit ? undefined : log));
  return typed(session, raw.source, columns, ({ position }) => columnIn(raw, `field${position}`));
}

async function withGuesses(rows: CsvRows, used: readonly LoadedColumn[]): Promise<ScannedColumn[]> {
  for await (const { columns } of rows.texts(
    used.map(({ position }) => position),
    HEAD_ROWS,
  )) {
    return used.map((column, index) => {
      const vector = columns[index]?.vector;
      const head = (vector ? cellsOf(vector) : []).filter((cell) => typeof cell === 'string');
      return { ...column, head, reading: plainReading(head, column.rules) };
    });
  }
  return [];
}

/** One pass converts and verifies every value. Only if that finds a wrong guess is there a second. */
async function typed(
  session: Session,
  raw: Source,
  columns: readonly ScannedColumn[],
  fieldOf: (column: ScannedColumn) => string,
): Promise<Scanned> {
  const names = new Map<string, string>();
  const values: string[] = [];
  const doubts: string[] = [];
  for (const [index, column] of columns.entries()) {
    const [field, name] = [fieldOf(column), session.name(column.name)];
    const read = column.reading && plainReader(column.reading);
    names.set(column.name, name);
    values.push(`${read ? read(field) : field} AS ${name}`);
    const missing = ['', ...column.rules.markers, ...column.rules.naValues].map(text).join(', ');
    if (read)
      doubts.push(
        `CASE WHEN ${name} IS NULL AND ${field} NOT IN (${missing}) THEN ${bitOf(index)} ELSE 0 END`,
      );
  }
  const converted = session.define(`SELECT ${['*', ...values].join(', ')} FROM ${raw.name}`, raw);
  const doubted = session.name('doubts');
  const source = session.define(
    `SELECT *, ${doubts.join(' | ') || '0'} AS ${doubted} FROM ${converted.name}`,
    converted,
  );
  const order = { keys: [], counter: '', bound: 0, isNatural: true, isPlace: false };
  const stored = await session.store({
    source,
    columns: new Map([...names, [DOUBTS, doubted]]),
    order,
    rows: {},
    cost: 0,
    unproven: [],
  });
  const [bits] = await session.row(
    stored.source,
    `SELECT bit_or(${doubted})::BIGINT FROM ${stored.source.name}`,
    ['integer'],
  );
  if (!bits) return { query: { ...stored, columns: names }, columns };
  await session.database.release(stored.source);
  const again = columns.map((column, index) =>
    Number(bits) & bitOf(index) ? { ...column, reading: undefined } : column,
  );
  return typed(session, raw, again, fieldOf);
}
