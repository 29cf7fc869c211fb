// Starts a Spark Connect server on loopback, for the tests and the benchmark. It needs Java 17 or later.

import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from './free-port.js';
import { ensureVenv } from './venv.js';

const STARTING_SECONDS = 300;

/** The `bin` folder of a venv that has pyspark, which brings Spark. */
export function sparkVenv() {
  return ensureVenv('spark', join(import.meta.dirname, 'requirements-spark.txt'));
}

/**
 * By default a cluster of two executors, each a process. Gives the server's address, the id of the process group that
 * holds all of it, and `stop`.
 */
export async function startSpark({ master = 'local-cluster[2,1,1024]', settings = {}, env = {} } = {}) {
  const findHome = 'import importlib.util as u; print(u.find_spec("pyspark").submodule_search_locations[0])';
  const home = execFileSync(join(sparkVenv(), 'python'), ['-c', findHome], { encoding: 'utf8' }).trim();
  const folder = mkdtempSync(join(tmpdir(), 'stagerun-spark-'));
  const port = await freePort();
  const all = {
    'spark.connect.grpc.binding.address': '127.0.0.1',
    'spark.connect.grpc.binding.port': port,
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.driver.host': '127.0.0.1',
    'spark.ui.enabled': false,
    'spark.master.rest.enabled': false,
    'spark.local.dir': folder,
    ...settings,
  };
  const log = join(folder, 'log');
  const output = openSync(log, 'a');
  const server = spawn(
    join(home, 'bin/spark-submit'),
    [
      ...['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', '--master', master],
      ...Object.entries(all).flatMap(([key, value]) => ['-c', `${key}=${value}`]),
      'spark-internal',
    ],
    {
      cwd: folder,
      detached: true,
      stdio: ['ignore', output, output],
      env: {
        ...process.env,
        SPARK_HOME: home,
        SPARK_LOCAL_IP: '127.0.0.1',
        SPARK_SCALA_VERSION: '2.13',
        ...env,
      },
    },
  );
  const isRunning = () => server.exitCode === null && server.signalCode === null;
  function stop() {
    process.off('exit', stop);
    if (isRunning()) process.kill(-server.pid, 'SIGKILL');
    // The workers of a local cluster keep their logs in Spark's own folder.
    for (const path of [folder, join(home, 'work')])
      rmSync(path, { recursive: true, force: true, maxRetries: 5 });
  }
  process.on('exit', stop);
  for (let waited = 0; !readFileSync(log, 'utf8').includes('Spark Connect server started'); waited++) {
    if (!isRunning() || waited > STARTING_SECONDS) {
      const printed = readFileSync(log, 'utf8');
      stop();
      throw new Error(`Spark did not start:\n${printed.slice(-4000)}`);
    }
    await sleep(1000);
  }
  server.unref();
  return { remote: `sc://127.0.0.1:${port}`, group: server.pid, stop };
}
