// The rows that DuckDB's and Spark's parsers are sure to read as ours does. They accept others too, and read some in
// their own ways: DuckDB drops empty fields beyond the last column, and takes a quote after a space for an opening quote.
import type { CsvLayout } from '../../../formats/csv/layout.js';
import { escapePattern } from '../../../yaml/escape-pattern.js';

const ROWS_AT_ONCE = 8;
/** Larger strings are slow to allocate. */
const PIECE_BYTES = 1 << 15;
/** A row that has not matched after so many bytes is given up. */
const MAX_ROW_BYTES = 2_000_000;

/** What the fields must be for the rows to count, and where it would be good to know that no text needs quotes. */
export interface Expected {
  readonly patterns: ReadonlyMap<number, string>;
  readonly unquoted: readonly number[];
  /** Refuses line breaks in quotes, and NUL, for a parser that is given a line at a time. */
  readonly isOneLine?: boolean;
}

export interface RegularRows {
  readonly count: number;
  /** Whether no text in those columns needs quotes. */
  readonly isUnquoted: boolean;
}

/** Text that needs no quotes, whichever separator it is written with. */
export function unquotedPattern({ quote = '' }: CsvLayout): string {
  return `[^${escapePattern(quote).replace('-', '\\-')}",;|\\t\\r\\n]+`;
}

/**
 * Counts the rows, if all are regular and the fields that have a pattern are empty or match it. One regular expression
 * does this in half the time that parsing takes.
 */
export async function countRegularRows(
  chunks: AsyncIterable<Buffer>,
  layout: CsvLayout,
  { patterns, unquoted, isOneLine }: Expected,
): Promise<RegularRows | undefined> {
  const withUnquoted = new Map([
    ...patterns,
    ...unquoted.map((position) => [position, unquotedPattern(layout)] as const),
  ]);
  const [unquotedRows, anyRows] = [
    stridesOf(rowPattern(layout, withUnquoted, isOneLine)),
    stridesOf(rowPattern(layout, patterns, isOneLine)),
  ];
  let [count, isUnquoted] = [0, unquoted.length > 0];

  function skip(strides: readonly Stride[], text: string, from: number): number {
    let at = from;
    for (const { rows, expression } of strides) {
      for (expression.lastIndex = at; expression.test(text); at = expression.lastIndex) count += rows;
    }
    return at;
  }

  /** Gives what follows the last whole row. */
  function take(text: string): string {
    const unquotedEnd = isUnquoted ? skip(unquotedRows, text, 0) : 0;
    const end = skip(anyRows, text, unquotedEnd);
    isUnquoted &&= end === unquotedEnd;
    return text.slice(end);
  }

  let rest = '';
  for await (const chunk of chunks) {
    if (isOneLine && chunk.includes(0)) return undefined;
    for (let at = 0; at < chunk.length; at += PIECE_BYTES)
      rest = take(rest + chunk.toString('latin1', at, at + PIECE_BYTES));
    if (rest.length > MAX_ROW_BYTES) return undefined;
  }
  return /[^\r\n]/.test(take(`${rest}\n`)) ? undefined : { count, isUnquoted };
}

interface Stride {
  readonly rows: number;
  readonly expression: RegExp;
}

function stridesOf(row: string): Stride[] {
  return [ROWS_AT_ONCE, 1].map((rows) => ({ rows, expression: new RegExp(`(?:${row}){${rows}}`, 'y') }));
}

/** No text matches it in two ways, so a row that does not match is given up quickly. */
function rowPattern(
  { names, sep, quote }: CsvLayout,
  patterns: ReadonlyMap<number, string>,
  isOneLine?: boolean,
): string {
  const [s, q] = [sep, quote ?? '\uffff'].map((character) => escapePattern(character).replace('-', '\\-'));
  const inQuotes = `[^${q}${isOneLine ? '\\r\\n' : ''}]*`;
  const text = `(?:[^${s}${q}\\r\\n ]|(?!${s}) (?! *${q}))[^${s}\\r\\n]*|${q}${inQuotes}(?:${q}${q}${inQuotes})*${q}`;
  const fields = names.map((_, position) => {
    const plain = patterns.get(position);
    return `(?:${plain ? `${plain}|${q}(?:${plain})?${q}` : text}|)`;
  });
  // Our parser skips a row of blanks, quoted or not, unless it starts with a quote. Others skip only an empty line.
  return `(?:\\r?\\n)*(?!(?!${q})[\\0-\\t\\v\\f\\x0e- ${s}${q}]*[\\r\\n])${fields.join(s)}\\r?\\n`;
}
