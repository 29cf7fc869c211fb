// What the load options say about one column, as plain data.

import { configurationError } from '../../errors.js';
import { hasLeadingZero } from '../../frame/expression/cast.js';
import { MISSING_MARKERS } from '../../frame/expression/convert.js';
import { type ColumnType, zoneOf } from '../../frame/expression/types.js';
import { zoneNamed } from '../../frame/expression/zones.js';
import { capitalised } from '../../messages.js';
import { ownValue } from '../../yaml/mapping.js';
import { type DataValue, isMapping, toList } from '../../yaml/option.js';
import { plainOf } from '../../yaml/written-value.js';
import type { LoadOptions } from '../shared-options.js';
import { dtypeNamed } from './dtype.js';
import { timeReader } from './times.js';

export interface TypingRules {
  /** The type that the user asked for. `time` is whichever of date, datetime and instant the values are. */
  readonly wanted?: ColumnType | 'time';
  /** What `na_values` makes missing. They are compared after trimming. */
  readonly naValues: readonly string[];
  /** The same as they were written, which is all that a column of text matches. */
  readonly naTexts: readonly string[];
  /** Missing unless the column stays text. */
  readonly markers: readonly string[];
  readonly decimal?: string;
  readonly thousands?: string;
  /** What the rest of the file says about numbers that could be read in two ways. */
  readonly convention?: NumberConvention;
  readonly dayfirst?: boolean;
  readonly dateFormat?: string;
  /** The zone that the dtype names, in which times with no offset are read. */
  readonly localZone?: string;
  /** The zone of the column if it holds instants: that one, or else `timezone`. */
  readonly zone?: string;
  /** Whether a time finer than a microsecond may be rounded down. */
  readonly truncatesTimes?: boolean;
}

export interface NumberConvention {
  /** What the point means in a column whose every number could be read either way, as `1.234` can. */
  readonly point: 'decimal' | 'thousands' | 'ambiguous';
  readonly comma: 'decimal' | 'thousands' | 'ambiguous';
  /** What to do with `1,5`, which could also be a list. */
  readonly decimalComma: 'read' | 'warn' | 'refuse';
}

/** For a file that gives no evidence either way. */
export const DEFAULT_CONVENTION: NumberConvention = {
  point: 'decimal',
  comma: 'ambiguous',
  decimalComma: 'warn',
};

/** `position` is the column's position in the file, for options that name columns by number. */
export function typingRules(
  name: string,
  position: number,
  options: LoadOptions,
  context: { readonly textColumns?: (name: string) => boolean } = {},
): TypingRules {
  const { dtype, parse_dates, date_format, na_values } = options;
  const dates = typeof parse_dates === 'boolean' ? [] : toList(parse_dates);
  const isListed = dates.includes(name) || dates.includes(position);
  const ownFormat = typeof date_format === 'object' ? ownValue(date_format, name) : undefined;
  const sharedFormat =
    typeof date_format === 'string' && (isListed || dates.length === 0) ? date_format : undefined;
  const ownDtype = typeof dtype === 'object' ? ownValue(dtype, name) : undefined;
  const isTime = isListed || ownFormat !== undefined;
  const spelling = ownDtype ?? (typeof dtype === 'string' && !isTime ? dtype : undefined);
  const asked = spelling === undefined ? undefined : dtypeNamed(spelling, ['dtype']);
  const localZone = asked && zoneOf(asked);
  const timezone = options.timezone === undefined ? undefined : zoneNamed(options.timezone, ['timezone']);
  const byDefault = isTime ? 'time' : context.textColumns?.(name) ? 'string' : undefined;
  const dateFormat = ownFormat ?? sharedFormat;
  // A wrong pattern is then found without reading any rows.
  if (dateFormat !== undefined && dateFormat !== 'ISO8601') timeReader({ format: dateFormat });
  if (options.decimal !== undefined && options.decimal === options.thousands) {
    throw configurationError('"decimal" and "thousands" must differ', { at: ['thousands'] });
  }
  const wanted = isTime && asked?.type === 'string' ? 'time' : (asked?.type ?? byDefault);
  const missing = toList(isByColumn(na_values) ? ownValue(na_values, name) : na_values);
  return {
    wanted,
    naValues: missing.flatMap((value) => spellingsOf(value, wanted === 'string')),
    naTexts: missing.flatMap((value) => spellingsOf(value, true)),
    markers: options.keep_default_na === false ? [] : [...MISSING_MARKERS],
    decimal: options.decimal,
    thousands: options.thousands,
    dayfirst: options.dayfirst,
    dateFormat,
    localZone,
    zone: localZone ?? timezone,
    truncatesTimes: options.truncate_times,
  };
}

/** The rules for a column that stays text, where 250.1 is not 250.10. Among numbers, -9 is still -9.0, as in pandas. */
export function rulesForText(rules: TypingRules, isMostlyNumbers = false): TypingRules {
  const naValues = rules.naTexts.flatMap((text) => {
    const whole = isMostlyNumbers && /^(-?(?:0|[1-9]\d*))(?:\.0)?$/.exec(text)?.[1];
    return whole ? [whole, `${whole}.0`] : [text];
  });
  return { ...rules, wanted: 'string', naValues };
}

/** Whether the options say how to read times, so that text from a format with types of its own is tried as times. */
export function describesTimes({ dateFormat, dayfirst, truncatesTimes }: TypingRules): boolean {
  return dateFormat !== undefined || dayfirst !== undefined || truncatesTimes === true;
}

function isByColumn<Value>(
  value: DataValue | readonly DataValue[] | Readonly<Record<string, Value>> | undefined,
): value is Readonly<Record<string, Value>> {
  return isMapping(value);
}

/** YAML has already turned an unquoted `NULL` or `True` into a value. */
function spellingsOf(given: DataValue, isText: boolean): string[] {
  const value = plainOf(given);
  const [text, written] = [String(value).trim(), String(given).trim()];
  if (typeof value === 'string' || typeof value === 'number')
    return isText || hasLeadingZero(written) ? [written] : [...new Set([written, text])];
  return [text, text.toUpperCase(), capitalised(text)];
}
