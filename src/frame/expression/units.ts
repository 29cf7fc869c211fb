// Follows the numbers that are easily misread through expressions and into the columns made of them.
import type { Typed } from './tree.js';
import { isNumeric, type Unit } from './types.js';

const units = new WeakMap<Typed, Unit>();

export function noteUnit(value: Typed, unit: Unit | undefined): void {
  if (unit) units.set(value, unit);
}

export function unitOf(value: Typed): Unit | undefined {
  if (!isNumeric(value.type)) return undefined;
  const own = units.get(value) ?? value.field?.unit;
  if (own) return own;
  const passesOn = value.kind === 'cast' || (value.kind === 'call' && value.name === 'coalesce');
  return passesOn && value.args[0] ? unitOf(value.args[0]) : undefined;
}
