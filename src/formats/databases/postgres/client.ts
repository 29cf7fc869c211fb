// Opens a connection to PostgreSQL, for reading and for writing.
import { spawnSync } from 'node:child_process';
import { Socket } from 'node:net';
import pg from 'pg';
import { onInterrupt } from '../../../cleanup.js';
import { codeOf, messageOf, runError } from '../../../errors.js';
import { uncapitalised } from '../../../messages.js';
import type { Connection } from '../connection.js';
import { clientConfigs } from './libpq-settings.js';

/** How values are spelt, whatever the server's defaults. Its time zone and its order of day and month stay, since a query's meaning depends on them. */
const SPELLINGS = Object.entries({
  DateStyle: 'ISO',
  IntervalStyle: 'postgres',
  extra_float_digits: '3',
  bytea_output: 'hex',
  client_encoding: 'UTF8',
}).map(([name, value]) => `SET LOCAL ${name} = '${value}'`);

const CANCEL_REQUEST = 80_877_102;
const SEND_CANCEL = `const [to, bytes] = JSON.parse(require('fs').readFileSync(0, 'utf8'));
require('net').connect(to).end(Buffer.from(bytes, 'hex')).resume();`;

type Access = 'READ ONLY' | 'READ WRITE';

export interface OpenTransaction {
  /** Every value arrives as the server's text. */
  readonly client: pg.Client;
  /** Cancels a statement that is still running, as Ctrl-C does, and rolls back what was not committed. */
  close(): Promise<void>;
}

/** `settings` are statements to run first. */
export async function beginTransaction(
  connection: Connection,
  access: Access,
  settings = '',
): Promise<OpenTransaction> {
  const client = await connect(connection);
  const stopListening = onInterrupt(() => cancel(client));
  const close = async () => {
    stopListening();
    cancel(client);
    // Or a paused socket would never see its end.
    client.connection.stream.resume();
    await client.end();
  };
  await client.query([`BEGIN ${access}`, ...SPELLINGS, settings].join('; ')).catch(async (error) => {
    await close();
    throw cannotConnect(connection, error);
  });
  return { client, close };
}

/** Gives `use` a client inside a transaction, and closes that however it ends. */
export async function inTransaction<Result>(
  connection: Connection,
  access: Access,
  use: (client: pg.Client) => Promise<Result>,
): Promise<Result> {
  const { client, close } = await beginTransaction(connection, access);
  try {
    return await use(client);
  } finally {
    await close();
  }
}

/** What went wrong, in the words of the server or of the system. It may quote values: see `serverMessage`. */
export function reasonOf(error: unknown): string {
  // Node tries each address of a host.
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  return error instanceof pg.DatabaseError ? error.message : uncapitalised(messageOf(error));
}

async function connect(connection: Connection): Promise<pg.Client> {
  const errors: unknown[] = [];
  for (const config of clientConfigs(connection)) {
    const client = new pg.Client({ ...config, types: { getTypeParser: () => (text: string) => text } });
    // The statement that is under way, or the next, fails too.
    client.on('error', () => {});
    try {
      await client.connect();
      return client;
    } catch (error) {
      client.connection.stream.destroy();
      errors.push(error);
      if (!mayDependOnTls(error)) break;
    }
  }
  throw cannotConnect(
    connection,
    errors.find((error) => !/not support SSL/.test(messageOf(error))) ?? errors[0],
  );
}

/** A wrong password is not tried twice, which could lock the account. */
function mayDependOnTls(error: unknown): boolean {
  if (error instanceof pg.DatabaseError) return error.code === '28000';
  return /SSL|TLS|CERT|SIGNATURE/.test(`${codeOf(error)} ${messageOf(error)}`);
}

function cannotConnect({ name }: Connection, error: unknown): Error {
  const reason = reasonOf(error);
  const isLate = reason === 'timeout expired';
  return runError(`cannot connect to "${name}": ${isLate ? 'the server did not answer in time' : reason}`, {
    hint: isLate
      ? 'check the host and your network, or add connect_timeout=SECONDS to the URL'
      : /password/.test(reason)
        ? "check the connection's username and password"
        : "check the connection's URL, and that the server is running",
    at: ['connection'],
  });
}

/**
 * The server works on until it next writes to a closed socket, which may take hours. The request needs a connection of
 * its own, and a process that is ending cannot wait for one, so a child sends it.
 */
function cancel(client: pg.Client): void {
  const { stream } = client.connection;
  const [isIdle, processId, key] = ['readyForQuery', 'processID', 'secretKey'].map((name) =>
    Reflect.get(client, name),
  );
  if (isIdle || stream.destroyed || !(stream instanceof Socket)) return;
  const request = Buffer.alloc(16);
  for (const [index, value] of [16, CANCEL_REQUEST, processId, key].entries())
    request.writeInt32BE(value, 4 * index);
  const { host, port } = client;
  const to = host.startsWith('/')
    ? { path: `${host}/.s.PGSQL.${port}` }
    : { host: stream.remoteAddress, port };
  spawnSync(process.execPath, ['-e', SEND_CANCEL], {
    input: JSON.stringify([to, request.toString('hex')]),
    env: { ...process.env, NODE_OPTIONS: '' },
    timeout: 3000,
    windowsHide: true,
  });
}
