import { type KeyPath, type Problem, under } from '../../errors.js';
import { column, type Expression } from '../../frame/expression/tree.js';
import type { Frame } from '../../frame/frame.js';
import { counted } from '../../messages.js';
import type { RunContext, Tables } from '../step.js';
import { holdAcrossTables, type Inspected } from './across-tables.js';
import { type Finding, findAll, located } from './count-failures.js';
import { fewFailingRows } from './failure-cases.js';
import { countFailing, rejectedKey, rejectedRows, stackRejected, withoutFailing } from './removal.js';
import type { CheckStatus } from './report-format.js';
import type { CheckResult, TableResult, ValidationResults } from './result.js';
import { exceededLimits, resultOf, statusOf } from './status.js';
import type { Task, ValidationStep } from './validation.js';
import { showing, View } from './view.js';

interface SelectedValidation {
  readonly step: ValidationStep;
  /** The tables that it applies to. */
  readonly keys: readonly string[];
  /** Where it was written. The `at` of its errors is relative to this. */
  readonly at?: KeyPath;
}

interface ValidationOutcome extends ValidationResults {
  /** Converted, less the rows that were removed, and with each `KEY_rejected` after its table. Not materialised. */
  readonly tables: Tables;
}

/** Runs every validation on the same rows, and then removes rows, and their children. If `tables` has a `KEY_rejected`, that grows. */
export async function runValidations(
  tables: Tables,
  validations: readonly SelectedValidation[],
  outer: RunContext,
): Promise<ValidationOutcome> {
  const context: RunContext = {
    ...outer,
    isSensitive: (name) =>
      outer.isSensitive(name) || validations.some(({ step }) => step.sensitivityOf(name)),
  };
  const stepsOn = (key: string) => validations.filter(({ keys }) => keys.includes(key));
  const inspected = new Map<string, Inspected>();
  for (const [key, frame] of tables)
    if (stepsOn(key).length > 0) inspected.set(key, await inspect(frame.named(key), stepsOn(key), context));
  const validated = new Map<string, Awaited<ReturnType<typeof conclude>>>();
  for (const [key, table] of await holdAcrossTables(tables, inspected, context)) {
    const quarantines =
      stepsOn(key).some(({ step }) => step.quarantines) ||
      table.findings.some(({ task }) => task.policy.action === 'quarantine');
    validated.set(key, await conclude(table, quarantines, context));
  }
  const after = new Map<string, Frame>();
  const add = (key: string, frame: Frame, isLater: boolean) => {
    const other = after.get(key);
    after.set(key, other ? (isLater ? stackRejected(other, frame) : stackRejected(frame, other)) : frame);
  };
  for (const [key, frame] of tables) {
    const { kept = frame, rejected } = validated.get(key) ?? {};
    add(key, kept, false);
    if (rejected) add(rejectedKey(key), rejected.named(rejectedKey(key)), true);
  }
  const results = [...validated.values()].flatMap((one) => one.results);
  return {
    tables: after,
    results,
    tableResults: [...validated.values()].map(({ summary }) => summary),
    passed: results.every(({ status }) => status !== 'failed'),
  };
}

async function inspect(
  frame: Frame,
  steps: readonly SelectedValidation[],
  context: RunContext,
): Promise<Inspected> {
  let view = View.of(frame);
  const tasks: Task[] = [];
  for (const { step, keys, at = [] } of steps) {
    const locate = (problem: Problem) => under(at, { at: [], ...problem });
    const inspection =
      (await step.inspectRows?.(view, context).catch((error) => Promise.reject(located(error, locate)))) ??
      step.inspect(view, {
        ...context,
        selectedKeys: keys,
        warn: (problem) => context.log.warn(locate(problem)),
      });
    view = inspection.view;
    for (const task of inspection.tasks)
      tasks.push({ ...task, locate: (problem) => under(at, task.locate(problem)) });
  }
  return { view, ...(await findAll(view.rows, tasks, context)) };
}

async function conclude({ view, rows, findings }: Inspected, quarantines: boolean, context: RunContext) {
  const { key } = view.frame;
  const failing = findings.filter((finding) => 'rule' in finding).filter(({ failed }) => failed > 0);
  const exceeded = await exceededLimits(view, findings, failing);
  const fetched = await fewFailingRows(failing, context);
  const results: CheckResult[] = [];
  for (const finding of findings)
    results.push(await resultOf(finding, key, exceeded, context, fetched.get(finding)));

  const having = (...statuses: CheckStatus[]) =>
    failing.filter((finding) => statuses.includes(statusOf(finding, exceeded)));
  const removing = having('dropped', 'quarantined');
  const removed = await countFailing(view, removing);
  const quarantining = having('quarantined');
  const quarantined =
    quarantining.length === removing.length ? removed : await countFailing(view, quarantining);
  const unmet = findings.filter((finding) => statusOf(finding, exceeded) !== 'passed');
  const summary: TableResult = {
    table: key,
    rows,
    kept: rows - removed,
    dropped: removed - quarantined,
    quarantined,
    frame: withNoValueLost(view.frame, view, unmet),
  };
  if (results.every(({ status }) => status !== 'failed')) logRemoval(summary, context);
  return {
    results,
    summary,
    kept: withNoValueLost(
      withoutFailing(view, removing),
      view,
      unmet.filter((finding) => !removing.some((one) => one === finding)),
    ),
    rejected: quarantines ? rejectedRows(view, removing, context) : undefined,
  };
}

/** The view's columns. One that could not be converted in every row that remains is left as it was. */
function withNoValueLost(frame: Frame, { names }: View, remaining: readonly Finding[]): Frame {
  const unconverted = new Map<string | undefined, Expression>();
  for (const { task } of remaining.toReversed())
    if (task.unconverted) unconverted.set(task.columns[0], task.unconverted);
  // Returning the same object tells the caller that there is nothing to compute.
  if (unconverted.size === 0) return showing(frame, names);
  return frame.select(names.map((name) => [name, unconverted.get(name) ?? column(name)]));
}

function logRemoval({ table, dropped, quarantined }: TableResult, { log }: RunContext): void {
  if (dropped > 0) log.info(`${table}: dropped ${counted(dropped, 'row')} that failed validation`);
  if (quarantined > 0) log.info(`${table}: moved ${counted(quarantined, 'row')} to ${rejectedKey(table)}`);
}
