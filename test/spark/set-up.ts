import { startSpark } from '../../scripts/spark-server.js';

/** Settings under which our SQL would mean something else, if our session did not fix its own. */
const AWKWARD = {
  'spark.sql.shuffle.partitions': 3,
  'spark.sql.ansi.enabled': false,
  'spark.sql.parser.escapedStringLiterals': true,
  'spark.sql.legacy.timeParserPolicy': 'LEGACY',
  'spark.sql.parquet.datetimeRebaseModeInWrite': 'LEGACY',
  'spark.sql.files.ignoreCorruptFiles': true,
};

/** TEST_SPARK_REMOTE names a server on this machine to use instead, which saves the wait for one. */
export default async function setUp({ provide }) {
  const { remote, group, stop } = process.env.TEST_SPARK_REMOTE
    ? { remote: process.env.TEST_SPARK_REMOTE }
    : await startSpark({ settings: AWKWARD, env: { TZ: 'America/New_York' } });
  provide('spark', { remote, group });
  return stop;
}
