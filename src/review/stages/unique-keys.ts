import { attempt } from '../../errors.js';
import type { Frame } from '../../frame/frame.js';
import type { Plan } from '../../plan/plan.js';
import { frameOfFields } from '../../preflight/known-columns.js';
import { View } from '../../steps/validations/view.js';

export interface UniqueKey {
  readonly columns: readonly string[];
  /** Not so where the check lets rows through, or a transformation follows it. */
  readonly isCertain: boolean;
}

/** What the `unique` checks and schemas of a stage say of the table `key`, the latest round first. */
export function uniqueKeysOf({ steps }: Plan, key: string, frame: Frame): UniqueKey[] {
  const lastChange = steps.findLastIndex(
    (step) => step.kind === 'transformation' && step.resultKeys.includes(key),
  );
  const context = { stage: {}, table: (other: string) => frameOfFields([], other) };
  return steps
    .map((round, index) =>
      (round.kind === 'validation' ? round.validations : [])
        .filter(({ keys }) => keys.includes(key))
        .flatMap(({ step }) => attempt([], () => step.inspect(View.of(frame), context).tasks) ?? [])
        .filter(({ check, columns }) => check === 'unique' && columns.length < frame.names.length)
        .map(({ columns, when, policy }) => ({
          columns,
          isCertain: index > lastChange && !when && policy.action !== 'warn' && !policy.maxFailures,
        })),
    )
    .reverse()
    .flat();
}
