// Columns as arquero selects them, with its helpers written as mappings.

import { configurationError, messageOf } from '../errors.js';
import { warn } from '../frame/expression/warnings.js';
import type { Frame } from '../frame/frame.js';
import { BoundedPattern } from '../frame/patterns/bounded-pattern.js';
import { counted, uncapitalised } from '../messages.js';
import { ifItFits } from '../yaml/check-options.js';
import type { Mapping } from '../yaml/mapping.js';
import {
  anything,
  either,
  flag,
  integer,
  list,
  mapping,
  type Option,
  oneOrMany,
  text,
  toList,
  type ValueOf,
} from '../yaml/option.js';
import { isTypeName, pickerOfTypes } from './type-selector.js';

export const columnReference = either(text, integer({ minimum: 0 }));
const columnEntry = either(columnReference, mapping(anything));
export const selection = oneOrMany(columnEntry);
export type ColumnSelection = ValueOf<typeof selection>;

type Picker = (frame: Frame) => readonly string[];

const bounds = list(columnReference, { minItems: 2, maxItems: 2 });
const typeNames = either(text, list(text, { minItems: 1 }));
const pattern = either(text, list(text, { minItems: 1, maxItems: 2 }));

/** A number is a position from 0. YAML reads the name `2024` as a number too. */
export function nameAt(reference: string | number, frame: Frame): string {
  if (typeof reference === 'string') return frame.field(reference).name;
  const [atPosition, named] = [frame.names[reference], String(reference)];
  if (atPosition === undefined && !frame.has(named)) {
    throw configurationError(`table "${frame.key}" has no column ${reference}`, {
      mention: named,
      hint: `it has ${counted(frame.names.length, 'column')}, numbered from 0`,
    });
  }
  if (atPosition === undefined || atPosition === named || !frame.has(named)) return atPosition ?? named;
  throw configurationError(
    `${reference} could be the column "${named}", or the position of "${atPosition}"`,
    {
      mention: named,
      hint: 'write the name, in quotes',
    },
  );
}

/** For a helper that goes by a column's name alone. */
export function nameTestOf(entry: Mapping): ((name: string) => boolean) | undefined {
  if (ifItFits(flag, entry.all)) return () => true;
  const [start, end] = [ifItFits(text, entry.startswith), ifItFits(text, entry.endswith)];
  if (start !== undefined) return (name) => name.startsWith(start);
  if (end !== undefined) return (name) => name.endsWith(end);
  const source = ifItFits(pattern, entry.matches);
  if (source === undefined) return undefined;
  const expression = BoundedPattern.of(compile(toList(source)));
  return (name) => expression.on(name, (regex) => name.search(regex) >= 0);
}

/** The `X` of `{type: X}`, which could also be a new name or an expression for a column called "type". */
export function typeWordIn(entry: string | number | Mapping): string | undefined {
  return typeof entry === 'object' && Object.keys(entry).length === 1
    ? ifItFits(text, entry.type)
    : undefined;
}

/** For an entry that stands for columns as they are: a name, a position or a helper. */
export function pickerOf(entry: string | number | Mapping): Picker | undefined {
  if (typeof entry !== 'object') return (frame) => [nameAt(entry, frame)];
  const [[helper, value] = [], ...others] = Object.entries(entry);
  if (others.length > 0) return undefined;
  const holds = nameTestOf(entry);
  if (holds) return (frame) => frame.names.filter(holds);
  const argumentOf = <Value>(name: string, option: Option<Value>) =>
    helper === name ? ifItFits(option, value) : undefined;
  const types = argumentOf('type', typeNames);
  if (types !== undefined) return pickerOfTypes(toList(types));
  const excluded = argumentOf('not', selection);
  if (excluded !== undefined) {
    const select = parseSelection(excluded, { renames: false });
    return (frame) => {
      const unwanted = select(frame);
      return frame.names.filter((name) => !unwanted.has(name));
    };
  }
  const range = argumentOf('range', bounds);
  if (!range) return undefined;
  return (frame) => {
    const positions = range.map((one) => frame.names.indexOf(nameAt(one, frame)));
    return frame.names.slice(Math.min(...positions), Math.max(...positions) + 1);
  };
}

/** Gives the selected columns in order, each with its new name. */
export function parseSelection(
  given: ColumnSelection,
  { renames: mayRename = true } = {},
): (frame: Frame) => Map<string, string> {
  const entries = toList(given);
  const parts = entries.map((entry): ((frame: Frame) => (readonly [string, string])[]) => {
    const word = mayRename ? typeWordIn(entry) : undefined;
    if (word !== undefined) return (frame) => renamedOrOfType(word, frame);
    const pick = pickerOf(entry);
    if (pick) return (frame) => pick(frame).map((name) => [name, name]);
    const renames = Object.entries(entry).map(([name, newName]): [string, string] => {
      const written = ifItFits(text, newName);
      if (written !== undefined) return [name, written];
      throw notAnEntry(name, '{old_name: new_name}');
    });
    return (frame) => renames.map(([name, newName]) => [nameAt(name, frame), newName]);
  });
  return (frame) => {
    frame.require(entries.filter((entry) => typeof entry === 'string'));
    return new Map(parts.flatMap((part) => part(frame)));
  };
}

/** In a table with a column called "type", `{type: category}` renames it, as any other `{old: new}` does. */
function renamedOrOfType(word: string, frame: Frame): (readonly [string, string])[] {
  if (!isTypeName(word)) return [[nameAt('type', frame), word]];
  if (!frame.has('type')) return pickerOfTypes([word])(frame).map((name) => [name, name]);
  warn({
    message: `{type: ${word}} renames the column "type" of table "${frame.key}"`,
    hint: `to select columns by their type, write {type: [${word}]}; to rename with no warning, use a rename step`,
    mention: word,
  });
  return [['type', word]];
}

export function selectsNothing(option: string, frame: Frame): Error {
  return configurationError(`"${option}" selects no column of table "${frame.key}"`, { mention: option });
}

export function notAnEntry(key: string, otherForm: string): Error {
  return configurationError(`cannot tell which columns "${key}" means`, {
    mention: key,
    hint: `write ${otherForm}, {type: number}, {not: [a, b]}, {range: [a, b]}, {matches: PATTERN}, {startswith: TEXT}, {endswith: TEXT} or {all: true}`,
  });
}

function compile([source = '', flags]: readonly string[]): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    throw configurationError(uncapitalised(messageOf(error)), { mention: source });
  }
}
