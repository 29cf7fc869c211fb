import type { Gate } from '../gate/gate.js';
import type { Log } from '../log.js';
import type { Tables } from '../steps/step.js';

/** Logs what a user's Python printed, masked as its exceptions are. `tables` are those that it works on; a load has none. */
export async function logPrinted(
  text: string,
  log: Log,
  gate: Gate,
  tables: Tables | undefined,
): Promise<void> {
  const strike = tables && (await gate.foreign(tables, { within: text, forNow: true }));
  // A progress bar draws over its own line.
  for (const line of (strike ? strike(text) : gate.withheld(text)).trimEnd().split(/\r?\n/))
    log.info(`python: ${line.split('\r').findLast(Boolean) ?? ''}`);
}
