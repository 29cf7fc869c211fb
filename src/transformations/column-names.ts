import { call, column } from '../expression/tree.js';
import type { Frame } from '../frame/frame.js';
import { either, number, oneOrMany, text, toList } from '../source/option.js';

/** YAML reads a name such as 0 or 2024 as a number. */
export const columnName = either(text, number());
export const columnNames = oneOrMany(columnName);

export function toNames(given: string | number | readonly (string | number)[] | undefined): string[] {
  return toList(given).map(String);
}

/** For a trace: the same columns, with these marked as read, so that they are loaded for the run. */
export function reading(frame: Frame, names: readonly string[]): Frame {
  return frame.filter(call('or', true, ...names.map((name) => call('is_missing', column(name)))));
}
