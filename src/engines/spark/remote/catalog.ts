// Reads a table or a view of the cluster's catalog.
import { runError } from '../../../errors.js';
import { warnOfChange } from '../../../formats/columnar/changes.js';
import { columnTypeOf } from '../../../formats/columnar/conversion.js';
import { unreadableColumn } from '../../../formats/columnar/reader.js';
import { parseStoredType } from '../../../formats/columnar/stored-type.js';
import { decimalTypeFor } from '../../../formats/decimal-columns.js';
import { changedInput } from '../../../formats/file-version.js';
import type { ReadContext } from '../../../formats/format.js';
import { loadedColumns } from '../../../formats/loaded-columns.js';
import type { LoadOptions } from '../../../formats/shared-options.js';
import type { Field } from '../../../frame/expression/types.js';
import type { Relation } from '../../../frame/relation.js';
import { cellsOf } from '../../../frame/table/vector.js';
import type { Source, Value } from '../../sql/query.js';
import { floatText } from '../dialect/float-text.js';
import { identifier } from '../dialect/literals.js';
import { failureTo, NotFound } from '../failures.js';
import type { Cluster } from '../files/cluster-files.js';
import { parquetTypeOf } from '../files/parquet-types.js';

/** One way to read a column. */
interface Reading extends Pick<Field, 'type' | 'storedAs'> {
  readonly sql: string;
  /** Whether it would change a value. */
  readonly isLost?: string;
}

const STORED_TYPES: Readonly<Record<string, string>> = {
  boolean: 'boolean',
  tinyint: 'int8',
  smallint: 'int16',
  int: 'int32',
  bigint: 'int64',
  float: 'float32',
  double: 'float64',
  date: 'date',
  timestamp: 'timestamp[us,UTC]',
  timestamp_ntz: 'timestamp[us]',
};

/**
 * A table has no order of its own, so its rows are sorted by all the columns that are loaded, and stored. Every step
 * then sees the same rows, even if the table changes. A column that is not loaded is empty.
 */
export async function readCatalogTable(
  cluster: Cluster,
  table: readonly string[],
  options: LoadOptions,
  context: ReadContext,
): Promise<Relation> {
  const { session } = cluster.frames;
  const name = table.join('.');
  const source: Source = { name: (await qualified(cluster, table)).map(identifier).join('.'), inputs: [] };
  const described = await describe(cluster, source, name);
  const loaded = loadedColumns(
    described.map((column) => column.name),
    name,
    options,
    context,
  );
  const wanted = described.map((column, position) => {
    const isLoaded = loaded.some((each) => each.position === position);
    const readings = readingsOf(identifier(column.name), isLoaded ? column.type : 'void');
    if (readings.length === 0)
      throw unreadableColumn(column.name, name, `Spark's type ${/^\w*/.exec(column.type)?.[0]}`);
    const hasNaN =
      isLoaded && /^(?:float|double)$/.test(column.type) ? `isnan(${identifier(column.name)})` : undefined;
    return { name: column.name, readings, hasNaN, alias: session.name(column.name) };
  });

  const tests = wanted
    .flatMap(({ readings, hasNaN }) => [hasNaN, ...readings.map(({ isLost }) => isLost)])
    .filter((test) => test !== undefined);
  const select = `SELECT ${tests.map((test) => `bool_or(${test})`).join(', ')} FROM ${source.name}`;
  const found =
    tests.length === 0
      ? []
      : await session.row(
          source,
          select,
          tests.map(() => 'boolean'),
        );
  const holds = (test: string | undefined) => test !== undefined && found[tests.indexOf(test)] === true;
  const raise = (error: Error) => session.dialect.fail(cluster.database.messageFor(error));
  const columns = wanted.map(({ name: own, readings, hasNaN, alias }) => {
    const reading = readings.find(({ isLost }) => !holds(isLost));
    if (!reading) throw unreadableColumn(own, name, 'bytes that are not UTF-8 text');
    const { type, storedAs, sql, isLost } = reading;
    if (holds(hasNaN)) warnOfChange('nan', own, name, context.log);
    if (reading !== readings[0] && type === 'string')
      context.log.warn({
        message: `column "${own}" of "${name}" is read as text, to keep every digit`,
        hint: 'round it in a view, or give it a "dtype"',
      });
    const checked = isLost ? `CASE WHEN ${isLost} THEN ${raise(changedInput(name))} ELSE ${sql} END` : sql;
    return { field: { name: own, type, storedAs }, alias, sql: checked };
  });

  // Rows that tie are equal, once -0 is told from 0.
  const signs = columns
    .filter(({ field }) => field.type === 'float')
    .map(({ sql }): Value => [session.name('sign'), `startswith((${sql})::STRING, '-')`]);
  const values = [...columns.map(({ alias, sql }): Value => [alias, sql]), ...signs];
  const counter = session.name('row_order');
  const list = [...values, [counter, '0L']].map(([alias, sql]) => `${sql} AS ${alias}`).join(', ');
  const rows = {
    source: session.define(`SELECT ${list} FROM ${source.name}`, source),
    columns: new Map(columns.map(({ field, alias }) => [field.name, alias])),
    order: {
      keys: values.map(([by]) => ({ by })),
      counter,
      bound: 1,
      isPresorted: false,
      isRowNumber: false,
    },
    rows: {},
    cost: 0,
    unevaluated: [],
  };
  const stored = await session.store(rows, true);
  const fields = columns.map(({ field }) => field);
  cluster.loaded.add(stored, fields);
  const frame = cluster.frames.frameOf(stored, fields);
  return (options.nrows === undefined ? frame : frame.slice(0, options.nrows)).relation;
}

