// Strikes values out of text.
import { MASK } from '../messages.js';
import { isNhsNumber } from './nhs-columns.js';

/** Ten digits, plain or as 3-3-4, whatever text they touch. Not part of a longer number, nor the decimals of one. */
const TEN_DIGITS = /(?<!\d)(?<!(?<![\p{L}\d.])\d+\.)\d{3}[ -]?\d{3}[ -]?\d{4}(?!\d)/gu;
/** A shorter value, such as `M` or `34`, is part of too many words and numbers to be struck inside them. */
const MIN_LENGTH_INSIDE_WORD = 4;
const SAME_WORD = /^(?!\p{Ll}\p{Lu})(?:\p{L}\p{L}|\d\d)$/u;

/** Replaces each valid NHS number. */
export function replaceNhsNumbers(text: string, replacement: (written: string) => string): string {
  return text.replace(TEN_DIGITS, (written) =>
    isNhsNumber(written.replace(/\D/g, '')) ? replacement(written) : written,
  );
}

/** For a URL that nothing has read as one, such as in a key with a typo. */
export function withoutPasswords(text: string): string {
  return text.replace(/(:\/\/[^\s:/]*:)\S+@/g, `$1${MASK}@`);
}

/** A line of a params file may be shown for another mistake, before its password is found and refused. */
export function lineWithoutPasswords(line: string): string {
  return withoutPasswords(line).replace(
    /(\b(?:password|passwd|pwd)["']?\s*(?::|=(?![=>]))\s*)(?:"[^"]*"|'[^']*'|\S.*)/gi,
    `$1${MASK}`,
  );
}

/** Gives a function that strikes out these values, in any letter case. Its time does not grow with their number. */
export function valueStriker(values: Iterable<string>): (text: string) => string {
  const wanted = new Set<string>();
  const lengths = new Set<number>();
  for (const value of values) {
    wanted.add(lowerCase(value));
    if (value !== '') lengths.add(value.length);
  }
  return (text) => {
    const lower = lowerCase(text);
    const splitsWord = (at: number) => at > 0 && SAME_WORD.test(text.slice(at - 1, at + 1));
    let [result, struckTo] = ['', 0];
    for (let start = 0; start < text.length; start++) {
      for (const length of lengths) {
        const end = start + length;
        if (end <= struckTo || end > text.length || !wanted.has(lower.slice(start, end))) continue;
        if (length < MIN_LENGTH_INSIDE_WORD && (splitsWord(start) || splitsWord(end))) continue;
        // Values that overlap become one mask.
        if (start >= struckTo) result += text.slice(struckTo, start) + MASK;
        struckTo = end;
      }
    }
    return result + text.slice(struckTo);
  };
}

/** For a message whose values cannot be looked up: keeps only the words of `source`, and names such as `TypeError`. */
export function keepingWordsOf(source: string, text: string): string {
  const word = /[\p{L}\p{M}\p{N}]+/gu;
  const known = new Set(source.match(word));
  return text
    .replace(word, (found) => (known.has(found) || /^[A-Z]\w*Error$/.test(found) ? found : MASK))
    .replace(/\*{3}(?:[^\p{L}\p{N}*]*\*{3})+/gu, MASK);
}

/** Of the same length: İ is the one letter whose lower case is longer. */
function lowerCase(text: string): string {
  return text.replaceAll('İ', 'i').toLowerCase().replaceAll('ς', 'σ');
}
