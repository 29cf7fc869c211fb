// What a transformation or a loader may return.
import type { ColumnTable } from 'arquero';
import { runError, type StagerunError } from '../../errors.js';
import { quoted, suggest } from '../../messages.js';
import { isMapping } from '../../yaml/option.js';
import { isArqueroTable, kindOf } from './kinds.js';

export type Result = ColumnTable | readonly unknown[];

function isResult(value: unknown): value is Result {
  return Array.isArray(value) || isArqueroTable(value);
}

/** The tables in a returned value. `keys` are those that it may have; `key` is the one that a lone table takes. */
export function resultsIn(
  value: unknown,
  name: string,
  keys: readonly string[] | undefined,
  key: string | undefined,
): [string, Result][] {
  if (isResult(value)) {
    if (key !== undefined) return [[key, value]];
    throw runError(`${name} returned one table, but the keys ${quoted(keys ?? [])} were expected`, {
      hint: 'return an object with a table for each key, or name the one table in "return_keys"',
    });
  }
  const entries: [unknown, unknown][] =
    value instanceof Map ? [...value] : isMapping(value) ? Object.entries(value) : [];
  if (entries.length === 0 || !entries.some(([, table]) => isResult(table))) throw notATable(value, name);
  return entries.map(([label, table]) => {
    const own = String(label);
    if (!keys) throw undeclared(entries, name);
    if (!keys.includes(own)) {
      throw runError(`${name} returned the table "${own}", which "return_keys" does not list`, {
        hint: `add it there; ${suggest(own, keys, 'expected keys')}`,
      });
    }
    if (!isResult(table)) throw notATable(table, `${name}, for the key "${own}",`);
    return [own, table];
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

function undeclared(entries: readonly [unknown, unknown][], name: string): StagerunError {
  const holdsColumns = entries.every(
    ([, values]) => Array.isArray(values) && values.some((value) => !isMapping(value)),
  );
  return holdsColumns
    ? runError(`${name} returned an object of columns`, {
        hint: "make a table of it, with arquero's table(…)",
      })
    : runError(`${name} returned tables by key, but there is no "return_keys"`, {
        hint: `add "return_keys: [${entries.map(([key]) => String(key)).join(', ')}]"`,
      });
}

export function onlyOf(keys: readonly string[]): string | undefined {
  return keys.length === 1 ? keys[0] : undefined;
}
