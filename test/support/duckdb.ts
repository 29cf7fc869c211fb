import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openDuckDb } from '../../src/engines/duckdb/engine.js';
import { silentLog } from '../../src/log.js';

const folder = mkdtempSync(join(tmpdir(), 'stagerun-test-'));
let reasons = [];

/** One database for all the tests of a process: opening one takes longer than most tests. */
export const duckDb = await openDuckDb({
  log: silentLog,
  folder,
  evenSmallFiles: true,
  observer: { sql() {}, inMemory: (reason) => reasons.push(reason) },
});

// Nothing runs when a worker ends, and tables this small never spill.
rmSync(folder, { recursive: true });

/** The reasons for which parts of an action did not run as SQL. */
export async function inMemory(action: () => Promise<unknown>) {
  reasons = [];
  await action();
  return reasons;
}
