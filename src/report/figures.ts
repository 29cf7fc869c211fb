// Numbers as reports word them, in any locale.
import { counted } from '../phrases.js';

export function grouped(count: number): string {
  return counted(count, '', '').trimEnd();
}

/** To one decimal, but never rounded to "0%" or "100%": one bad row in a million is not none. */
export function percent(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share < 1 && share > 0.999) return '>99.9%';
  return `${Math.round(share * 1000) / 10}%`;
}
