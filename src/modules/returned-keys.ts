// The keys of the tables that a transformation or a loader returns.
import { runError } from '../errors.js';
import { quoted, suggest } from '../messages.js';

export interface WantedKeys {
  /** Those that tables by key may have. */
  readonly keys: readonly string[] | undefined;
  /** The one that a lone table takes. */
  readonly key: string | undefined;
}

/** A lone table comes with no key. `holder` is what the function's language calls tables by key. */
export function underWantedKeys<Value>(
  tables: readonly (readonly [string | undefined, Value])[],
  name: string,
  { keys, key }: WantedKeys,
  holder: string,
): [string, Value][] {
  const line = `return_keys: [${tables.map(([own = '']) => (/^[a-z_][\w-]*$/i.test(own) ? own : JSON.stringify(own))).join(', ')}]`;
  return tables.map(([own, table]) => {
    if (own === undefined) {
      if (key !== undefined) return [key, table];
      throw runError(`${name} returned one table, but the keys ${quoted(keys ?? [])} were expected`, {
        hint: `return ${holder} with a table for each key, or name the one table in "return_keys"`,
      });
    }
    if (!keys)
      throw runError(`${name} returned tables by key, but there is no "return_keys"`, {
        hint: `add "${line}"`,
      });
    if (keys.includes(own)) return [own, table];
    throw runError(`${name} returned the table "${own}", which "return_keys" does not list`, {
      hint: `write "${line}"; ${suggest(own, keys, 'expected keys')}`,
    });
  });
}

export function onlyOf(keys: readonly string[]): string | undefined {
  return keys.length === 1 ? keys[0] : undefined;
}

/** The tables in the order of `keys`, each of which must have come exactly once. */
export function inOrderOfKeys<Value>(
  tables: readonly (readonly [string, Value])[],
  keys: readonly string[],
  name: string,
): Map<string, Value> {
  return new Map(
    keys.map((key) => {
      const [found, again] = tables.filter(([own]) => own === key);
      if (found && !again) return found;
      throw found
        ? runError(`${name} returned the table "${key}" more than once`, {
            hint: 'it is called for each table: select one with "include", or set "pass_dict_to_fn"',
          })
        : runError(`${name} did not return the table "${key}"`, {
            hint: 'return it, as [] if it has no rows, or list just the returned keys in "return_keys"',
          });
    }),
  );
}
