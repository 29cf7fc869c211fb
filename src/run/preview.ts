import { configurationError, StagerunError } from '../errors.js';
import { type Log, withoutRepeatedWarnings } from '../log.js';
import { counted } from '../messages.js';
import type { Plan } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import type { PlanColumns } from '../preflight/check-plan.js';
import { checkStages } from '../preflight/check-stages.js';
import { chooseItems } from './check-first.js';
import { ItemRun } from './item-run.js';
import { withEngine } from './open-engine.js';
import { failureTable } from './report/failure-table.js';
import type { RunOptions } from './run-options.js';
import { stageLog } from './stage-log.js';

interface PreviewOptions extends Pick<RunOptions, 'item' | 'engine'> {
  /** The number of the last transformation to run. By default all run, and the validations too. */
  readonly after?: number;
  readonly log: Log;
}

/**
 * Runs a stage up to a step, writing nothing, and has `show` look at its tables. A mistake in a later step does not
 * stop it: seeing the tables is how such a mistake is fixed.
 */
export async function previewStage(
  planner: Planner,
  name: string,
  { after, item, engine: chosen, log: given }: PreviewOptions,
  show: (run: ItemRun) => Promise<void>,
): Promise<void> {
  const once = withoutRepeatedWarnings(given);
  const { plan, columns } = await runnablePlan(planner, name, { after, item, engine: chosen, log: once });
  const { versions } = columns;
  const log = stageLog(once, plan.stage);
  await withEngine(chosen ?? plan.stage.engine, plan.stage, { log, versions }, async (engine) => {
    // A preview also shows the columns that the stage never uses.
    const run = new ItemRun(plan, { engine, log, columns: { ...columns, usedColumns: () => undefined } });
    await planner.modules.closingAfter(() => run.advance(after));
    const failures = failureTable(run.rounds.flatMap(({ results }) => results));
    if (failures.length > 0)
      log.warn({
        message: [run.passed ? 'some checks failed' : 'a run would stop here', ...failures].join('\n  '),
      });
    await show(run);
  });
}

/** The plan of a stage's chosen or first item, unless a mistake keeps it from running as far as `after`. */
export async function runnablePlan(
  planner: Planner,
  name: string,
  { after, item, engine, log }: PreviewOptions,
): Promise<{ plan: Plan; columns: PlanColumns }> {
  const [plan] = chooseItems((await planner.plan(name)).plans, item);
  const { checker, mistakes, inputErrors, warnings } = await checkStages(planner, [name], {
    runsFirst: () => false,
    comparesDvc: false,
    engine,
    chooseItems: (plans) => plans.filter((each) => each === plan),
  });
  const count = plan?.stage.transformations.length ?? 0;
  if (plan && after !== undefined && after > count) {
    throw configurationError(`stage "${name}" has ${counted(count, 'transformation')}`, {
      hint: `give --after a number from 0 to ${count}`,
    });
  }
  const reaches =
    after !== undefined &&
    (plan?.inputs.length || plan?.sources.length) &&
    (after === 0 || plan.steps.some(({ number }) => number === after));
  if (!plan || (mistakes.length > 0 && !reaches))
    throw new StagerunError('configuration', [...inputErrors, ...mistakes]);
  if (inputErrors.length > 0) throw new StagerunError('run', inputErrors);
  for (const problem of [...warnings, ...mistakes]) log.warn(problem);
  return { plan, columns: await checker.columnsOf(plan) };
}
