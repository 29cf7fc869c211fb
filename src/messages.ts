// Wording that many messages share.

/** Stands for a sensitive value. */
export const MASK = '***';

export function quoted(names: readonly string[], limit = 12): string {
  const shown = names.slice(0, limit).map((name) => JSON.stringify(name));
  return shown.join(', ') + (names.length > limit ? ` and ${names.length - limit} more` : '');
}

/** `grouped(1200)` is "1,200", in any locale. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `counted(1200, 'row')` is "1,200 rows". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** To one decimal, but never rounded to "0%" or "100%": one bad row in a million is not none. */
export function percent(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share < 1 && share > 0.999) return '>99.9%';
  return `${Math.round(share * 1000) / 10}%`;
}

/** At most `length` characters, the last of which is then "…". */
export function shortened(text: string, length: number): string {
  const characters = [...text.slice(0, 2 * length + 1)];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** For another program's sentence inside one of ours. */
export function uncapitalised(text: string): string {
  return text.charAt(0).toLowerCase() + text.slice(1);
}

/** The candidate that `name` is most likely a typo for. */
export function nearest(name: string, candidates: readonly string[], maxEdits?: number): string | undefined {
  let best: string | undefined;
  let fewestEdits = (maxEdits ?? Math.max(1, Math.floor(name.length / 3))) + 1;
  for (const candidate of candidates) {
    const edits = editDistance(withoutCaseOrSpacing(name), withoutCaseOrSpacing(candidate));
    if (edits < fewestEdits) [best, fewestEdits] = [candidate, edits];
  }
  return best;
}

/** A hint for an unknown name: the nearest candidate, else the list of them under `plural`. */
export function suggest(name: string, candidates: readonly string[], plural: string): string {
  const match = nearest(name, candidates);
  if (match !== undefined) return `did you mean ${JSON.stringify(match)}?`;
  return candidates.length > 0 ? `the ${plural} are ${quoted(candidates)}` : `there are no ${plural}`;
}

export function withoutCaseOrSpacing(name: string): string {
  return name.toLowerCase().replace(/[\s_]+/g, '');
}

/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? twoAbove[j - 2] : undefined;
      const substituted = (above[j - 1] ?? 0) + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min((above[j] ?? 0) + 1, (row[j - 1] ?? 0) + 1, substituted, (swapped ?? Infinity) + 1);
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length] ?? 0;
}
