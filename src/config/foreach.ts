import { configurationError, type KeyPath, rejectMistakes } from '../errors.js';
import { suggest } from '../messages.js';
import { checkOptions } from '../yaml/check-options.js';
import { childOf, copyOf, valueAt } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';
import type { YamlFile } from '../yaml/yaml-file.js';
import { Interpolation } from './interpolation.js';
import { follow, type Scope } from './scope.js';
import { stageKeys } from './stage-options.js';

export interface Item {
  /** As DVC names it: the value in a list, the key in a mapping, the index in a list of mappings. A matrix joins these. */
  readonly name: string;
  readonly value: unknown;
  /** The value with its keys and numbers as written. */
  readonly written: unknown;
  readonly namedBy: 'value' | 'key' | 'index';
  /** Set in a matrix: the names of its lists. */
  readonly axes?: readonly string[];
  /** Where it is written in the params file: in a matrix, one place in each list. */
  readonly places: readonly KeyPath[];
  /** The other values that decide what the items are, such as a placeholder that stands for their list. */
  readonly references: readonly KeyPath[];
}

/** The items of the `foreach` at `at`, each with the scope of its placeholders. Throws if it is not usable. */
export function readItems(file: YamlFile, at: KeyPath): { item: Item; scope: Scope }[] {
  const interpolation = new Interpolation({ file });
  const asWritten = interpolation.fill(at);
  const filled = copyOf(asWritten);
  rejectMistakes(interpolation.problems);
  if (typeof filled === 'string' && childOf(file.value, filled) !== undefined) {
    throw configurationError(`"foreach" is the text "${filled}"`, {
      hint: `write \${${filled}} for the value of that name`,
      at,
    });
  }
  const values = checkOptions(stageKeys.foreach, filled, at);
  const source = follow({ file }, { file, at }).at;
  const written = valueAt(file.value, source);
  const writtenKeys = Array.isArray(written) || isMapping(written) ? Object.keys(written) : [];
  const isPlain = Object.values(values).every((value) => typeof value !== 'object' || value === null);
  const namedBy = isMapping(values) ? 'key' : isPlain ? 'value' : 'index';
  const references = referencesBeside(interpolation, [source]);
  const names = new Set<string>();
  const writtenValues: unknown[] = Object.values(asWritten ?? []);
  const items = Object.entries(values).map(([key, value], index) => {
    const itemAt = [...source, writtenKeys[index] ?? key];
    const name = namedBy === 'value' ? interpolation.fillText({ file, at: itemAt }) : key;
    if (value === null && namedBy !== 'key')
      throw configurationError('this item is empty', { at: itemAt, hint: 'give it a value, or remove it' });
    if (names.has(name))
      throw configurationError(`the item "${name}" is given twice`, {
        at: itemAt,
        hint: 'remove one, or put codes in quotes',
      });
    names.add(name);
    const scope = { file, item: { file, at: itemAt }, ...(namedBy === 'key' ? { itemKey: name } : {}) };
    return {
      item: { name, value, written: writtenValues[index], namedBy, places: [itemAt], references } as const,
      scope,
    };
  });
  if (items.length === 0)
    throw configurationError('"foreach" has no items', { at, hint: 'add one, or remove "foreach"' });
  return items;
}

/** What an interpolation has read, other than these lists of items. */
export function referencesBeside({ references }: Interpolation, lists: readonly KeyPath[]): KeyPath[] {
  const read = new Map(references.map((path) => [path.join('.'), path]));
  for (const list of lists) read.delete(list.join('.'));
  return [...read.values()];
}

/** Where the lists, or the mapping, that an item comes from are written. */
export function listsOf(item: Item | undefined): KeyPath[] {
  return item?.places.map((place) => place.slice(0, -1)) ?? [];
}

interface Itemised {
  readonly name: string;
  readonly item?: Item;
}

/** The stage that `--item` names: by the item's name, or as `field=value` for an item that is a mapping. */
export function findItem<Stage extends Itemised>(
  stages: readonly Stage[],
  wanted?: string,
): Stage | undefined {
  const named = stages.find(({ item }) => item !== undefined && item.name === wanted);
  const [, field = '', text] = /^([^=]+)=(.*)$/s.exec(wanted ?? '') ?? [];
  if (named || text === undefined) return named;
  const [match, another] = stages.filter(({ item }) => {
    const value = childOf(item?.value, field);
    return value !== undefined && String(value) === text;
  });
  return another ? undefined : match;
}

/** Like `findItem`, but throws if there is none. */
export function selectItem<Stage extends Itemised>(stages: readonly Stage[], wanted: string): Stage {
  const found = findItem(stages, wanted);
  if (found) return found;
  const names = stages.flatMap(({ item }) => item?.name ?? []);
  const stage = `stage "${stages[0]?.name}"`;
  if (names.length === 0) throw configurationError(`${stage} has no "foreach"`, { hint: 'leave out --item' });
  throw configurationError(`${stage} has no item "${wanted}"`, { hint: suggest(wanted, names, 'items') });
}
