import { tmpdir } from 'node:os';
import { afterAll, inject } from 'vitest';
import { SparkClient } from '../../src/engines/spark/connect/client.js';
import { SparkDatabase } from '../../src/engines/spark/database.js';
import { SESSION_SETTINGS } from '../../src/engines/spark/settings.js';
import { StagingFolder } from '../../src/engines/spark/staging-folder.js';
import { parseRemote } from '../../src/engines/spark-remote.js';

/** The address of the tests' server. */
export const { remote } = inject('spark');

/** A session that lasts for the tests of a file. Await it at the top of that file. */
export async function sparkDatabase(settings = {}) {
  const client = new SparkClient(parseRemote(remote, 'the address'));
  const database = new SparkDatabase(client, new StagingFolder(tmpdir()));
  afterAll(() => database.close());
  await client.configure({ ...SESSION_SETTINGS, ...settings });
  return database;
}
