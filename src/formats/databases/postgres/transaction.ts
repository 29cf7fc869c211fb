// The one transaction in which a stage writes.
import { setTimeout } from 'node:timers/promises';
import { runError } from '../../../errors.js';
import type { Connection } from '../connection.js';
import { serverMessage } from '../server-message.js';
import { beginTransaction, inTransaction, type OpenTransaction, reasonOf } from './client.js';
import { TableWriter } from './write.js';

/** A limit that the server or the URL sets comes first. */
const SETTINGS = `SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
SELECT set_config('lock_timeout', '60s', true) WHERE current_setting('lock_timeout') = '0'`;
const SERVER_START = 'extract(epoch FROM pg_postmaster_start_time())';
const ASKS = 5;
const PAUSE_MILLIS = 500;

interface Identity {
  readonly id: string;
  readonly start: string;
}

export class WriteTransaction {
  readonly tables: TableWriter;

  private constructor(
    private readonly connection: Connection,
    private readonly open: OpenTransaction,
  ) {
    this.tables = new TableWriter(open.client);
  }

  static async begin(connection: Connection): Promise<WriteTransaction> {
    return new WriteTransaction(connection, await beginTransaction(connection, 'READ WRITE', SETTINGS));
  }

  /** Throws unless the rows are known to be there. */
  async commit(): Promise<void> {
    const { client } = this.open;
    let identity: Identity | undefined;
    try {
      [identity] = (
        await client.query<Identity>(`SELECT txid_current() AS id, ${SERVER_START} AS start`)
      ).rows;
      await client.query('COMMIT');
    } catch (error) {
      const outcome = identity ? await this.outcomeOf(identity) : 'aborted';
      if (outcome === 'committed') return;
      const { name } = this.connection;
      const reason = serverMessage(reasonOf(error), '');
      throw outcome === 'aborted'
        ? runError(`cannot commit to "${name}": ${reason}`, {
            hint: 'no table and no file was changed; run again',
          })
        : runError(
            `"${name}" did not answer the commit, so either all its tables were written or none: ${reason}`,
            {
              hint: 'no file was changed; run again, but with "append" or "fail" look at the table first',
            },
          );
    }
  }

  /** Rolls back, unless it was committed. */
  close(): Promise<void> {
    return this.open.close();
  }

  /** Asks on a new connection. Undefined if the server cannot tell. */
  private async outcomeOf({ id, start }: Identity): Promise<'committed' | 'aborted' | undefined> {
    for (let asked = 0; asked < ASKS; asked++) {
      try {
        const { rows } = await inTransaction(this.connection, 'READ ONLY', (client) =>
          client.query<{ status: string; start: string }>(
            `SELECT txid_status($1) AS status, ${SERVER_START} AS start`,
            [id],
          ),
        );
        const [answer] = rows;
        if (answer?.status === 'aborted') return 'aborted';
        // A server that has started again may have given the number to another transaction.
        if (answer?.status === 'committed') return answer.start === start ? 'committed' : undefined;
      } catch {
        // It may be on its way up again.
      }
      await setTimeout(PAUSE_MILLIS);
    }
    return undefined;
  }
}
