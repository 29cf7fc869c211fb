import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { memoryEngine } from '../../src/engines/memory/engine.js';
import { StagerunError } from '../../src/errors.js';
import { silentLog } from '../../src/log.js';
import { ItemRun } from '../../src/run/item-run.js';
import { relationFor } from '../../src/run/written-decimals.js';
import { expectSameTable } from './duckdb/agreement.js';

async function csvOf(engine, frame, folder) {
  const file = { name: 'compared.csv', path: join(folder, 'compared.csv'), format: 'csv', options: {} };
  await engine.write(file, await relationFor(frame, file));
  return readFileSync(file.path, 'latin1');
}

async function outcomeOn(engine, plan, withCsv) {
  const warnings = [];
  const log = { ...silentLog, warn: (problem) => warnings.push(problem) };
  const columns = {
    laterNames: () => [],
    usedColumns: () => undefined,
    namesAreChecked: () => false,
    versions: new Map(),
  };
  const run = new ItemRun(plan, { engine, log, columns });
  try {
    await run.advance();
  } catch (error) {
    if (error instanceof StagerunError) return { tables: [], error: error.problems };
    throw error;
  }
  const [tables, files] = [[], []];
  for (const frame of run.tables.values()) {
    tables.push(await frame.collect());
    if (withCsv) files.push(await csvOf(engine, frame, plan.stage.folder));
  }
  const verdicts = run.rounds
    .flatMap(({ results }) => results)
    .map(({ check, status, failed, cases }) => ({ check, status, failed, cases }));
  return { tables, keys: [...run.tables.keys()], files, verdicts, warnings };
}

/** Stage `s` gives the default engine's tables, verdicts, failing cases and warnings, or its error. Gives those. */
export async function expectSameStage(engine, project, { withCsv = false } = {}) {
  const { plans, mistakes } = await project.planner().plan('s');
  expect(mistakes).toEqual([]);
  const { tables: expected, ...told } = await outcomeOn(memoryEngine, plans[0], withCsv);
  const { tables: actual, ...rest } = await outcomeOn(engine, plans[0], withCsv);
  expect(rest).toEqual(told);
  for (const [index, table] of expected.entries()) expectSameTable(actual[index], table);
  return told;
}
