import { sparkDialect } from '../../src/engines/spark/dialect/dialect.js';
import { Compiler } from '../../src/engines/sql/compiler.js';
import { sqlExecutor } from '../../src/engines/sql/executor.js';
import { Session } from '../../src/engines/sql/session.js';
import { sparkDatabase } from './session.js';

/** An executor whose tables lie in several partitions, in no order. It notes its queries, and what it would log. */
export async function scatteredExecutor({ memoryLimit = undefined, settings = {} } = {}) {
  // Left to itself, Spark would put so few rows in one partition.
  const database = await sparkDatabase({
    'spark.sql.adaptive.enabled': 'false',
    ...settings,
  });
  const [upload, stream, store] = [database.upload, database.stream, database.store].map((method) =>
    method.bind(database),
  );
  const seen = { queries: [], gathered: [], inMemory: [] };
  database.upload = async (table, fields, batches, counter) => {
    const count = await upload(`given_${table}`, fields, batches, counter);
    const rows = `SELECT * FROM given_${table} DISTRIBUTE BY ${counter} SORT BY hash(${counter})`;
    await database.run(`CREATE TEMPORARY VIEW ${table} AS ${rows}`);
    return count;
  };
  database.stream = (sql, ...rest) => seen.queries.push(sql) && stream(sql, ...rest);
  database.store = (table, sql) => seen.queries.push(sql) && store(table, sql);
  const observer = {
    sql() {},
    inMemory: (reason) => seen.inMemory.push(reason),
    gathers: (reason) => seen.gathered.push(reason),
  };
  return {
    executor: sqlExecutor(new Compiler(new Session(database, sparkDialect, observer, memoryLimit))),
    /** What an action made it do. */
    async during(action) {
      Object.assign(seen, { queries: [], gathered: [], inMemory: [] });
      await action();
      return { ...seen };
    },
    async physicalPlan(sql) {
      for await (const { columns } of stream(`EXPLAIN ${sql}`, [{ name: 'plan', type: 'string' }], 1))
        return columns[0].vector.get(0);
    },
  };
}
