// PostgreSQL rounds, cuts or reinterprets many a value to fit a column, with no error. This refuses those.
import pg from 'pg';
import { type Problem, runError } from '../../../errors.js';
import {
  type ColumnType,
  digitsOf,
  type Field,
  isNumeric,
  isTemporal,
} from '../../../frame/expression/types.js';
import { vectorNamed } from '../../../frame/table/table.js';
import type { Vector } from '../../../frame/table/vector.js';
import { grouped, quoted, suggest } from '../../../messages.js';
import type { RowSource } from '../../format.js';
import type { TargetColumn } from './catalogue.js';
import { fieldText } from './copy-text.js';

/** What a `modifier` adds to a length. */
const HEADER_BYTES = 4;
const VALUES_PER_QUERY = 10_000;
const NUMBERS = /^(?:int[248]|float[48]|numeric|money)$/;
const DAY = String.raw`\d{4,}-\d\d-\d\d`;
const CLOCK = String.raw`\d\d?:\d\d(:\d\d(\.\d{1,6}0*)?)?`;
const JSON_STRING = String.raw`"(?:[^"\\]|\\.)*"`;
/** Text that means one thing to these types, whatever the server's settings, though it is not their own spelling. */
const PLAIN_TEXT: Readonly<Record<string, string>> = {
  bool: 'true|false',
  time: CLOCK,
  timestamp: `${DAY}([T ]${CLOCK})?`,
  timestamptz: String.raw`${DAY}[T ]${CLOCK}(Z|[+-]\d\d(:\d\d)?)`,
  interval: String.raw`(?!.*\.\d{6}\d*[1-9]).*[a-z:].*`,
};

type Warn = (problem: Problem) => void;

/** The table's column for each field. */
export function matchColumns(
  fields: readonly Field[],
  all: readonly TargetColumn[],
  warn: Warn,
): TargetColumn[] {
  const columns = fields.map(({ name }) => {
    const column = all.find((each) => each.name === name);
    if (column) return column;
    const names = all.map((each) => each.name);
    throw runError(`it has no column ${quoted([name])}`, {
      hint: `rename or drop the column, or add it to the table; ${suggest(name, names, 'columns there')}`,
    });
  });
  const unfilled = all.filter((column) => !column.mayBeLeftOut && !columns.includes(column));
  if (unfilled.length > 0) {
    warn({
      message: `nothing is written to ${quoted(unfilled.map(({ name }) => name))}, which will be NULL`,
      hint: 'add such a column to the rows, or give it a default in the table',
    });
  }
  return columns;
}

/** Reads the rows, unless the types alone tell that each value is either kept or refused by the server. */
export async function checkValues(
  client: pg.Client,
  rows: RowSource,
  columns: readonly TargetColumn[],
  { warn, rejected }: { warn: Warn; rejected(error: unknown, column: string): Promise<never> },
): Promise<void> {
  const doubtful = rows.fields.flatMap(({ type }, index) => {
    const found = columns[index];
    if (!found || type === 'empty') return [];
    // Anything but a list must be the text of a whole array.
    const isWhole = found.isArray && type !== 'list';
    const column = isWhole ? { ...found, type: found.declared, base: 'array', isArray: false } : found;
    return column.isArray || !isKept(type, column) ? { type, column } : [];
  });
  if (doubtful.length === 0) return;
  const padded = new Set<string>();
  let before = 0;
  for await (const batch of rows.batches()) {
    for (const { type, column } of doubtful) {
      for (const [own, values] of distinctValues(type, vectorNamed(batch, column.name), column, before)) {
        if (isKept(own, column)) continue;
        checkZone(own, column);
        const row = /^(?:varchar|bpchar)$/.test(column.base)
          ? firstTooLong(values, column, padded)
          : await firstChanged(client, values, own, column).catch((error) => rejected(error, column.name));
        if (row !== undefined) throw changed(row, own, column);
      }
    }
    before += batch.rowCount;
  }
  for (const name of padded) {
    warn({
      message: `PostgreSQL pads the shorter values of column ${quoted([name])} with spaces`,
      hint: 'to keep them as they are, make it varchar or text',
    });
  }
}

/** Whether the server keeps each such value as it is, unless it refuses it. */
function isKept(type: ColumnType, { base, modifier, type: declared }: TargetColumn): boolean {
  if (/^(?:text|bytea|json|uuid)$/.test(base)) return true;
  if (base === 'jsonb') return type !== 'string';
  if (base === 'varchar' || base === 'bpchar') return modifier < 0;
  if (base === 'numeric' && isNumeric(type)) {
    const scale = Number(/,(-?\d+)/.exec(declared)?.[1] ?? Infinity);
    return scale >= (type === 'float' ? Infinity : digitsOf(type).scale);
  }
  if (base.startsWith('timestamp') && modifier >= 0 && modifier < 6) return false;
  if (/^int[248]$/.test(base)) return isNumeric(type);
  const own = {
    float: 'float8',
    boolean: 'bool',
    date: 'date',
    datetime: 'timestamp',
    instant: 'timestamptz',
  };
  return Object.entries(own).some(([ours, theirs]) => type === ours && base === theirs);
}

