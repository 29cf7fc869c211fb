import { isDeepStrictEqual } from 'node:util';
import { withoutRepeats } from '../config/read-stages.js';
import { parameterWarnings } from '../dvc/parameter-warnings.js';
import { describeStaleEntry, uncomparedEntry } from '../dvc/stale.js';
import type { EngineName } from '../engines/engines.js';
import { type Problem, problemsOf } from '../errors.js';
import type { Findings, Plan, StagePlans } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import { engineMistakes } from '../plan/url-mistakes.js';
import { toList } from '../yaml/option.js';
import { PlanChecker } from './check-plan.js';
import { letterCaseWarnings, reservedNameWarnings } from './portability.js';
import { orderStages } from './stage-order.js';

interface CheckOptions {
  /** Whether a stage will run before its outputs are read; undefined is a stage of another tool. */
  readonly runsFirst: (stage: string | undefined) => boolean;
  readonly comparesDvc: boolean;
  /** In place of each stage's own. */
  readonly engine?: EngineName;
  /** The items to check against their files. By default all. */
  readonly chooseItems?: (plans: readonly Plan[]) => readonly Plan[];
}

export interface CheckedStages extends Findings {
  /** Holds what was found out about each plan's columns. */
  readonly checker: PlanChecker;
  /** Each stage after those whose outputs it reads. */
  readonly order: readonly string[];
  /** Ways in which the data cannot meet a schema. */
  readonly unmet: Problem[];
  /** Entries in dvc.yaml that are out of date. */
  readonly stale: Problem[];
}

/** All that can be found without reading the data or calling a step's function. */
export async function checkStages(
  planner: Planner,
  names: readonly string[],
  options: CheckOptions,
): Promise<CheckedStages> {
  const { order, needed, problems } = await orderStages(planner, names);
  const checker = new PlanChecker(planner, options.runsFirst);
  const parts: (Findings & { unmet?: readonly Problem[] })[] = [
    { mistakes: problems, inputErrors: [], warnings: [...planner.params.warnings] },
  ];
  const stale: Problem[] = [];
  for (const name of names) {
    const planned = await planner.plan(name);
    parts.push(planned);
    const plans =
      planned.plans.length > 0 && options.chooseItems ? options.chooseItems(planned.plans) : planned.plans;
    if (options.comparesDvc) {
      const compared = compareWithDvc(planner, planned, plans);
      stale.push(...compared.stale);
      parts.push({ mistakes: [], inputErrors: [], warnings: compared.warnings });
    }
    const mistakes = plans.flatMap((plan) => engineMistakes(plan, options.engine));
    parts.push({ mistakes, inputErrors: [], warnings: [] });
    for (const plan of plans) parts.push(await checker.check(plan));
  }
  const all = (kind: keyof Findings | 'unmet'): Problem[] =>
    inFileOrder(withoutRepeats(parts.flatMap((part) => part[kind] ?? [])));
  const mistakes = all('mistakes');
  // Where such paths do collide, they are among the mistakes.
  if (mistakes.length === 0) {
    const warnings = [
      ...letterCaseWarnings(needed, planner.params.fileName),
      ...reservedNameWarnings(needed),
    ];
    parts.push({ mistakes: [], inputErrors: [], warnings });
  }
  return {
    checker,
    order,
    stale: withoutRepeats(stale),
    mistakes,
    inputErrors: all('inputErrors'),
    // What is a warning about the file is an error to a command that names that stage.
    warnings: all('warnings').filter((warning) => !mistakes.some((each) => isDeepStrictEqual(each, warning))),
    unmet: all('unmet'),
  };
}

function compareWithDvc({ params }: Planner, planned: StagePlans, plans: readonly Plan[]) {
  if (planned.mistakes.length > 0 || !plans.every(({ isComplete }) => isComplete))
    return { stale: [], warnings: [] };
  try {
    const uncompared = uncomparedEntry(params, planned.name);
    if (uncompared) return { stale: [], warnings: [uncompared] };
    const stages = planned.plans.map(({ stage }) => stage);
    return {
      stale: toList(describeStaleEntry(params, plans)),
      warnings: parameterWarnings(params, planned.name, stages),
    };
  } catch (error) {
    return { stale: problemsOf(error), warnings: [] };
  }
}

export function inFileOrder(problems: Problem[]): Problem[] {
  const files = [...new Set(problems.map(({ position }) => position?.file))];
  return problems.sort(
    ({ position: a }, { position: b }) =>
      files.indexOf(a?.file) - files.indexOf(b?.file) || (a?.line ?? 0) - (b?.line ?? 0),
  );
}
