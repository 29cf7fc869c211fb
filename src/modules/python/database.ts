// Reads from any database that SQLAlchemy has a driver for. database.py is the other end.
import { spawnSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { onInterrupt } from '../../cleanup.js';
import { configurationError, type Problem, runError } from '../../errors.js';
import type { Connection } from '../../formats/databases/connection.js';
import type { DatabaseReader, Query, QueryContext, SqlQuery } from '../../formats/databases/reader.js';
import { serverMessage } from '../../formats/databases/server-message.js';
import { keyOf, type SqlSyntax, unorderedTable, withParameters } from '../../formats/databases/sql-text.js';
import { type Declared, TextColumn, type Values } from '../../formats/databases/text-column.js';
import type { RowStream } from '../../formats/format.js';
import { type Table, tableOf } from '../../frame/table/table.js';
import { MissingVector } from '../../frame/table/vector.js';
import { secrets } from '../../secrets.js';
import type { Mapping } from '../../yaml/mapping.js';
import { isList } from '../../yaml/option.js';
import { shippedFile } from './process.js';
import type { Python } from './python.js';

const CONNECT_SECONDS = 30;
const CANCEL_MILLIS = 10_000;

const SYNTAXES: Readonly<Record<string, SqlSyntax>> = {
  mysql: { backslashes: true, hashComments: true },
  mariadb: { backslashes: true, hashComments: true },
  mssql: { brackets: true, nestedComments: true },
  sqlite: { brackets: true },
};

/** What each method of `Reader` gives. */
interface Replies {
  connect: { readonly paramstyle: string; readonly session: number | null };
  query: { readonly columns: readonly Declared[]; readonly isMovedToUtc: boolean };
  table: Replies['query'] & { readonly isUnordered: boolean };
  fetch: { readonly count: number; readonly columns: readonly Values[] };
  close: unknown;
}

/** `isForeign` where the words are the driver's or the server's. */
type Refusal = Pick<Problem, 'message' | 'hint'> & { readonly isForeign?: boolean };

export function sqlalchemyReader(python: Python): DatabaseReader {
  return async (connection, query, context, use) => {
    const session = new Session(python, connection, query, context);
    const { paramstyle, cancel } = await session.connect();
    const stopListening = onInterrupt(cancel);
    try {
      return await use(await session.rows(paramstyle));
    } finally {
      await session.close();
      stopListening();
    }
  };
}

class Session {
  constructor(
    private readonly python: Python,
    private readonly connection: Connection,
    private readonly query: Query,
    private readonly context: QueryContext,
  ) {}

  /** Drivers spell a time limit in many ways, and some have none for a server that is silent. Ours ends Python. */
  async connect(): Promise<{ paramstyle: string; cancel(): void }> {
    const { python } = this;
    const { url, username, password, name, folder } = this.connection;
    const seconds = this.connectSeconds();
    const login = { url, username, password, seconds };
    const failed = ({
      message,
      hint = "check the connection's URL and login, and that the server is running",
    }: Refusal) => runError(`cannot connect to "${name}": ${message}`, { hint, at: ['connection'] });
    const connecting = this.request('connect', login, failed);
    const reply = await Promise.race([connecting, setTimeout(1000 * seconds, undefined, { ref: false })]);
    if (!reply) {
      await python.close();
      throw failed({
        message: 'the server did not answer in time',
        hint: 'check the host and your network, or add connect_timeout=SECONDS to the URL',
      });
    }
    // Ctrl-C ends the worker too, so another Python sends this.
    const cancel = () => {
      if (reply.session === null) return;
      spawnSync(python.interpreter, [shippedFile('database.py')], {
        cwd: folder,
        input: JSON.stringify({ ...login, session: reply.session }),
        timeout: CANCEL_MILLIS,
        windowsHide: true,
      });
    };
    return { paramstyle: reply.paramstyle, cancel };
  }

  async rows(paramstyle: string): Promise<RowStream> {
    const { query, context } = this;
    const failed = (refusal: Refusal) => this.cannotRead(refusal);
    const reply = await ('table' in query
      ? this.request('table', { table: query.table }, failed)
      : this.request('query', bound(query, SYNTAXES[this.connection.dialect] ?? {}, paramstyle), failed));
    if ('isUnordered' in reply && reply.isUnordered) context.log.warn(unorderedTable(context.name));
    if (reply.isMovedToUtc) {
      context.log.warn({
        message: `"${context.name}" ran in UTC, so that its TIMESTAMP columns are exact: its DATE(), CURDATE() and comparisons of times do not go by the server's zone`,
        hint: "to keep that zone, select them as CAST(name AS DATETIME); to confirm UTC, add init_command=SET+time_zone='%2B00:00' to the URL",
        at: ['table' in query ? 'table' : keyOf(query)],
      });
    }
    const results = context.columns(reply.columns.map(({ name }) => name));
    const columns = reply.columns.flatMap((declared, position) => {
      const result = results[position];
      return result ? new TextColumn(result, declared) : [];
    });
    const positions = results.flatMap(({ isLoaded }, position) => (isLoaded ? position : []));
    const fetch = (rows: number) => this.request('fetch', { positions, rows }, failed);
    async function* batches(): AsyncIterable<Table> {
      for (let left = Math.min(context.nrows, Number.MAX_SAFE_INTEGER); left > 0; ) {
        const { count, columns: fetched } = await fetch(left);
        if (count === 0) return;
        left -= count;
        yield tableOf(
          columns.map((column, position) => {
            const values = fetched[positions.indexOf(position)];
            return values ? column.batch(values) : { ...column.field, vector: new MissingVector(count) };
          }),
          count,
        );
      }
    }
    return {
      fields: columns.map(({ field }) => field),
      batches: batches(),
      finalFields: () => columns.map((column) => column.finalField(context)),
    };
  }

  /** A Python that has ended has nothing to close, and the reason has been thrown. */
  async close(): Promise<void> {
    await this.request('close', {}, ({ message }) => new Error(message)).catch(() => {});
  }

  private connectSeconds(): number {
    const { query, name } = this.connection;
    const text = query.get('connect_timeout') ?? String(CONNECT_SECONDS);
    if (/^[1-9]\d{0,4}$/.test(text)) return Number(text);
    throw configurationError(`connection "${name}" has a "connect_timeout" that is no number of seconds`, {
      hint: 'correct its URL',
      at: ['connection'],
    });
  }

  private cannotRead({ message, hint, isForeign }: Refusal): Error {
    const { query, context, connection } = this;
    const own = 'table' in query ? query.table.join(' ') : query.sql;
    const known = `${own} ${connection.database ?? ''} ${connection.username ?? ''}`;
    // Unlike PostgreSQL's, these words have no code that tells whether they can hold a value outside quotes.
    const masked = isForeign ? serverMessage(message, known) : message;
    const reason = (isForeign && secrets.getStore()?.withheld(masked, known)) || masked;
    return runError(`cannot read "${context.name}" from "${connection.name}": ${reason}`, {
      hint,
      at: ['table' in query ? 'table' : keyOf(query)],
    });
  }

  private async request<Action extends keyof Replies>(
    action: Action,
    body: Mapping,
    failed: (refusal: Refusal) => Error,
  ): Promise<Replies[Action]> {
    const name = `connection "${this.connection.name}"`;
    const { parts } = await this.python.request(name, { ...body, kind: 'database', action });
    const reply: Replies[Action] & { refusal?: Refusal } = JSON.parse(String(parts[0]));
    if (reply.refusal) throw failed(reply.refusal);
    return reply;
  }
}

/** In the driver's own style, since SQLAlchemy's `text` would also take a colon in a string for a parameter. */
function bound(query: SqlQuery, syntax: SqlSyntax, paramstyle: string): Mapping {
  const values: unknown[] = [];
  const hasPercents = paramstyle.endsWith('format') && query.parameters.size > 0;
  const sql = withParameters(
    query,
    syntax,
    (given, id) => {
      if (isList(given)) {
        throw configurationError(`"${id}" is a list, which this database takes only after IN`, {
          hint: `write IN :${id}`,
          at: ['parameters', id],
        });
      }
      const { value, written } = given;
      const number = values.push(typeof value === 'number' || typeof value === 'bigint' ? [written] : value);
      const marks: Record<string, string> = {
        qmark: '?',
        named: `:p${number}`,
        numeric: `:${number}`,
        numeric_dollar: `$${number}`,
      };
      return marks[paramstyle] ?? '%s';
    },
    (text) => (hasPercents ? text.replaceAll('%', '%%') : text),
  );
  // Oracle refuses a semicolon at the end.
  return { sql: sql.replace(/;\s*$/, ''), values };
}
