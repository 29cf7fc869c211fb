// Reads a query or a table from PostgreSQL.
import pg from 'pg';
import { type Problem, runError } from '../../../errors.js';
import { secrets } from '../../../secrets.js';
import { isList } from '../../../yaml/option.js';
import type { BoundValue, DatabaseReader, QueryContext, SqlQuery } from '../reader.js';
import { serverMessage } from '../server-message.js';
import { keyOf, placeOf, unorderedTable, withParameters } from '../sql-text.js';
import { quotedName } from '../table-name.js';
import { inTransaction, reasonOf } from './client.js';
import { arrayTypesIn } from './columns.js';
import { ResultStream, type Statement } from './result-stream.js';

export const readPostgres: DatabaseReader = (connection, query, context, use) =>
  inTransaction(connection, 'READ ONLY', async (client) => {
    const { name } = context;
    const failed = (error: unknown, sql: string, place: Partial<Problem>) => {
      const { message, hint } = explained(error, sql);
      return runError(`cannot read "${name}" from "${connection.name}": ${message}`, { hint, ...place });
    };
    const preparing = <Result>(work: Promise<Result>, sql = '') =>
      work.catch((error) =>
        Promise.reject(failed(error, sql, { at: ['table' in query ? 'table' : keyOf(query)] })),
      );
    const arrays = await preparing(arrayTypesIn(client));
    let statement: Statement;
    if ('table' in query) {
      const table = quotedName(query.table);
      const text = await preparing(selectAll(client, table, context), table);
      statement = { text, values: [], explain: (error) => failed(error, text, { at: ['table'] }) };
    } else {
      const { rows } = await preparing(client.query('SHOW standard_conforming_strings'));
      const { text, values } = bound(query, rows[0]?.standard_conforming_strings === 'off');
      const known = `${query.sql} ${values.flat().join(' ')}`;
      statement = {
        text,
        values,
        explain: (error) => failed(error, known, placeOfError(error, query, text)),
      };
    }
    return use(await new ResultStream(client, arrays, context).run(statement));
  });

async function selectAll(client: pg.Client, table: string, { name, log }: QueryContext): Promise<string> {
  const { rows } = await client.query<{ attname: string }>(
    `SELECT attname FROM pg_catalog.pg_constraint, unnest(conkey) WITH ORDINALITY AS key (number, place), pg_catalog.pg_attribute
     WHERE conrelid = $1::regclass AND contype = 'p' AND attrelid = conrelid AND attnum = number ORDER BY place`,
    [table],
  );
  if (rows.length === 0) log.warn(unorderedTable(name));
  const key = rows.map(({ attname }) => quotedName([attname])).join(', ');
  return `SELECT * FROM ${table}${key && ` ORDER BY ${key}`}`;
}

function bound(query: SqlQuery, backslashes: boolean): Pick<Statement, 'text' | 'values'> {
  const ids: string[] = [];
  const values: unknown[] = [];
  const text = withParameters(query, { nestedComments: true, backslashes }, (value, id) => {
    // One name is one parameter, or GROUP BY would not know an expression for the one that is selected.
    if (!ids.includes(id)) {
      ids.push(id);
      values.push(isList(value) ? value.map(({ written }) => written) : value.written);
    }
    const parameter = `$${ids.indexOf(id) + 1}`;
    const type = isList(value) ? undefined : typeOf(value);
    return type ? `(${parameter}::${type})` : parameter;
  });
  return { text, values };
}

/** As if it were written in the SQL. Text takes the type of what it meets, such as a date. */
function typeOf({ value, written }: BoundValue): string | undefined {
  if (value === null || typeof value === 'string') return undefined;
  if (typeof value === 'boolean') return 'boolean';
  if (!/^[+-]?\d+$/.test(written ?? '')) return 'numeric';
  return value >= -(2 ** 31) && value < 2 ** 31
    ? 'integer'
    : value >= -(2 ** 63) && value < 2 ** 63
      ? 'bigint'
      : 'numeric';
}

const HINTS: Readonly<Record<string, string>> = {
  '25006': 'a query runs read-only; to change a table, use "write"',
  '42P01': 'check its schema and its capitals: in a query, a name with capitals needs double quotes',
  '42P18': 'give the parameter a type in the query, as in :name::text',
};

/** `known` is the user's own text. The error's detail and context are never shown, since they quote whole rows. */
function explained(error: unknown, known: string): Pick<Problem, 'message' | 'hint'> {
  const reason = reasonOf(error);
  if (!(error instanceof pg.DatabaseError) || /^(?:08|57P)/.test(error.code ?? ''))
    return {
      message: `the connection was lost: ${reason}`,
      hint: 'run the stage again once the server is back',
    };
  const { code = '', routine, hint } = error;
  // The words of a function in the database, and a few about bad data, have values outside quotes.
  if (routine === 'exec_stmt_raise' || /^(?:P0|38|39)/.test(code))
    return { message: secrets.getStore()?.withheld(serverMessage(reason, known), known) ?? reason };
  if (code.startsWith('22')) {
    const numbers = serverMessage(reason, known).replace(/(?<![\w$])-?\d[\d.:e+-]*/g, (number) =>
      known.includes(number) ? number : '***',
    );
    return { message: numbers, hint: 'correct the query, or the data that it meets' };
  }
  // These are found before any row is read.
  if (code.startsWith('42') && error.position !== undefined)
    return { message: reason, hint: HINTS[code] ?? hint };
  return { message: serverMessage(reason, known), hint: HINTS[code] };
}

/** The server counts characters of the SQL that it was sent, in which the parameters have other lengths. */
function placeOfError(error: unknown, query: SqlQuery, sent: string): Partial<Problem> {
  if (!(error instanceof pg.DatabaseError) || error.position === undefined) return { at: [keyOf(query)] };
  const before = [...sent]
    .slice(0, Number(error.position) - 1)
    .join('')
    .split('\n');
  const lines = query.sql.split('\n');
  const [start = '', line = ''] = [before.at(-1), lines[before.length - 1]];
  const column = line.startsWith(start) ? start.length : line.search(/\S|$/);
  const index = lines.slice(0, before.length - 1).reduce((sum, { length }) => sum + length + 1, column);
  return placeOf(query, index, line.slice(column).trim() || undefined);
}
