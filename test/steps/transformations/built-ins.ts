import { expect } from 'vitest';
import type { Frame } from '../../../src/frame/frame.js';
import { transformations } from '../../../src/steps/transformations/registry.js';
import { stepContexts } from '../../support/steps.js';
import { columnsIn, withoutRows } from '../../support/tables.js';

export function prepare({ id, ...options }, contexts = stepContexts()) {
  return transformations.find((transformation) => transformation.id === id).prepare(options, contexts.plan);
}

/** Runs a step and gives its tables by key. Its traces, with types and without, must have predicted them. */
export async function runStep(declared, frames: Frame | Frame[], contexts = stepContexts()) {
  const step = await prepare(declared, contexts);
  const selected = (change) => new Map([frames].flat().map((frame) => [frame.key, change(frame)]));
  const results = await step.run(
    selected((frame) => frame),
    contexts.run,
  );
  for (const type of [undefined, 'unknown']) {
    const traced = step.trace(
      selected((frame) => withoutRows(frame, type)),
      contexts.run,
    );
    expect([...traced.keys()]).toEqual([...results.keys()]);
    for (const [key, frame] of traced) {
      if (!frame) continue;
      const { fields } = results.get(key);
      expect(frame.names).toEqual(fields.map(({ name }) => name));
      const predicted = frame.fields.map(
        (field, index) => (field.type === 'unknown' || type ? fields[index] : field).type,
      );
      expect(predicted).toEqual(fields.map((field) => field.type));
    }
  }
  return Object.fromEntries(results);
}

/** The values of the one table that a step gives. */
export async function valuesAfter(declared, frames, contexts = stepContexts()) {
  return columnsIn(Object.values(await runStep(declared, frames, contexts))[0]);
}

/** The first problem that a step has, when it is prepared or traced. */
export async function mistakeIn(declared, frames, contexts = stepContexts()) {
  try {
    const step = await prepare(declared, contexts);
    step.trace(new Map([frames].flat().map((frame) => [frame.key, withoutRows(frame)])), contexts.run);
  } catch (error) {
    expect(error.kind, error.stack).toBe('configuration');
    return error.problems[0];
  }
  throw new Error('the step has no mistake');
}

/** A frame whose rows come from lines 2, 3, … of in.csv. */
export function fromFile(frame: Frame, contexts) {
  return frame.withOrigins(contexts.run.origins.add('in.csv', async (rows) => rows.map((row) => row + 2)));
}

/** The column `name` as the CSV reader leaves numbers among which is the word "n/k". */
export function withUnparsed(table, name: string) {
  const unparsed = {
    looksLike: 'number',
    file: 'in.csv',
    examples: [{ value: 'n/k', line: 3 }],
    hint: 'use na_values',
  };
  return {
    ...table,
    columns: table.columns.map((column) => (column.name === name ? { ...column, unparsed } : column)),
  };
}
