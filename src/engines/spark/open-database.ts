import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { onInterrupt } from '../../cleanup.js';
import { configurationError, runError } from '../../errors.js';
import type { Log } from '../../log.js';
import type { EngineOptions } from '../engine.js';
import { parseRemote, type Remote, type SparkSettings } from '../spark-remote.js';
import { SparkClient, SparkFailure } from './connect/client.js';
import { SparkDatabase } from './database.js';
import { explainFailure, FileFailure, failureTo } from './failures.js';
import { SESSION_SETTINGS } from './settings.js';
import { StagingFolder } from './staging-folder.js';

const EMPTYING_PATIENCE_SECONDS = 15;

export interface SparkOptions extends Pick<EngineOptions, 'log' | 'folder' | 'spark'> {
  /** The seconds for which the server may be silent. */
  readonly patience?: number;
  /** More of the session's, such as the size of its partitions. */
  readonly settings?: Readonly<Record<string, string>>;
}

/** Starts a session, and makes sure that the cluster shares the staging folder. */
export async function openDatabase({
  log,
  folder = '.',
  spark = {},
  patience,
  settings,
}: SparkOptions): Promise<SparkDatabase> {
  const remote = remoteOf(spark);
  const staging = new StagingFolder(
    resolve(folder, spark.staging?.replaceAll('\\', '/') ?? '.'),
    spark.stagingUrl,
  );
  let isUrlUsed = false;
  const client = new SparkClient(remote, patience);
  const database = new SparkDatabase(client, staging, async () => {
    if (isUrlUsed) await emptyStagingUrl(remote, staging, log);
  });
  const stopListening = onInterrupt(
    () => database.close(),
    () => database.stop(),
  );
  try {
    log.info(`runs on Spark at ${remote.address}`);
    await client.configure({ ...SESSION_SETTINGS, ...settings });
    if (staging.url !== undefined) {
      await database
        .writeUncounted("SELECT ''", { format: 'text', path: staging.locationOf('probe') })
        .catch((error) => {
          throw failureTo(`write temporary data to ${spark.stagingUrl}`, error);
        });
      isUrlUsed = true;
      return database;
    }
    if (await sharesFolder(database)) return database;
    throw runError(`the Spark cluster at ${remote.address} cannot read and write ${dirname(staging.path)}`, {
      hint: 'mount the folder on its machines under the same name, and run Spark as your own user; or name a folder that they share, or a URL: "stagerun: {spark: {staging: PATH}}"',
    });
  } catch (error) {
    await database.stop();
    database.close();
    throw error instanceof SparkFailure ? explainFailure(error, new Map()) : error;
  } finally {
    stopListening();
  }
}

/** Spark Connect cannot delete, but it can replace a folder with one that has no rows. The run's session has ended. */
async function emptyStagingUrl(remote: Remote, staging: StagingFolder, log: Log): Promise<void> {
  const { url = '' } = staging;
  const client = new SparkClient(remote, EMPTYING_PATIENCE_SECONDS);
  try {
    await client.configure(SESSION_SETTINGS);
    await new SparkDatabase(client, staging).writeUncounted("SELECT '' WHERE false", {
      format: 'text',
      path: url,
    });
  } catch {
    log.warn({
      message: `Spark could not remove the temporary data in ${url}`,
      hint: 'delete that folder: it may hold rows',
    });
  } finally {
    await client.close();
  }
}

function remoteOf({ remote }: SparkSettings) {
  const { SPARK_REMOTE } = process.env;
  if (SPARK_REMOTE) return parseRemote(SPARK_REMOTE, 'SPARK_REMOTE');
  if (remote !== undefined) return parseRemote(remote, '"remote"');
  throw configurationError('the Spark engine needs the address of a Spark Connect server', {
    hint: 'set SPARK_REMOTE to sc://host:15002, or write it in params.yaml: "stagerun: {spark: {remote: …}}"',
  });
}

/** An executor copies a file of ours, to where we can read it. */
async function sharesFolder(database: SparkDatabase): Promise<boolean> {
  const { staging } = database;
  const token = `${randomUUID()}\n`;
  writeFileSync(join(staging.path, 'probe'), token);
  try {
    const probe = { format: 'text', paths: [staging.locationOf('probe')] };
    await database.copy(probe, {
      format: 'text',
      path: staging.locationOf('copy'),
      options: { compression: 'none' },
    });
  } catch (error) {
    if (error instanceof FileFailure) return false;
    throw error;
  }
  return staging.partsIn('copy').some((path) => readFileSync(path, 'utf8') === token);
}
