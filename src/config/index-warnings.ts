// pandas keeps an index apart from the columns, and we do not. These steps then give another result, with no error.

import type { KeyPath, Problem } from '../errors.js';
import { plainOf } from '../yaml/written-value.js';
import type { Stage, StepEntry } from './stage.js';

/** What a step does with the column that pandas would hold as the index, unless it is told which columns to use. */
function effectOn(step: StepEntry): string | undefined {
  switch (step.id) {
    case 'transpose':
      return 'makes a row of it';
    case 'drop_duplicates':
      return step.subset === undefined ? 'compares it too' : undefined;
    case 'duplicated':
      return (step.subset ?? step.columns ?? step.column) === undefined ? 'compares it too' : undefined;
    case 'column_transformer_transform':
    case 'column_transformer_fit_transform':
      return step.remainder === 'passthrough' ? undefined : 'treats it as part of the remainder';
    default:
      return undefined;
  }
}

export function indexWarnings({ loads, transformations, validations, locate }: Stage): Problem[] {
  let source = loads.some(({ options }) => plainOf(options.index_col ?? false) !== false)
    ? 'index_col'
    : undefined;
  const steps = [
    ...transformations.map((step, index): [StepEntry | undefined, KeyPath] => [
      step,
      ['transformations', index],
    ]),
    ...validations.map((step, index): [StepEntry | undefined, KeyPath] => [step, ['validations', index]]),
  ];
  const warnings: Problem[] = [];
  for (const [step, at] of steps) {
    if (step?.id === 'set_index') source = step.id;
    if (step?.id === 'reset_index' && plainOf(step.drop) !== true) source = undefined;
    const effect = step && source && effectOn(step);
    if (!effect) continue;
    warnings.push(
      locate({
        message: `the column of ${source} is an ordinary one here, so unlike in pandas ${step.id} ${effect}`,
        hint: `remove ${source}, and drop that column first if the step should not see it`,
        at,
      }),
    );
  }
  return warnings;
}
