// Detects the separator, header and number convention of a CSV file from a sample of its first lines.
import { looksLikeValue } from '../non-data-rows.js';
import type { NumberConvention } from '../typing/rules.js';
import { commonestFieldCount, type Sample, type SampleRecord, sampleRecords } from './sample.js';
import type { CsvSyntax } from './syntax.js';

/** In a tie the first wins, so those that are rarer in ordinary text come first. */
export const SEPARATORS: readonly string[] = ['\t', ';', '|', ','];

export const SAMPLE_RECORDS = 30;

/** The separator that gives the most rows the same number of fields as the header. */
export function detectSeparator(sample: Sample, syntax: CsvSyntax): string {
  if (isColumnOfDecimalCommas(sample)) return ';';
  const present = SEPARATORS.filter((sep) => sample.text.includes(sep));
  if (present.every((sep) => sep === syntax.sep)) return syntax.sep;
  let best = syntax.sep;
  let bestScore = -Infinity;
  for (const sep of present) {
    const records = sampleRecords(sample, { ...syntax, sep }, SAMPLE_RECORDS);
    const index = findHeader(records);
    const header = records[index];
    const count = header?.fields.length ?? 0;
    if (!header || header.fault || count < 2) continue;
    const rows = records.filter(({ filled }) => filled > 0);
    const fitting = rows.filter(({ fields, extent, fault }) => {
      return !fault && fields.length >= header.extent && extent <= count;
    });
    // With only a header, the separator that occurs most often wins.
    const fit = rows.length === 1 ? 1 - 1 / count : fitting.length / rows.length;
    // The wrong separator leaves the quotes around names inside them.
    const score = records.slice(0, index + 1).some(({ hasLiteralQuote }) => hasLiteralQuote)
      ? fit - 1.5
      : fit;
    if (score > bestScore) [best, bestScore] = [sep, score];
  }
  return best;
}

function isColumnOfDecimalCommas({ text, isWhole }: Sample): boolean {
  const [name = '', ...rows] = text.split(/[\r\n]+/, SAMPLE_RECORDS);
  if (!isWhole) rows.pop();
  const areNumbers = rows.every((row) => /^(?:-?\d+(?:,\d+)?)?$/.test(row));
  return areNumbers && rows.some((row) => row.includes(',')) && !SEPARATORS.some((sep) => name.includes(sep));
}

/** The index of the header, after any title lines. If that is unclear, the first record that is not blank. */
export function findHeader(records: readonly SampleRecord[]): number {
  const first = records.findIndex(({ filled }) => filled > 0);
  const rows = records.filter(({ filled }) => filled > 0);
  const count = commonestFieldCount(rows.filter(({ fields }) => fields.length > 1));
  const width = Math.max(
    0,
    ...rows.filter(({ fields }) => fields.length === count).map(({ extent }) => extent),
  );
  const index = records.findIndex(
    ({ fields, extent, filled }) => extent === width && fields.length <= count && filled >= width - 1,
  );
  const header = records[index];
  if (!header || index <= first || width < 2) return first;
  const titles = records.slice(first, index);
  const followsGap = titles.at(-1)?.filled === 0;
  const isTitle = ({ fields, extent, filled, fault }: SampleRecord) =>
    !fault &&
    (filled <= 1 ||
      fields[0]?.startsWith('#') ||
      extent <= width / 2 ||
      ((followsGap || fields.slice(1, extent).every((field) => field.startsWith(' '))) && extent !== width));
  const names = header.fields.slice(0, width).map((field) => field.trim());
  // Years are names too, as in a table with a column for each.
  const areNames = !names.some(
    (name) => looksLikeValue(name) && !(/^(?:19|20)\d\d$/.test(name) && width > 2),
  );
  if (!titles.every(isTitle) || !areNames) return first;
  const hasClearTitle = titles.some(
    ({ fields }) => fields.length === count || /^#|\S[ :]+\S/.test(fields[0] ?? ''),
  );
  const hasValuesBelow = records.slice(index + 1).some(({ fields }) => fields.some(looksLikeValue));
  // Otherwise it may be one column, whose values hold the separator.
  return followsGap || hasClearTitle || hasValuesBelow ? index : first;
}

/** Whether each separator is followed by a space, as people type them: `id, name`. */
export function hasInitialSpaces(records: readonly SampleRecord[]): boolean {
  const rows = records.filter(({ filled }) => filled > 0);
  const isSpaced = (field: string) => /^(?: |$)/.test(field);
  // A quoted field may have no space before it. It is recognised by holding a character that needs quotes.
  const fits = (field: string) => isSpaced(field) || /[",;|\t\r\n]/.test(field);
  const [header] = rows;
  if (!header || header.extent < 2 || !header.fields.slice(1).every(isSpaced)) return false;
  return rows.every(({ fields }) => fields.slice(1).every(fits));
}

const CLEAR_DECIMAL_POINT =
  /^[-+]?(?:(?:0|\d{4,})\.\d+|\d+\.(?:\d\d?|\d{4,})|\d{1,3}(?:,\d{3})+(?:\.\d+|,\d{3}))$/;
const CLEAR_DECIMAL_COMMA = /^[-+]?(?:(?:0|\d{4,}),\d+|\d+,(?:\d\d?|\d{4,})|\d{1,3}(?:\.\d{3})+,\d+)$/;

/** How to take `1.234` and `1,234`, judged by the separator and by the numbers that are unambiguous. */
export function detectNumberConvention(records: readonly SampleRecord[], sep: string): NumberConvention {
  const occurs = (pattern: RegExp) =>
    records.some(({ fields }) => fields.some((field) => pattern.test(field.trim())));
  const [points, commas] = [occurs(CLEAR_DECIMAL_POINT), occurs(CLEAR_DECIMAL_COMMA)];
  if (sep === ';' && points === commas)
    return { point: 'ambiguous', comma: 'ambiguous', decimalComma: 'read' };
  if (points) return { point: 'decimal', comma: commas ? 'ambiguous' : 'thousands', decimalComma: 'refuse' };
  if (sep === ',')
    return { point: 'decimal', comma: commas ? 'ambiguous' : 'thousands', decimalComma: 'warn' };
  if (commas)
    return { point: sep === ';' ? 'thousands' : 'ambiguous', comma: 'decimal', decimalComma: 'read' };
  return { point: 'decimal', comma: 'ambiguous', decimalComma: 'read' };
}
