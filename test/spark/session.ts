import { tmpdir } from 'node:os';
import { afterAll, inject } from 'vitest';
import { SparkClient } from '../../src/engines/spark/connect/client.js';
import { SparkDatabase } from '../../src/engines/spark/database.js';
import { openSpark } from '../../src/engines/spark/engine.js';
import { SESSION_SETTINGS } from '../../src/engines/spark/settings.js';
import { StagingFolder } from '../../src/engines/spark/staging-folder.js';
import { parseRemote } from '../../src/engines/spark-remote.js';
import { silentLog } from '../../src/log.js';

/** The address of the tests' server. */
export const { remote } = inject('spark');

// In place of any that the user has set, for this process and the commands that it runs.
process.env.SPARK_REMOTE = remote;

/** A session that lasts for the tests of a file. Await it at the top of that file. */
export async function sparkDatabase(settings = {}) {
  const client = new SparkClient(parseRemote(remote, 'the address'));
  const database = new SparkDatabase(client, new StagingFolder(tmpdir()));
  afterAll(() => database.stop().then(() => database.close()));
  await client.configure({ ...SESSION_SETTINGS, ...settings });
  return database;
}

/** As `sparkDatabase`, for a whole engine. */
export async function sparkEngine(options = {}) {
  const engine = await openSpark({ log: silentLog, folder: tmpdir(), ...options });
  afterAll(() => engine.stop().then(engine.close));
  return engine;
}

/** An engine on which even small files go through Spark, and a function for why parts of an action did not. */
export async function sparkForFiles(options = {}) {
  let reasons = [];
  const observer = { sql() {}, inMemory: (reason) => reasons.push(reason) };
  const spark = await sparkEngine({ observer, evenSmallFiles: true, ...options });
  async function inMemory(action) {
    reasons = [];
    await action();
    return reasons;
  }
  return { spark, inMemory };
}
