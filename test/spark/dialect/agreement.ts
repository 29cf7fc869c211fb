// Holds Spark to the default engine's very bits, with many expressions in one job.
import { inspect } from 'node:util';
import { expect } from 'vitest';
import { memoryExecutor } from '../../../src/engines/memory/executor.js';
import { sparkDialect } from '../../../src/engines/spark/dialect/dialect.js';
import { Compiler } from '../../../src/engines/sql/compiler.js';
import { NotSql } from '../../../src/engines/sql/dialect.js';
import { sqlExecutor } from '../../../src/engines/sql/executor.js';
import { withValues } from '../../../src/engines/sql/expressions.js';
import { Session } from '../../../src/engines/sql/session.js';
import { StagerunError } from '../../../src/errors.js';
import { TooManyDigits } from '../../../src/frame/expression/too-many-digits.js';
import { call, column, columnsOf } from '../../../src/frame/expression/tree.js';
import { Frame } from '../../../src/frame/frame.js';
import { columnOf, fieldsOf, tableOf, takeRows } from '../../../src/frame/table/table.js';
import { cellsOf } from '../../../src/frame/table/vector.js';
import { sparkDatabase } from '../session.js';

const EXPRESSIONS_IN_A_JOB = 100;

const observer = {
  sql() {},
  // A test collects its results.
  inMemory: (reason) => expect(reason, 'it ran in memory').toMatch(/come from the cluster$/),
};

export const inMemory = (table) => Frame.of(memoryExecutor, table, 'data');

const named = (expressions) => expressions.map((expression, at) => [`result ${at}`, expression]);

/** Why Spark leaves an expression to Node, if it does. */
export async function reasonForNode(table, expression) {
  const database = { redact: (sql) => sql, messageFor: String };
  const session = new Session(database, sparkDialect, observer);
  const columns = new Map(table.columns.map(({ name }) => [name, session.name(name)]));
  const [value] = inMemory(table).select(named([expression])).relation.values;
  const query = { source: { name: 'rows', inputs: [] }, columns, order: {}, cost: 0, unevaluated: [] };
  try {
    await withValues(session, query, [['result', value]]);
  } catch (error) {
    if (!(error instanceof NotSql)) throw error;
    return error.message;
  }
}

function describe(part) {
  if (part.kind === 'column') return part.name;
  if (part.kind === 'literal') return inspect(part.value);
  return `${part.name ?? part.type}(${part.args.map(describe).join(', ')})`;
}

/** The first difference in each column, with what `explain` says of its column and row. */
export function differences(actual, expected, explain) {
  expect(fieldsOf(actual)).toEqual(fieldsOf(expected));
  expect(actual.rowCount).toBe(expected.rowCount);
  return expected.columns.flatMap(({ vector }, at) => {
    const found = cellsOf(actual.columns[at].vector);
    const rows = cellsOf(vector).flatMap((cell, row) => (Object.is(cell, found[row]) ? [] : row));
    const [row] = rows;
    return row === undefined
      ? []
      : `${explain(at, row)} is ${inspect(found[row])}, not ${inspect(vector.get(row))} (${rows.length} rows)`;
  });
}

function failureOf(frame) {
  return frame.collect().then(
    () => undefined,
    (error) =>
      error instanceof StagerunError || error instanceof TooManyDigits ? error : Promise.reject(error),
  );
}

/** For each row, whether the default engine can compute the expression. */
async function rowsThatWork(table, expression) {
  const used = tableOf(
    columnsOf([expression]).map((name) => table.columns.find((each) => each.name === name)),
    table.rowCount,
  );
  const keys = Array.from({ length: table.rowCount }, (_, row) =>
    used.columns.map(({ vector }) => inspect(vector.get(row))).join(),
  );
  async function failing(rows) {
    if (!(await failureOf(inMemory(takeRows(used, rows)).select(named([expression]))))) return [];
    const half = rows.length >> 1;
    return half === 0
      ? [keys[rows[0]]]
      : [...(await failing(rows.slice(0, half))), ...(await failing(rows.slice(half)))];
  }
  const failed = new Set(
    await failing(Int32Array.from(new Map(keys.map((key, row) => [key, row])).values())),
  );
  return keys.map((key) => !failed.has(key));
}

/** Await it at the top of a file. Anything that falls back to Node fails the test. */
export async function sparkAgreement(settings = {}, dialect = sparkDialect) {
  const database = await sparkDatabase({
    // No spelling may rest on these.
    'spark.sql.session.timeZone': 'America/New_York',
    'spark.sql.variable.substitute': 'true',
    ...settings,
  });
  const compiler = new Compiler(new Session(database, dialect, observer));
  const executor = sqlExecutor(compiler);

  /** From files, since Spark would interpret expressions over uploaded rows, and not compile them. */
  async function onSpark(table) {
    const { relation } = Frame.of(executor, table, 'data');
    const stored = await compiler.session.store(await compiler.compile(relation), false);
    return new Frame(executor, compiler.relationOf(stored, relation.fields), 'data');
  }

  /** A row in which an expression fails on the default engine is left out of it. */
  async function expectSameValues(table, expressions) {
    const columns = [...table.columns];
    const guarded = [];
    for (const [at, expression] of expressions.entries()) {
      const fails = await failureOf(inMemory(table).select(named([expression])));
      if (fails)
        columns.push(
          columnOf({ name: `works ${at}`, type: 'boolean' }, await rowsThatWork(table, expression)),
        );
      guarded.push(fails ? call('if', column(`works ${at}`), expression, null) : expression);
    }
    const rows = tableOf(columns);
    const frame = await onSpark(rows);
    const found = [];
    for (let start = 0; start < guarded.length; start += EXPRESSIONS_IN_A_JOB) {
      const some = named(guarded.slice(start, start + EXPRESSIONS_IN_A_JOB));
      const explain = (at, row) => {
        const expression = expressions[start + at];
        const cells = table.columns
          .filter(({ name }) => columnsOf([expression]).includes(name))
          .map(({ name, vector }) => `${name} = ${inspect(vector.get(row), { maxStringLength: 80 })}`);
        return `${describe(expression)} with ${cells.join(', ')}`;
      };
      found.push(
        ...differences(
          await frame.select(some).collect(),
          await inMemory(rows).select(some).collect(),
          explain,
        ),
      );
    }
    expect(found.join('\n')).toBe('');
  }

  async function expectSameError(table, expression) {
    const [expected, actual] = await Promise.all(
      [inMemory(table), Frame.of(executor, table, 'data')].map((frame) =>
        failureOf(frame.select(named([expression]))),
      ),
    );
    expect(expected).toBeDefined();
    expect(actual?.message).toBe(expected.message);
  }

  return { onSpark, expectSameValues, expectSameError };
}
