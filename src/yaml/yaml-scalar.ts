// Unquoted scalars, as DVC's YAML reader takes them: YAML 1.2, with underscores allowed in numbers.
import type { Scalar } from './option.js';

const integer = /^[-+]?(?:0b[01][01_]*|0o[0-7][0-7_]*|0x[\da-fA-F][\da-fA-F_]*|\d[\d_]*)$/;
const decimal = /^[-+]?(?:\d[\d_]*(?:\.[\d_]*)?(?:[eE][-+]?\d+)?|\.\d[\d_]*(?:[eE][-+]\d+)?)$/;
const date =
  /^\d{4}-(?:\d\d-\d\d|\d\d?-\d\d?(?:[Tt]|\s+)\d\d?:\d\d:\d\d(?:\.\d*)?\s*(?:Z|[-+]\d\d?(?::\d\d)?)?)$/;

/** Dates stay text. So does an integer that a JavaScript number cannot hold, so that it keeps every digit. */
export function readUnquoted(text: string): Scalar {
  if (/^(?:~|null|Null|NULL|)$/.test(text)) return null;
  if (/^(?:true|True|TRUE)$/.test(text)) return true;
  if (/^(?:false|False|FALSE)$/.test(text)) return false;
  if (integer.test(text)) {
    const value = BigInt(text.replace(/[-+_]/g, '')) * (text.startsWith('-') ? -1n : 1n);
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (decimal.test(text)) return Number(text.replaceAll('_', ''));
  if (/^[-+]?\.(?:inf|Inf|INF)$/.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return /^\.(?:nan|NaN|NAN)$/.test(text) ? Number.NaN : text;
}

/** Whether DVC takes this for a float, as it does `1.0`, and not for an integer. */
export function isUnquotedFloat(text: string): boolean {
  return !integer.test(text) && typeof readUnquoted(text) === 'number';
}

/** Whether DVC takes this for a date or a time. */
export function isUnquotedDate(text: string): boolean {
  return date.test(text);
}
