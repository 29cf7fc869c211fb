import type { Frame } from '../frame/frame.js';
import type { Mapping } from '../yaml/mapping.js';
import { toList } from '../yaml/option.js';

/** A table as it was loaded, with the columns of `index_col`, which are its first, recorded as its index. */
export function withLoadedIndex(frame: Frame, { index_col }: Mapping): Frame {
  const levels = new Set(index_col === false || index_col === null ? [] : toList(index_col));
  return frame.withIndex(frame.names.slice(0, levels.size));
}
