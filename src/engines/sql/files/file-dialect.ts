import type { ColumnType } from '../../../frame/expression/types.js';
import type { Dialect } from '../dialect.js';

/** The spellings with which SQL types the text of a file, and writes the lines of one. Patterns are our own, in ASCII. */
export interface FileDialect extends Pick<Dialect, 'typeName'> {
  /** Whether all of the text matches. */
  matches(text: string, pattern: string): string;
  replaceAll(text: string, pattern: string, replacement: string): string;
  byteLength(text: string): string;
  /** True only if `written` has the fewest digits that give the float `value`. */
  isShortestFloat(written: string, value: string): string;
  /** As our CSV writer spells a value that is not text. */
  csvText(column: string, type: ColumnType): string;
  /** Passes over NULL. */
  concat(texts: readonly string[]): string;
}
