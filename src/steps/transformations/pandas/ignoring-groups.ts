import type { TransformationStep } from '../transformation.js';

/** For a method that pandas applies within each group after a groupby. `instead` is the step that does so here. */
export function ignoringGroups(id: string, instead: string, step: TransformationStep): TransformationStep {
  return {
    ...step,
    run(selected, context) {
      for (const [key, frame] of selected) {
        if (frame.groups.length === 0) continue;
        context.log.warn({
          message: `table "${key}" is grouped, but ${id} works on the whole of it`,
          hint: `for each group, use ${instead}; else put {id: ungroup} first`,
        });
      }
      return step.run(selected, context);
    },
  };
}
