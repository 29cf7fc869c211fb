import type { Log } from '../log.js';
import { quoted } from '../messages.js';

export function unnamedColumn(position: number): string {
  return `Unnamed: ${position}`;
}

/** Names for the cells of a header: trimmed, and as pandas has them where one is empty or repeated (`a`, `a.1`). */
export function namesFromHeader(cells: readonly string[], fileName: string, log: Log): string[] {
  const written = cells.map((cell, position) => cell.trim() || unnamedColumn(position));
  const taken = new Set(written);
  const repeats = new Map<string, number>();
  const renamed: string[] = [];
  const names = written.map((name) => {
    let repeat = repeats.get(name) ?? 0;
    while (repeat > 0 && taken.has(`${name}.${repeat}`)) repeat++;
    repeats.set(name, repeat + 1);
    if (repeat === 0) return name;
    renamed.push(`${name}.${repeat}`);
    return `${name}.${repeat}`;
  });
  if (renamed.length > 0) {
    log.warn({
      message: `"${fileName}" has columns with the same name; the later ones are now ${quoted(renamed)}`,
      hint: 'rename them in the file, or give all the names in "names"',
    });
  }
  return names;
}

/** The rows that the option `header` names, from 0. */
export function headerRows(
  header: number | readonly number[] | 'infer' | false | null | undefined,
): readonly number[] {
  if (typeof header === 'number') return [header];
  return header && header !== 'infer' ? header : [];
}

/** The name of a column whose header has several rows. */
export function joinedName(parts: readonly string[]): string {
  return parts
    .map((part) => part.trim())
    .filter(Boolean)
    .join(' ');
}

/**
 * One row of names from several. A merged name is in the first of its cells alone, so it is carried to the right over
 * the columns that are named in a lower row, until a new name starts in its own row or above it.
 */
export function joinedHeader(rows: readonly (readonly string[])[]): string[] {
  const width = Math.max(...rows.map(({ length }) => length));
  let parts = rows.map(() => '');
  return Array.from({ length: width }, (_, column) => {
    const cells = rows.map((row) => row[column]?.trim() ?? '');
    const carried = Math.max(0, cells.findIndex(Boolean));
    parts = [...parts.slice(0, carried), ...cells.slice(carried)];
    return joinedName(parts);
  });
}
