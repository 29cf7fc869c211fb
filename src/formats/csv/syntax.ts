// Splits text into records, for the sample at the start of a file and for records with irregular quotes.

import { escapePattern } from '../../yaml/escape-pattern.js';
import { MAX_COLUMNS } from '../limits.js';

export interface CsvSyntax {
  readonly sep: string;
  /** Undefined if quotes are ordinary characters. */
  readonly quote?: string;
  readonly escape?: string;
  readonly comment?: string;
  readonly skipInitialSpace: boolean;
  /** For `\s+`: `sep` is a space and `skipInitialSpace` is set, a tab counts as a space, and a line may end in either. */
  readonly isWhitespace?: boolean;
}

export interface SplitRecord {
  /** None for a line that is only a comment. */
  readonly fields: readonly string[];
  /** Where the next record starts. */
  readonly end: number;
  readonly fault?: QuoteFault;
  /** Whether a quote was taken for text, as in `5'11"`. */
  readonly hasLiteralQuote?: boolean;
}

export type QuoteFault = 'unclosed' | 'misplaced';

export function separatorsOf({ sep, isWhitespace }: CsvSyntax): string[] {
  return isWhitespace ? [sep, '\t'] : [sep];
}

export function recordSplitter(syntax: CsvSyntax): (text: string, start: number) => SplitRecord {
  const { sep, quote, comment, skipInitialSpace, isWhitespace } = syntax;
  const separators = separatorsOf(syntax);
  const stops = [...separators, ...(comment ? [comment] : [])].map(escapePattern);
  const fieldEnd = new RegExp(`[\\r\\n]|${stops.join('|')}|$`, 'g');
  const specials = [quote, comment].map((char) => char?.charAt(0) ?? '').join('');
  const plainRun = new RegExp(`[^\\r\\n${specials.replace(/[\\\]-]/g, '\\$&')}]*`, 'y');
  const lineEnd = /\r\n?|\n|$/g;
  const opensComment = (text: string, at: number) => comment !== undefined && text.startsWith(comment, at);
  const isSeparator = (text: string, at: number) =>
    separators.some((each) => text.startsWith(each, at)) && !opensComment(text, at);
  function afterSpaces(text: string, start: number): number {
    let at = start;
    while (
      skipInitialSpace &&
      (text[at] === ' ' || (isWhitespace && text[at] === '\t')) &&
      (sep === ' ' || !isSeparator(text, at)) &&
      !opensComment(text, at)
    )
      at++;
    return at;
  }
  function endsLine(text: string, start: number): boolean {
    const at = afterSpaces(text, start);
    return /^[\r\n]?$/.test(text.charAt(at)) || opensComment(text, at);
  }
  /** The fields before the first one that may need care. */
  function plainFields(text: string, start: number): string[] {
    plainRun.lastIndex = start;
    const fields = skipInitialSpace ? [] : (plainRun.exec(text)?.[0].split(sep, MAX_COLUMNS) ?? []);
    fields.pop();
    return fields;
  }
  return (text, start) => {
    const fields = plainFields(text, start);
    let fault: QuoteFault | undefined;
    let hasLiteralQuote = false;
    let at = fields.length === 0 ? start : start + fields.join(sep).length + sep.length;
    for (let more = !opensComment(text, afterSpaces(text, start)); more; at += more ? sep.length : 0) {
      if (skipInitialSpace) at = afterSpaces(text, at);
      const close = quote && text.startsWith(quote, at) ? closingQuote(text, at, quote) : undefined;
      if (close === -1) return { fields, end: text.length, fault: 'unclosed' };
      fieldEnd.lastIndex = close ?? at;
      const end = fieldEnd.exec(text)?.index ?? text.length;
      const written = text.slice(at, end);
      if (!quote || close === undefined) {
        fields.push(written);
        hasLiteralQuote ||= quote !== undefined && written.includes(quote);
      } else {
        const inside = text.slice(at + 1, close - 1);
        const after = text.slice(close, end);
        const isQuoted = !/[^ \t]/.test(showLiterals(after, syntax));
        // `"Big" Ben` is text. Anything more complex is missing a quote, and may have swallowed other fields.
        const isPhrase =
          ![sep, quote, '\r', '\n'].some((char) => inside.includes(char)) && !after.includes(quote);
        if (!isQuoted && (!isPhrase || inside.endsWith('\\'))) fault = 'misplaced';
        hasLiteralQuote ||= !isQuoted;
        fields.push(isQuoted ? inside.replaceAll(quote + quote, () => quote) : written);
      }
      at = end;
      more = isSeparator(text, at) && fields.length <= MAX_COLUMNS && !(isWhitespace && endsLine(text, at));
    }
    lineEnd.lastIndex = at;
    lineEnd.exec(text);
    return { fields, end: lineEnd.lastIndex, fault, hasLiteralQuote };
  };
}

/** The position after the quote that closes the one at `open`, or -1. */
function closingQuote(text: string, open: number, quote: string): number {
  let at = text.indexOf(quote, open + 1);
  while (at >= 0 && text[at + 1] === quote) at = text.indexOf(quote, at + 2);
  return at < 0 ? -1 : at + 1;
}

const HIDDEN = '\ufdd0';
const FIRST_DIGIT = 0xfde0;

/**
 * Replaces with placeholders the characters that are data, but that csv-parse would act on. `showLiterals` puts them
 * back. csv-parse knows escapes only inside quotes, and then no doubled quotes. And it trims tabs, no-break spaces and
 * the like, where only spaces are to be skipped. An escape before an ordinary character stays, as in `\N`.
 */
export function hideLiterals(text: string, syntax: CsvSyntax): string {
  const { escape: escapeChar, quote = '"', sep, comment = sep, skipInitialSpace } = syntax;
  if (escapeChar === undefined && !skipInitialSpace) return text;
  const anyOf = (characters: readonly string[]) => characters.map(escapePattern).join('|');
  const hidden = [HIDDEN];
  if (escapeChar)
    hidden.push(
      `${escapePattern(escapeChar)}(?:${anyOf([escapeChar, quote, sep.charAt(0), comment.charAt(0)])})`,
    );
  if (skipInitialSpace)
    hidden.push(`(?!${anyOf([...(separatorsOf(syntax).join('') + quote + comment)])})[^\\S \\r\\n]`);
  return text.replace(
    new RegExp(hidden.join('|'), 'g'),
    (found) => HIDDEN + placeholderDigits(found.slice(-1)),
  );
}

function placeholderDigits(character: string): string {
  const code = character.charCodeAt(0);
  return String.fromCharCode(...[12, 8, 4, 0].map((shift) => FIRST_DIGIT + ((code >> shift) & 15)));
}

export function showLiterals(field: string, syntax: CsvSyntax): string {
  if ((syntax.escape === undefined && !syntax.skipInitialSpace) || !field.includes(HIDDEN)) return field;
  return field.replace(/\ufdd0(.{4})/g, (_, digits: string) =>
    String.fromCharCode(
      [...digits].reduce((code, digit) => code * 16 + digit.charCodeAt(0) - FIRST_DIGIT, 0),
    ),
  );
}
