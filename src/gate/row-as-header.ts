import { MASK } from '../messages.js';
import { hasPersonalName } from './nhs-columns.js';

/** As the SQL compiler names a column: its words, and a number. */
export const SQL_NAME = /\b[a-z][a-z\d_]*(?=_\d+\b)/g;

/** The "column names" of files that seem to have no header. */
export class RowsAsHeaders {
  private readonly keys = new Set<string>();
  private readonly written = new Set<string>();

  add(cells: readonly string[], looksLikeRow: boolean): void {
    if (!looksLikeRow && !hasPersonalName(cells.map((cell) => cell.trim()))) return;
    for (const key of cells.map(keyOf)) if (key !== '') this.keys.add(key);
  }

  /** A name that the user has written in this JSON, alone or in an expression, is a name. */
  exceptNamesIn(json: string): void {
    for (const name of namesIn(json)) this.written.add(keyOf(name));
  }

  has(name: string): boolean {
    return this.keys.size > 0 && this.keys.has(keyOf(name)) && !this.written.has(keyOf(name));
  }

  /** Messages put a name in quotes, which tells the name `34` from a count. */
  strikeFrom(text: string): string {
    if (this.keys.size === 0) return text;
    const strike = (part: string) => (part === part.trim() && this.has(part) ? MASK : part);
    const inQuotes = (whole: string, quote: string) =>
      whole
        .split(quote)
        .map((part, index, { length }) => (index > 0 && index < length - 1 ? strike(part) : part))
        .join(quote);
    return ['"', "'"].reduce(inQuotes, text).replace(SQL_NAME, strike);
  }
}

/** Each string, with its quotes, and each word. */
export function namesIn(json: string): string[] {
  return [/"(?:[^"\\]|\\.)*"/g, /\p{L}[\p{L}\d_]*/gu].flatMap((pattern) => json.match(pattern) ?? []);
}

/** What is left of a name after `clean_names`, the `.1` of a repeat, or its spelling in SQL. */
export function keyOf(name: string): string {
  const plain = name
    .replace(/\.\d+$/, '')
    .normalize('NFKD')
    .toLowerCase();
  const [letters, digits] = [plain.replace(/\P{L}/gu, ''), plain.replace(/\D/g, '')];
  return (digits.length > letters.length ? digits : letters).slice(0, 20);
}
