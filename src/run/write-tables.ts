import { writeFile } from 'node:fs/promises';
import type { Engine } from '../engines/engine.js';
import type { Problem } from '../errors.js';
import type { TableWriter } from '../formats/databases/postgres/write.js';
import { receiptText } from '../formats/databases/receipt.js';
import { tableName } from '../formats/databases/write-options.js';
import { Gate } from '../gate/gate.js';
import type { Log } from '../log.js';
import type { Output } from '../plan/plan.js';
import type { Tables } from '../steps/step.js';
import { rowsLine } from './stage-log.js';
import type { Staging } from './staging.js';
import { rowsOf } from './write-outputs.js';

interface Context {
  readonly writer: TableWriter;
  readonly engine: Engine;
  readonly staging: Staging;
  readonly log: Log;
  warn(problem: Problem): void;
}

/** Sends the outputs that go to a database, and stages their receipts. It commits nothing. */
export async function writeTables(
  outputs: readonly Output[],
  tables: Tables,
  { writer, engine, staging, log, warn }: Context,
): Promise<void> {
  const writes = [];
  for (const { destination, key, name, at } of outputs) {
    const frame = tables.get(key);
    if (!destination || !frame) continue;
    const [task, count] = [`writing table ${tableName(destination)}`, await frame.count()];
    const progress = (rowsSent: number) => log.progress(task, rowsSent / Math.max(count, 1));
    writes.push({ destination, key, name, at, progress, rows: rowsOf(engine, frame.visible) });
  }
  const strike = async (text: string) => (await Gate.current().foreign(tables, { within: text }))(text);
  for (const [{ destination, key, name }, written] of await writer.write(writes, { warn, strike })) {
    await staging.write(name, (path) => writeFile(path, receiptText(destination, written)));
    log.info(rowsLine(`write table ${tableName(destination)}`, [{ table: key, rows: written.rows }]));
  }
}
