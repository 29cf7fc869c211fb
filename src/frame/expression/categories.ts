// The order of a categorical's values.
import { compareCells } from './order.js';
import type { Categories, Field } from './types.js';

export function isAscending({ values }: Categories): boolean {
  return values.every((value, index) => index === 0 || compareCells(values[index - 1] ?? null, value) < 0);
}

/** Whether it would be wrong to order a column by its values. */
export function hasOwnOrder({ categories, lostOrder }: Field): boolean {
  return lostOrder ?? (categories?.isOrdered === true && !isAscending(categories));
}