/** By type, since the items of lists may differ in it. Each text has the first row that holds it. */
function distinctValues(
  type: ColumnType,
  vector: Vector,
  column: TargetColumn,
  before: number,
): Map<ColumnType, Map<string, number>> {
  const byType = new Map<ColumnType, Map<string, number>>();
  for (let row = 0; row < vector.length; row++) {
    const cell = vector.get(row);
    if (cell === null) continue;
    fieldText(cell, type, column, (text, own) => {
      const values = byType.get(own) ?? new Map<string, number>();
      // COPY has words of its own for a NUL.
      if (!values.has(text) && !text.includes('\0')) byType.set(own, values.set(text, before + row + 1));
    });
  }
  return byType;
}

/** The server would go by its own time zone, or drop the offset. */
function checkZone(type: ColumnType, { name, base, declared }: TargetColumn): void {
  if (!isTemporal(type) || !/^(?:date|timestamp|timestamptz)$/.test(base)) return;
  if ((type === 'instant') === (base === 'timestamptz')) return;
  throw runError(
    `column ${quoted([name])} has ${type === 'instant' ? 'a' : 'no'} time zone, but is ${declared} there`,
    {
      hint:
        type === 'instant'
          ? 'make it timestamptz in the table, or write its local time with op.strftime'
          : 'say which with "astype" and a dtype such as datetime64[us, Europe/London]',
    },
  );
}

/** The server cuts spaces from the end of a long value. */
function firstTooLong(
  values: ReadonlyMap<string, number>,
  { name, base, modifier }: TargetColumn,
  padded: Set<string>,
): number | undefined {
  const limit = modifier - HEADER_BYTES;
  for (const [text, row] of values) {
    if (base === 'varchar' && text.length <= limit) continue;
    const { length } = [...text];
    if (length > limit) return row;
    if (base === 'bpchar' && length < limit) padded.add(name);
  }
  return undefined;
}

/** The server itself converts each value and compares, so this holds for any type, a user's own too. */
async function firstChanged(
  client: pg.Client,
  values: ReadonlyMap<string, number>,
  type: ColumnType,
  column: TargetColumn,
): Promise<number | undefined> {
  const texts = [...values.keys()];
  const sql = `SELECT v FROM unnest($1::text[]) AS v WHERE NOT (${comesBack(type, column)}) LIMIT 1`;
  for (let start = 0; start < texts.length; start += VALUES_PER_QUERY) {
    const { rows } = await client.query<{ v: string }>(sql, [texts.slice(start, start + VALUES_PER_QUERY)]);
    if (rows[0]) return values.get(rows[0].v);
  }
  return undefined;
}

/** SQL that tells whether the text `v` is the same value once the column has held it. */
function comesBack(type: ColumnType, { type: target, base }: TargetColumn): string {
  // Unlike a cast to text, `format` gives what a client would read.
  const read = `format('%s', v::${target})`;
  const sameAs = (common: string) => `${base === 'money' ? 'v::money' : read}::${common} = v::${common}`;
  // It keeps only the last of a repeated key, and so has fewer strings.
  if (base === 'jsonb') return `${countOfStrings(read)} = ${countOfStrings('v')}`;
  if (isTemporal(type)) return sameAs(type === 'instant' ? 'timestamptz' : 'timestamp');
  if (type === 'boolean') return sameAs('boolean');
  if (isNumeric(type)) return sameAs('numeric');
  const [plain, common] = NUMBERS.test(base)
    ? [String.raw`-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?`, 'numeric']
    : [Object.hasOwn(PLAIN_TEXT, base) ? PLAIN_TEXT[base] : undefined, base];
  if (plain === undefined) return `${read} = v`;
  return `CASE WHEN v ~* ${pg.escapeLiteral(`^(${plain})$`)} THEN ${sameAs(common)} ELSE ${read} = v END`;
}

function countOfStrings(json: string): string {
  return `(SELECT count(*) FROM regexp_matches(${json}, ${pg.escapeLiteral(JSON_STRING)}, 'g'))`;
}

function changed(row: number, type: ColumnType, { name, declared, base }: TargetColumn): Error {
  const forText = base === 'jsonb' ? 'remove the repeated key' : 'convert the text';
  const first = type === 'string' && !base.endsWith('char') ? forText : 'round or shorten it';
  return runError(`row ${grouped(row)} of column ${quoted([name])} would be changed to fit ${declared}`, {
    hint: `${first} in a step, or change the column's type in the table`,
  });
}