/** One of our own views might otherwise answer to a bare name. */
async function qualified({ database }: Cluster, table: readonly string[]): Promise<readonly string[]> {
  if (table.length > 1) return table;
  const { columns } = await database.readAll('SELECT current_schema()', [{ name: '', type: 'string' }]);
  return [String(columns[0]?.vector.get(0)), ...table];
}

async function describe(
  { database }: Cluster,
  source: Source,
  name: string,
): Promise<{ name: string; type: string }[]> {
  const fields = ['name', 'type'].map((each): Field => ({ name: each, type: 'string' }));
  const { columns } = await database
    .readAll(`DESCRIBE QUERY SELECT * FROM ${source.name}`, fields)
    .catch((error) => {
      if (!(error instanceof NotFound)) throw failureTo(`read "${name}"`, error);
      throw runError(`Spark has no table or view "${name}"`, {
        hint: 'write it as catalog.schema.name, with its own capitals; for a table of a database, add "connection"',
        at: ['table'],
      });
    });
  const [names = [], types = []] = columns.map(({ vector }) => cellsOf(vector).map(String));
  return names.map((own, index) => ({ name: own, type: types[index] ?? '' }));
}

/** The first that changes no value is used. There is none for a type that we do not read. */
function readingsOf(column: string, sparkType: string): Reading[] {
  if (sparkType === 'void') return [{ type: 'empty', sql: 'NULL::BOOLEAN' }];
  // A table's own collation might take "a" for "A".
  if (/^(?:string|char|varchar)\b/.test(sparkType)) {
    const sql = `${column}::STRING COLLATE UTF8_BINARY`;
    return [{ type: 'string', sql, isLost: `NOT is_valid_utf8(${sql})` }];
  }
  const storedAs = sparkType.startsWith('decimal(') ? sparkType : STORED_TYPES[sparkType];
  const stored = parseStoredType(storedAs ?? '');
  if (!stored) return [];
  if (stored.kind === 'timestamp')
    return [{ type: columnTypeOf(stored), storedAs, sql: `${column}::TIMESTAMP_NTZ` }];
  const type =
    stored.kind === 'decimal' && stored.scale > 0
      ? decimalTypeFor(stored.precision, stored.scale)
      : columnTypeOf(stored);
  const exact = type && parquetTypeOf({ name: '', type, storedAs });
  const usual =
    type && exact ? [{ type, storedAs, sql: exact.read(column), isLost: exact.isLost?.(column) }] : [];
  // The digits that Spark prints for a float of 32 bits give it back.
  if (sparkType === 'float')
    return [...usual, { type: 'float', sql: `nanvl(${column}::STRING::DOUBLE, NULL)` }];
  if (stored.kind !== 'decimal') return usual;
  const [float, asText] = [`${column}::DOUBLE`, { type: 'string', sql: `${column}::STRING` } as const];
  const isLost = `NOT (TRY_CAST(${floatText(float)} AS ${sparkType}) <=> ${column})`;
  return stored.scale === 0 ? [...usual, asText] : [...usual, { type: 'float', sql: float, isLost }, asText];
}
