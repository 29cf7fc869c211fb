import type { Frame } from '../../../frame/frame.js';
import { either, list, required, text } from '../../../yaml/option.js';
import type { RunContext, TraceContext } from '../../step.js';
import { eachTableWithRows, type TransformationStep } from '../transformation.js';

export const otherOption = required(text, 'The key of the other table.');
export const tablesOption = required(
  either(text, list(text, { minItems: 1 })),
  'The keys of the other tables.',
);

/**
 * A step that reads other tables. With no `include` they are selected too, but are left as they are: one is joined to
 * itself only if nothing else is selected. `check` may look at the rows, and runs after `apply` has found no mistake.
 */
export function withOtherTables(
  otherTables: readonly string[],
  apply: (frame: Frame, context: TraceContext) => Frame,
  check?: (frame: Frame, context: RunContext) => Promise<void>,
): TransformationStep {
  const step = eachTableWithRows(async (frame, context) => {
    const result = apply(frame, context);
    await check?.(frame, context);
    return result;
  }, apply);
  return {
    otherTables,
    run: async (selected, context) =>
      new Map([...selected, ...(await step.run(subjectsAmong(selected, otherTables), context))]),
    trace: (selected, context) =>
      new Map([...selected, ...step.trace(subjectsAmong(selected, otherTables), context)]),
  };
}

/** The selected tables that a step changes, as against those that it only reads. */
export function subjectsAmong<Table>(
  selected: ReadonlyMap<string, Table>,
  otherTables: readonly string[],
): ReadonlyMap<string, Table> {
  const own = [...selected].filter(([key]) => !otherTables.includes(key));
  return own.length > 0 ? new Map(own) : new Map([...selected].slice(0, 1));
}
