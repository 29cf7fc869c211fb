// DVC hands `cmd` to a shell line by line, and fills its placeholders without quoting them.
import { type Segment, textOf } from '../config/placeholder.js';
import { configurationError } from '../errors.js';

const specialInDoubleQuotes = /["$`\\!%]/;

/** One argument. Double quotes, where they will do, mean the same to Windows. */
export function quote(text: string): string {
  if (/[\p{Cc}\u2028\u2029]/u.test(text)) {
    throw configurationError(`${JSON.stringify(text)} cannot be part of a command in dvc.yaml`, {
      hint: 'remove its line breaks and other control characters',
    });
  }
  if (/^[\p{L}\p{N}_+,./:@-][\p{L}\p{N}_+,./:=@-]*$/u.test(text)) return text;
  return specialInDoubleQuotes.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}

/** One argument that keeps its placeholders if it can. They are quoted, since a later value may hold a space. */
export function quoteSegments(segments: readonly Segment[]): Segment[] {
  const text = textOf(segments);
  const literal = [{ text: quote(text) }];
  const keeps = segments.some(({ expression }) => expression) && !specialInDoubleQuotes.test(text);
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
