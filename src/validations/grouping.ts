import { oneOrMany, optional, toList } from '../source/option.js';
import { columnName } from './check.js';

export const groupby = optional(oneOrMany(columnName), 'Columns whose groups are checked each by itself.');

export function namesOf(given: string | number | readonly (string | number)[] | undefined): string[] {
  return toList(given).map(String);
}
