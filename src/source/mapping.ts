import type { KeyPath } from '../errors.js';
import { isMapping } from './option.js';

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
  return orderedMapping(Object.entries(mapping).filter(([key]) => !keys.includes(key)));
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
