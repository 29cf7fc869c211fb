import { entriesAsWritten } from '../../yaml/mapping.js';
import { isMapping } from '../../yaml/option.js';
import { WrittenValue } from '../../yaml/written-value.js';
import { isUnquotedFloat, readUnquoted } from '../../yaml/yaml-scalar.js';

/** For `option_of` in worker.py. Plain JSON would lose that 1.0 is a float, the digits of a long integer, and that a key is a number. */
export function encodeOption(value: unknown): unknown {
  if (Array.isArray(value)) return { list: value.map(encodeOption) };
  if (isMapping(value)) return { dict: entriesAsWritten(value).map((entry) => entry.map(encodeOption)) };
  if (typeof value === 'number') return Number.isSafeInteger(value) ? value : { float: String(value) };
  if (!(value instanceof WrittenValue)) return value ?? null;
  const read = readUnquoted(value.text);
  if (isUnquotedFloat(value.text)) return { float: String(read) };
  return typeof read === 'string' && /^-?\d+$/.test(read) ? { int: read } : read;
}

/** The names of keyword arguments are text, however they were written. */
export function encodeKeywords(options: Readonly<Record<string, unknown>>): unknown {
  return { dict: Object.entries(options).map(([name, value]) => [name, encodeOption(value)]) };
}
