// Parquet in and a folder of Parquet out, against PySpark by hand. One server on this machine serves both.
import { join } from 'node:path';
import { startSpark } from '../scripts/spark-server.js';
import { ensureVenv } from '../scripts/venv.js';
import { measure } from './measure.js';
import { ensureData, project } from './projects.js';
import { environment, python, runIn, stagerun, workspace } from './tools.js';

const SIZES = [1_000_000, 10_000_000];
const requirements = join(import.meta.dirname, 'contenders/spark/requirements.txt');

let server;

/** BENCH_SPARK_REMOTE names a server on this machine to use. Ours ends with this process. */
async function remote() {
  if (process.env.BENCH_SPARK_REMOTE) return process.env.BENCH_SPARK_REMOTE;
  if (!server) {
    // Ctrl-C does not reach the server, which is stopped only by an orderly exit.
    process.once('SIGINT', () => process.exit(130));
    server = await startSpark({ master: 'local[*]', settings: { 'spark.driver.memory': '4g' } });
  }
  return server.remote;
}

function visitsAsParquet(rows) {
  ensureData('visits', rows);
  const copy = "copy (from 'data/visits.csv') to 'visits.parquet'";
  runIn(join(workspace, String(rows)), python, '-c', `import duckdb; duckdb.sql("${copy}")`);
}

function onSpark(name, makeData) {
  const contender = (source, label, command, traits) => (rows) => {
    const folder = project(source, rows, label);
    return { folder, command: command(), output: join(folder, 'out', name), ...traits };
  };
  const engine = (label) => contender('stagerun', label, () => [...stagerun, 'run', name, '--engine', label]);
  const byHand = () => [join(ensureVenv('pyspark-client', requirements), 'python'), 'run.py', name];
  const contenders = {
    duckdb: engine('duckdb'),
    spark: engine('spark'),
    pyspark: contender('spark', 'pyspark', byHand, { hasOwnOrder: true }),
  };
  let isWarm = false;

  /** A first run that is long counts, so the one that went first would pay for Java's compiling. */
  async function setUp(rows) {
    environment.SPARK_REMOTE = await remote();
    const few = Math.min(rows, SIZES[0]);
    for (const size of new Set(isWarm ? [rows] : [few, rows])) makeData(size);
    if (!isWarm) for (const ready of [contenders.spark, contenders.pyspark]) measure(ready(few));
    isWarm = true;
  }

  return { [name]: { sizes: SIZES, isOptIn: true, repeats: () => 3, setUp, contenders } };
}

export const sparkWorkloads = {
  ...onSpark('clean-parquet', visitsAsParquet),
  ...onSpark('join-parquet', (rows) => ensureData('sales', rows)),
};

export const sparkTargets = Object.keys(sparkWorkloads).flatMap((name) => [
  {
    label: `${name}, Spark engine, 10M: time over PySpark by hand`,
    measure: 'seconds',
    over: [name, SIZES[1], 'spark'],
    under: [name, SIZES[1], 'pyspark'],
    most: 1.5,
  },
  ...SIZES.map((rows) => ({
    label: `${name}, Spark engine, ${rows / 1e6}M: MB resident in our process`,
    measure: 'megabytes',
    over: [name, rows, 'spark'],
    most: Math.floor(3e8 / 2 ** 20),
  })),
]);
