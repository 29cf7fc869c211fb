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
