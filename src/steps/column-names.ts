import { either, number, oneOrMany, text, toList } from '../yaml/option.js';

// Options that name columns.

/** YAML reads a name such as 0 or 2024 as a number. */
export const columnName = either(text, number());

export const columnNames = oneOrMany(columnName);

export function toNames(given: string | number | readonly (string | number)[] | undefined): string[] {
  return toList(given).map(String);
}
