import type { Field } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import type { Mapping } from '../yaml/mapping.js';
import { toList } from '../yaml/option.js';
import { plainOf } from '../yaml/written-value.js';

/** A table as it was loaded, with its index: the columns of `index_col`, which are its first, or else the file's own. */
export function withLoadedIndex(frame: Frame, { index_col }: Mapping): Frame {
  const levels = new Set(plainOf(index_col) === false || index_col === null ? [] : toList(index_col));
  const index =
    levels.size > 0
      ? frame.fields.slice(0, levels.size)
      : frame.fields.filter(({ isStoredIndex }) => isStoredIndex);
  return frame.withIndex(index.map(({ name }) => name));
}

/** To spread into a field that takes the place of this one. */
export function indexFlag({
  isStoredIndex,
}: Pick<Field, 'isStoredIndex'> = {}): Pick<Field, 'isStoredIndex'> {
  return isStoredIndex ? { isStoredIndex } : {};
}
