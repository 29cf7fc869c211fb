import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { runSql, startMariadb, startPostgres, urlOf } from '../../scripts/database-servers.js';
import { ensureVenv } from '../../scripts/venv.js';

/** The `bin` folder of a Python that has SQLAlchemy and its drivers, and no pandas. */
export function driversFolder() {
  return ensureVenv('drivers', join(import.meta.dirname, 'requirements.txt'));
}

function newDatabase(server) {
  const database = `test_${randomUUID().replaceAll('-', '')}`;
  runSql(server, `CREATE DATABASE ${database}`);
  const address = { ...server, database };
  return { ...address, url: urlOf(address), sql: (statements: string) => runSql(address, statements) };
}

/** An empty database on a shared server. `sql` runs statements in the server's own client, and gives rows of text. */
export function databaseOn(server: 'postgres' | 'mariadb') {
  return newDatabase(inject(server));
}

/** The same on a server of the test's own, which it may `stop` and `start`. */
export async function databaseOnOwnServer(kind: 'postgres' | 'mariadb', options = {}) {
  const { address, stop, start, remove } = await (kind === 'postgres' ? startPostgres : startMariadb)(
    options,
  );
  onTestFinished(remove);
  return { ...newDatabase(address), stop, start };
}
