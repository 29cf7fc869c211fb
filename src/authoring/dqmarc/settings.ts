// The settings of DQMaRC's rules, which it keeps as text, as the options of our checks.

import { castCell, cellText } from '../../frame/expression/cast.js';
import { STRING_OR_NUMBER } from '../../frame/expression/parse-json.js';
import { timeParser } from '../../frame/expression/strftime.js';
import { code } from '../../steps/validations/health/codes.js';
import { fits } from '../../yaml/check-options.js';
import type { Mapping } from '../../yaml/mapping.js';
import { mapping, oneOrMany } from '../../yaml/option.js';
import type { FieldRules, Heading } from './rules-file.js';

/** DQMaRC takes this for a field that has no format. Our checks read ISO dates as well. */
const DEFAULT_DATE_FORMAT = '%d/%m/%Y %H:%M:%S';

export function dateFormatOf(field: FieldRules | undefined): string {
  return field?.given('Date_Format') ?? DEFAULT_DATE_FORMAT;
}

export function numberIn(field: FieldRules, setting: Heading, text = field.needed(setting)): number {
  if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw field.mistake(setting, `holds ${JSON.stringify(text)} where a number is needed`);
}

export function numberRange(field: FieldRules): Mapping {
  const [least, most, extra] = field.needed('Validity_Range_Numeric').split(/\|\|?/);
  if (most === undefined || extra !== undefined)
    throw field.mistake('Validity_Range_Numeric', 'must be two numbers, as in 0|110');
  const bound = (text = '') => {
    const whole = castCell(text, 'string', 'integer');
    return typeof whole === 'bigint' ? whole : numberIn(field, 'Validity_Range_Numeric', text);
  };
  return {
    min_value: bound(least),
    max_value: bound(most),
  };
}

export function dateRange(field: FieldRules): Mapping {
  const format = dateFormatOf(field);
  const bound = (setting: Heading): string => {
    const time = timeParser(format)(field.needed(setting).trim());
    if (!time) throw field.mistake(setting, `is not a date of the form ${format}`);
    return cellText(time.micros, 'datetime').replace('T00:00:00', '');
  };
  return { min_value: bound('Validity_Date_Range_Min'), max_value: bound('Validity_Date_Range_Max') };
}

export function pairsOf(field: FieldRules): unknown {
  const pairs = parsedJson(field.needed('Consistency_Compare_Mapping'));
  if (fits(mapping(oneOrMany(code)), pairs)) return pairs;
  throw field.mistake('Consistency_Compare_Mapping', 'must be JSON such as {"Present": ["M1", "M1a"]}');
}

function parsedJson(text: string): unknown {
  try {
    // A code such as 250.10 would lose its spelling as a number, and a long one its digits.
    return JSON.parse(
      text.replace(STRING_OR_NUMBER, (token) =>
        token.startsWith('"') || String(Number(token)) === token ? token : `"${token}"`,
      ),
    );
  } catch {
    return undefined;
  }
}

/** `locate` gives the path for a file's name. */
export function lookupCodes(field: FieldRules, locate: (name: string) => string): Mapping {
  const codes = field.given('Validity_Lookup_Table_Filename') ?? field.needed('Validity_Lookup_Codes');
  const kind = field.given('Validity_Lookup_Type')?.trim() ?? 'File';
  if (kind === 'File') return { path: locate(codes.trim()) };
  if (kind === 'Values') return { values: codes.split('|').map((one) => one.trim()) };
  throw field.mistake('Validity_Lookup_Type', 'must be File or Values');
}
