import { expect } from 'vitest';
import { memoryExecutor } from '../../../src/engines/memory/executor.js';
import { StagerunError } from '../../../src/errors.js';
import { Frame } from '../../../src/frame/frame.js';
import { fieldsOf } from '../../../src/table/table.js';
import { cellsOf } from '../../../src/table/vector.js';
import { duckDb } from '../../support/duckdb.js';

function isClose(a, b) {
  return (
    a === b ||
    (a !== null && b !== null && Math.abs(a - b) <= 1e-9 * Math.max(1, Math.min(Math.abs(a), Math.abs(b))))
  );
}

/** The same names, types and rows. Floats agree to 1e-9. */
export function expectSameTable(actual, expected) {
  expect(fieldsOf(actual)).toEqual(fieldsOf(expected));
  expect(actual.rowCount).toBe(expected.rowCount);
  for (const [index, { name, type, vector }] of expected.columns.entries()) {
    const cells = cellsOf(actual.columns[index].vector).map((cell, row) =>
      type === 'float' && isClose(cell, vector.get(row)) ? vector.get(row) : cell,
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
