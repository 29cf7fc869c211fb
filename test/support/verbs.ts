import { expect } from 'vitest';
import type { Frame } from '../../src/frame/frame.js';
import { arqueroVerbs } from '../../src/steps/transformations/arquero/registry.js';
import { stepContexts } from './steps.js';
import { columnsIn, withoutRows } from './tables.js';

/** Runs arquero verbs on a frame. On the way it holds each trace, with types known and unknown, to what the run gives. */
export async function runVerbs(frame: Frame, steps, others = {}) {
  const { plan, run, warnings } = stepContexts(others);
  let current = frame;
  for (const { id, ...options } of steps) {
    const step = await arqueroVerbs.find((verb) => verb.id === id).prepare(options, plan);
    const before = current;
    current = await (await step.run(new Map([[frame.key, before]]), run)).get(frame.key).materialise();
    for (const shape of [(each) => each, (each) => withoutRows(each, 'unknown')]) {
      const context = { ...run, table: (key) => shape(others[key]) };
      const traced = step.trace(new Map([[frame.key, shape(before)]]), context).get(frame.key);
      if (traced) expect(traced.names).toEqual(current.names);
    }
  }
  return { frame: current, columns: await columnsIn(current), warnings };
}

/** Floats to ten digits, and every kind of missing value as null. */
export function comparable(value: unknown) {
  if (typeof value === 'number') return Number.isNaN(value) ? null : Number(value.toPrecision(10)) + 0;
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return Array.from(value, comparable);
  if (typeof value !== 'object' || value === null) return value ?? null;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, member]) => [key, comparable(member)]));
}
