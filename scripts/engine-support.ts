// Where each step, check and function runs on a SQL engine, found by compiling its example. No database is needed.
import { duckDbDialect } from '../src/engines/duckdb/dialect/dialect.js';
import type { Observer } from '../src/engines/engine.js';
import { memoryExecutor } from '../src/engines/memory/executor.js';
import { sparkDialect } from '../src/engines/spark/dialect/dialect.js';
import { Compiler } from '../src/engines/sql/compiler.js';
import type { Database } from '../src/engines/sql/database.js';
import type { Dialect } from '../src/engines/sql/dialect.js';
import { Session } from '../src/engines/sql/session.js';
import type { Executor, Relation } from '../src/frame/relation.js';
import { emptyTable } from '../src/frame/table/table.js';

export const DIALECTS = { duckdb: duckDbDialect, spark: sparkDialect };

/** What is not plain SQL, with its reason. */
export interface Finding {
  readonly where: 'batches' | 'whole table' | 'one partition';
  readonly reason: string;
}

/** Some steps gather a small table, and spread a large one. */
const ROWS = 1e8;

/** It runs nothing, and has no rows to give. */
const noDatabase: Database = {
  run: async () => ROWS,
  store: async () => ROWS,
  upload: async () => ROWS,
  async *read(_, fields) {
    yield emptyTable(fields);
  },
  readAll: async (_, fields) => emptyTable(fields),
  addInput() {},
  redact: (sql) => sql,
  messageFor: String,
  dropWith() {},
  async release() {},
};

/** A step may look at rows to decide what to do, so the memory engine computes all that is compiled. */
export async function findingsOf(
  dialect: Dialect,
  run: (executor: Executor) => Promise<unknown>,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const observer: Observer = {
    sql() {},
    inMemory: (reason, inBatches) => findings.push({ where: inBatches ? 'batches' : 'whole table', reason }),
    gathers: (reason) => findings.push({ where: 'one partition', reason }),
  };
  const compiler = new Compiler(new Session(noDatabase, dialect, observer));
  const compiling =
    <Result>(compute: (relation: Relation) => Promise<Result>) =>
    (relation: Relation) =>
      compiler.compile(relation).then(() => compute(relation));
  await run({
    collect: compiling(memoryExecutor.collect),
    count: compiling(memoryExecutor.count),
    materialise: compiling(memoryExecutor.materialise),
    async *batches(relation) {
      await compiler.compile(relation);
      yield* memoryExecutor.batches(relation);
    },
  });
  return findings;
}
