// What a transformation or a loader may return.
import type { ColumnTable } from 'arquero';
import { runError, type StagerunError } from '../../errors.js';
import { isMapping } from '../../yaml/option.js';
import { underWantedKeys, type WantedKeys } from '../returned-keys.js';
import { isArqueroTable, kindOf } from './kinds.js';

export type Result = ColumnTable | readonly unknown[];

function isResult(value: unknown): value is Result {
  return Array.isArray(value) || isArqueroTable(value);
}

/** The tables in a returned value. */
export function resultsIn(value: unknown, name: string, wanted: WantedKeys): [string, Result][] {
  if (isResult(value)) return underWantedKeys([[undefined, value]], name, wanted, 'an object');
  const entries: [unknown, unknown][] =
    value instanceof Map ? [...value] : isMapping(value) ? Object.entries(value) : [];
  if (entries.length === 0 || !entries.some(([, table]) => isResult(table))) throw notATable(value, name);
  if (!wanted.keys && entries.every(([, values]) => Array.isArray(values) && !values.every(isMapping)))
    throw runError(`${name} returned an object of columns`, {
      hint: "make a table of it, with arquero's table(…)",
    });
  const byKey = entries.map(([label, table]) => [String(label), table] as const);
  return underWantedKeys(byKey, name, wanted, 'an object').map(([key, table]) => {
    if (!isResult(table)) throw notATable(table, `${name}, for the key "${key}",`);
    return [key, table];
  });
}

function notATable(value: unknown, name: string): StagerunError {
  return runError(`${name} returned ${kindOf(value)}`, {
    hint:
      value === undefined
        ? 'end it with "return": an arquero verb gives a new table, and leaves the old one as it was'
        : 'return an arquero table, an array of rows, or an object that holds them by key',
  });
}
