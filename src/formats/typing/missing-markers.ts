// Missing-value markers such as NULL, which pandas reads as missing in any column. We keep them in text columns.
import type { TextVector } from '../../frame/table/vector.js';
import type { ColumnOrigin } from './explain.js';
import type { TypingRules } from './rules.js';

/** Those of the markers that are whole cells of the column. */
export function markersIn({ codes, pool }: TextVector, { markers }: TypingRules): string[] {
  const longest = Math.max(0, ...markers.map(({ length }) => length));
  const lastBytes = new Uint8Array(256);
  for (const marker of markers) lastBytes[marker.charCodeAt(marker.length - 1)] = 1;
  const { offsets, bytes, size } = pool;
  const isMarker = new Uint8Array(size);
  for (let code = 0; code < size; code++) {
    const end = offsets[code + 1] ?? 0;
    if (end - (offsets[code] ?? 0) > longest || !lastBytes[bytes[end - 1] ?? 0]) continue;
    if (markers.includes(pool.get(code))) isMarker[code] = 1;
  }
  if (!isMarker.includes(1)) return [];
  // A pool may hold more than its vector uses.
  const found = new Set<string>();
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row] ?? -1;
    if (code < 0 || !isMarker[code]) continue;
    isMarker[code] = 0;
    found.add(pool.get(code));
  }
  return [...found];
}

export function warnOfMarkers(found: readonly string[], { name, file, context }: ColumnOrigin): void {
  if (found.length === 0) return;
  const words = [...found].sort().map((word) => `"${word}"`);
  context.log.warn({
    message: `${file}: column "${name}" is text, so ${words.join(' and ')} in it ${found.length > 1 ? 'are values' : 'is a value'}, and not missing as in pandas`,
    hint: `under "load", set na_values: [${words.join(', ')}] to mean missing, or "keep_default_na: false" to mean text`,
  });
}
