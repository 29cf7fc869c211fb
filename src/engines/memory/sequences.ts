// arquero's operations on text and lists, with two corrections: text goes by code point, and dates by their value.
import type { Cell } from '../../frame/expression/types.js';
import { fromValue } from '../../frame/table/values.js';
import type { Scalar } from './scalar.js';

/** JavaScript would write a Date in the machine's zone. */
export function textOf(value: unknown): string {
  if (value instanceof Date) return value.toJSON();
  if (typeof value === 'object' && value !== null) throw new TypeError('a list or a struct is not text');
  return String(value);
}

export function dateAsText(value: unknown): unknown {
  return value instanceof Date ? textOf(value) : value;
}

export function itemsOf(sequence: Cell): unknown[] {
  return Array.isArray(sequence) ? sequence : [...textOf(sequence)];
}

function rearranged(sequence: Cell, change: (items: unknown[]) => unknown[]): Cell {
  const items = change(itemsOf(sequence));
  return Array.isArray(sequence) ? items : items.join('');
}

function areEqual(a: unknown, b: unknown): boolean {
  if (a instanceof Date && b instanceof Date) return fromValue(a, 'instant') === fromValue(b, 'instant');
  return (dateAsText(a) ?? null) === dateAsText(b);
}

function positionIn(sequence: Cell, member: Cell, which: 'first' | 'last'): number | null {
  if (Array.isArray(sequence)) {
    const isMember = (item: unknown): boolean => areEqual(item, member);
    return which === 'first' ? sequence.findIndex(isMember) : sequence.findLastIndex(isMember);
  }
  if (member === null) return null;
  const [text, part] = [textOf(sequence), textOf(member)];
  const index = which === 'first' ? text.indexOf(part) : text.lastIndexOf(part);
  return index < 0 ? index : [...text.slice(0, index)].length;
}

/** A list may hold a missing value, so these may look for one. */
export const searches: Readonly<Record<string, Scalar>> = {
  indexof: (sequence: Cell, member: Cell) => positionIn(sequence, member, 'first'),
  lastindexof: (sequence: Cell, member: Cell) => positionIn(sequence, member, 'last'),
  includes(sequence: Cell, member: Cell, from: number | null = 0) {
    const last = positionIn(sequence, member, 'last');
    if (last === null || from === null) return null;
    return last >= Math.max(0, from < 0 && Array.isArray(sequence) ? sequence.length + from : from);
  },
};

export const sequenceOperations: Readonly<Record<string, Scalar>> = {
  length: (sequence: Cell) => itemsOf(sequence).length,
  slice: (sequence: Cell, start: number, end: number) =>
    rearranged(sequence, (items) => items.slice(start, end)),
  reverse: (sequence: Cell) => rearranged(sequence, (items) => items.toReversed()),
  split: (text: Cell, separator: string | RegExp, limit?: number) =>
    separator === '' ? [...textOf(text)].slice(0, limit) : textOf(text).split(separator, limit),
  join: (items: Cell, separator?: string) =>
    Array.isArray(items) ? items.map(dateAsText).join(separator) : null,
};
