// DVC hands `cmd` line by line to $SHELL, or to cmd.exe on Windows, and fills its placeholders without quoting them.
import { type Segment, textOf } from '../config/placeholder.js';
import { configurationError } from '../errors.js';

/** No quoting keeps these as text in both shells. */
const specialInDoubleQuotes = /["$`\\!%]/;

/** Starts an argument in which `+` and two hex digits stand for a character. Users' files hold it. */
const encoded = 'encoded:';

/** One argument of stagerun's, which means the same to sh and to cmd.exe. */
export function quote(text: string): string {
  refuseControlCharacters(text);
  const word = needsEncoding(text) ? encode(text) : text;
  return /^[\p{L}\p{N}_+,./:@-][\p{L}\p{N}_+,./:=@-]*$/u.test(word) ? word : `"${word}"`;
}

export function refuseControlCharacters(text: string): void {
  if (!/[\p{Cc}\u2028\u2029]/u.test(text)) return;
  throw configurationError(`${JSON.stringify(text)} cannot be part of an entry in dvc.yaml`, {
    hint: 'remove its line breaks and other control characters',
  });
}

function needsEncoding(text: string): boolean {
  return specialInDoubleQuotes.test(text) || text.startsWith(encoded);
}

function encode(text: string): string {
  const hex = (character: string) => `+${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encoded + text.replace(new RegExp(`${specialInDoubleQuotes.source}|\\+`, 'g'), hex);
}

/** The text that `quote` was given, from the argument that the shell hands over. */
export function decodeArgument(word: string): string {
  if (!word.startsWith(encoded)) return word;
  return word
    .slice(encoded.length)
    .replace(/\+([2-7][\dA-F])/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** One argument that keeps its placeholders if it can. They are quoted, since a later value may hold a space. */
export function quoteSegments(segments: readonly Segment[]): Segment[] {
  const text = textOf(segments);
  const literal = [{ text: quote(text) }];
  const keeps = segments.some(({ expression }) => expression) && !needsEncoding(text);
  return keeps ? [{ text: '"' }, ...segments, { text: '"' }] : literal;
}

/** The arguments of a command. A word that the shell would change first gets a NUL in front, so that it equals no text. */
export function wordsOf(command: string): string[] {
  const words = command.match(/(?:'[^']*'|"[^"]*"|\\.|[^\s'"\\])+|\S/g) ?? [];
  return words.map((word) =>
    word.replace(
      /'([^']*)'|"([^"]*)"|\\(.)|[^'"\\]+/g,
      (bare, single?: string, double?: string, escaped?: string) => {
        if (double !== undefined) return /[$`\\]/.test(double) ? `\0${double}` : double;
        return single ?? escaped ?? (/[$`&|;<>()*?[{~#]/.test(bare) ? `\0${bare}` : bare);
      },
    ),
  );
}
