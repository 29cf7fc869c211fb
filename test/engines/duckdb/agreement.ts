import { expect } from 'vitest';
import { memoryEngine } from '../../../src/engines/memory/engine.js';
import { memoryExecutor } from '../../../src/engines/memory/executor.js';
import { StagerunError } from '../../../src/errors.js';
import { Frame } from '../../../src/frame/frame.js';
import { fieldsOf } from '../../../src/frame/table/table.js';
import { cellsOf } from '../../../src/frame/table/vector.js';
import { silentLog } from '../../../src/log.js';
import { duckDb } from '../../support/duckdb.js';

function isClose(a, b, tolerance) {
  return (
    a === b ||
    (a !== null &&
      b !== null &&
      Math.abs(a - b) <= tolerance * Math.max(1, Math.min(Math.abs(a), Math.abs(b))))
  );
}

/** The same names, types and rows. Floats agree to 1e-9. */
export function expectSameTable(actual, expected, tolerance = 1e-9) {
  expect(fieldsOf(actual)).toEqual(fieldsOf(expected));
  expect(actual.rowCount).toBe(expected.rowCount);
  for (const [index, { name, type, vector }] of expected.columns.entries()) {
    const cells = cellsOf(actual.columns[index].vector).map((cell, row) =>
      type === 'float' && isClose(cell, vector.get(row), tolerance) ? vector.get(row) : cell,
    );
    expect(cells, name).toEqual(cellsOf(vector));
  }
}

async function outcomeOf(run) {
  try {
    return await (await run()).collect();
  } catch (error) {
    if (error instanceof StagerunError) return error;
    throw error;
  }
}

/** `build` gets a function that makes frames of tables. Gives the table, or the error, that both engines agree on. */
export async function expectAgreement(build, engine = duckDb) {
  const expected = await outcomeOf(() => build((table) => Frame.of(memoryExecutor, table, 'data')));
  const actual = await outcomeOf(() => build((table) => Frame.of(engine, table, 'data')));
  if (expected instanceof Error || actual instanceof Error) expect(actual.message).toBe(expected.message);
  else expectSameTable(actual, expected);
  return expected;
}

/** Options for a property test. Set TEST_RUNS for a longer search. */
export function runs(count: number) {
  return { numRuns: Number(process.env.TEST_RUNS ?? count) };
}

async function loadOn(engine, file, context) {
  const warnings = [];
  const log = { ...silentLog, warn: (problem) => warnings.push(problem) };
  try {
    const { relation, findLines } = await engine.load(file, { ...context, log });
    const table = await engine.collect(relation);
    const lines = await findLines([table.rowCount - 1, 0].slice(0, table.rowCount));
    return { table, warnings, lines };
  } catch (error) {
    if (error instanceof StagerunError) return { problems: error.problems };
    throw error;
  }
}

/** The same table, warnings and lines, or the same error. */
export async function expectSameLoad(file, context = {}, engine = duckDb) {
  const { table: expected, ...told } = await loadOn(memoryEngine, file, context);
  const { table: actual, ...rest } = await loadOn(engine, file, context);
  expect(rest).toEqual(told);
  if (expected) expectSameTable(actual, expected, 0);
}
