import { expect } from 'vitest';
import { memoryExecutor } from '../../src/engines/memory/executor.js';
import { Frame } from '../../src/frame/frame.js';
import { emptyTable } from '../../src/table/table.js';
import { arqueroVerbs } from '../../src/transformations/arquero/verbs.js';
import { stepContexts } from './steps.js';
import { columnsIn } from './tables.js';

/** Runs arquero verbs on a frame. On the way it holds each trace, with types known and unknown, to what the run gives. */
export async function runVerbs(frame: Frame, steps, others = {}) {
  const { plan, run, warnings } = stepContexts(others);
  let current = frame;
  for (const { id, ...options } of steps) {
    const step = await arqueroVerbs.find((verb) => verb.id === id).prepare(options, plan);
    const before = current;
    current = await (await step.run(new Map([[frame.key, before]]), run)).get(frame.key).settle();
    for (const shape of [(each) => each, untyped]) {
      const context = { ...run, table: (key) => shape(others[key]) };
      const traced = step.trace(new Map([[frame.key, shape(before)]]), context).get(frame.key);
      if (traced) expect(traced.names).toEqual(current.names);
    }
  }
  return { frame: current, columns: await columnsIn(current), warnings };
}

function untyped(frame: Frame) {
  const fields = frame.relation.fields.map(({ name }) => ({ name, type: 'unknown' as const }));
  return Frame.of(memoryExecutor, emptyTable(fields), frame.key);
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
