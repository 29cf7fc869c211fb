// A categorical is stored as a dictionary of its categories, and an index into that for each row.
import type { Cell } from '../../frame/expression/types.js';
import type { Vector } from '../../frame/table/vector.js';

/** Adds those that are new. Each group of rows has a dictionary of its own, and pyarrow merges them in this way. */
export function addCategories(categories: Set<Cell>, entries: Vector): Set<Cell> {
  for (let index = 0; index < entries.length; index++) categories.add(entries.get(index));
  categories.delete(null);
  return categories;
}

/** Makes a function that gives the index of each row's category, or -1 for a missing value. */
export function categoryIndexer(categories: readonly Cell[]): (vector: Vector) => Int32Array {
  const indices = new Map(categories.map((category, index) => [category, index]));
  return (vector) =>
    new Int32Array(vector.length).map((_, row) => {
      const cell = vector.get(row);
      const index = cell === null ? -1 : indices.get(cell);
      if (index === undefined) throw new Error('a value is not one of the categories of its column');
      return index;
    });
}
