// An option such as `columns`, which takes names and selectors. Unlike in arquero's verbs, a number is a name.
import { configurationError } from '../errors.js';
import type { Frame } from '../frame/frame.js';
import { anything, either, isMapping, mapping, oneOrMany, toList, type ValueOf } from '../yaml/option.js';
import { columnName } from './column-names.js';
import { nameTestOf, notAnEntry, pickerOf } from './selection.js';

export const nameOrSelector = either(columnName, mapping(anything));
export const columnList = oneOrMany(nameOrSelector);
export type WrittenColumns = ValueOf<typeof columnList>;

export interface ColumnList {
  /** Those that are written out. */
  readonly names: readonly string[];
  readonly hasSelectors: boolean;
  /** Whether a column of this name is in the list of some table. */
  mayHave(name: string): boolean;
  /** In the order written. A name is given even if the table lacks it, for the step to report. */
  of(frame: Frame): string[];
}

/** A selector that finds nothing is probably a typo, which would leave columns unchecked or unmasked. */
export function parseColumnList(given: WrittenColumns, { mayFindNothing = false } = {}): ColumnList {
  const entries = toList(given);
  const selectors = entries.filter(isMapping);
  const names = entries.filter((entry) => !isMapping(entry)).map(String);
  const nameTests = selectors.map(nameTestOf);
  const parts = entries.map((entry): ((frame: Frame) => readonly string[]) => {
    if (!isMapping(entry)) return () => [String(entry)];
    const pick = pickerOf(entry);
    if (!pick) throw notAnEntry(Object.keys(entry).join(', '), 'a name');
    return (frame) => {
      const found = pick(frame);
      if (found.length > 0 || mayFindNothing) return found;
      const [[key, value] = []] = Object.entries(entry);
      throw configurationError(
        `{${key}: ${JSON.stringify(value)}} selects no column of table "${frame.key}"`,
        {
          mention: key,
          hint: 'fix the selector, or leave this table out with "exclude"',
        },
      );
    };
  });
  return {
    names,
    hasSelectors: selectors.length > 0,
    mayHave: (name) => names.includes(name) || nameTests.some((test) => test?.(name) ?? true),
    of: (frame) => (selectors.length > 0 ? [...new Set(parts.flatMap((part) => part(frame)))] : names),
  };
}
