import type { KeyPath } from '../errors.js';
import { isMapping } from './option.js';
import { plainOf, type WrittenValue } from './written-value.js';

export type Mapping = Readonly<Record<string, unknown>>;

/**
 * Like `Object.fromEntries`, but `Object.keys` gives the keys in this order even when some are whole numbers,
 * which a plain object moves to the front. Spreading the result into another object loses that order.
 */
export function orderedMapping<Value>(entries: readonly (readonly [string, Value])[]): Record<string, Value> {
  const mapping = Object.fromEntries(entries);
  if (Object.keys(mapping).every((key, index) => key === entries[index]?.[0])) return mapping;
  const order = entries.map(([key]) => key);
  return new Proxy(mapping, {
    ownKeys: (target) => [
      ...new Set([...order.filter((key) => Object.hasOwn(target, key)), ...Reflect.ownKeys(target)]),
    ],
  });
}

const writtenKeys = new WeakMap<Mapping, ReadonlyMap<string, string | WrittenValue>>();

/** A mapping whose keys are as written, such as `08`. It remembers what each is read as, such as `8`. */
export function writtenMapping(
  entries: readonly (readonly [key: string | WrittenValue, value: unknown])[],
): Mapping {
  const mapping = orderedMapping(entries.map(([key, value]) => [String(key), value]));
  writtenKeys.set(mapping, new Map(entries.map(([key]) => [String(key), key])));
  return mapping;
}

export function plainKey(mapping: Mapping, key: string): string {
  return String(plainOf(writtenKeys.get(mapping)?.get(key) ?? key));
}

/** A key that YAML does not read as text, such as an unquoted `1`, is a `WrittenValue`. */
export function entriesAsWritten(mapping: Mapping): [string | WrittenValue, unknown][] {
  return Object.entries(mapping).map(([key, value]) => [writtenKeys.get(mapping)?.get(key) ?? key, value]);
}

/** Other values for keys of this mapping. */
export function withEntries(mapping: Mapping, entries: readonly (readonly [string, unknown])[]): Mapping {
  const result = orderedMapping(entries);
  const keys = writtenKeys.get(mapping);
  if (keys) writtenKeys.set(result, keys);
  return result;
}

/** A copy at every depth with plain keys and values, as DVC and users' code get them. */
export function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  return isMapping(value) ? copyOfMapping(value) : plainOf(value);
}

export function copyOfMapping(mapping: Mapping): Mapping {
  return orderedMapping(
    Object.entries(mapping).map(([key, child]) => [plainKey(mapping, key), copyOf(child)]),
  );
}

/** The item of a list or the value of a mapping's own key, if there is one. */
export function childOf(parent: unknown, key: string | number): unknown {
  if (Array.isArray(parent))
    return typeof key === 'number' || /^\d+$/.test(key) ? parent[Number(key)] : undefined;
  return isMapping(parent) && Object.hasOwn(parent, key) ? parent[key] : undefined;
}

export function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce(childOf, root);
}

/** Whether a string or a key anywhere in the value includes this text. */
export function holdsText(value: unknown, text: string): boolean {
  if (typeof value === 'string') return value.includes(text);
  if (Array.isArray(value)) return value.some((item) => holdsText(item, text));
  return (
    isMapping(value) && Object.keys(value).some((key) => key.includes(text) || holdsText(value[key], text))
  );
}

export function without(mapping: Mapping, keys: readonly string[]): Mapping {
  const all = Object.keys(mapping);
  const kept = all.filter((key) => !keys.includes(key));
  return kept.length === all.length
    ? mapping
    : withEntries(
        mapping,
        kept.map((key) => [key, mapping[key]]),
      );
}

/** Never a member of `Object.prototype`, although a column may be named `constructor`. */
export function ownValue<Value>(mapping: Readonly<Record<string, Value>>, key: string): Value | undefined {
  return Object.hasOwn(mapping, key) ? mapping[key] : undefined;
}

/** An item is in the group of each of its keys. */
export function groupedBy<Item>(
  items: readonly Item[],
  keysOf: (item: Item) => readonly string[],
): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key) ?? [];
      groups.set(key, group);
      group.push(item);
    }
  }
  return groups;
}

/** A value for each key. */
export function mapOver<Key, Value>(keys: readonly Key[], valueFor: (key: Key) => Value): Map<Key, Value> {
  const map = new Map<Key, Value>();
  keys.forEach((key) => void map.set(key, valueFor(key)));
  return map;
}
