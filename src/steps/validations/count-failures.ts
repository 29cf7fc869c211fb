// Finds how many rows fail each rule, with one pass for all the rules over a frame.

import { type Problem, StagerunError, withHint } from '../../errors.js';
import { call, countWhere, type Expression, isTrue, summary } from '../../frame/expression/tree.js';
import type { Cell } from '../../frame/expression/types.js';
import { hearingWarnings } from '../../frame/expression/warnings.js';
import { Frame } from '../../frame/frame.js';
import type { RunContext } from '../step.js';
import { groupsOf, verdictOnGroups } from './groups.js';
import type { RowRule, Rule, Verdict } from './rule.js';
import { checkedColumns, type Task } from './validation.js';

interface Counted {
  readonly task: Task;
  readonly columns: readonly string[];
  /** How many rows `when` selects. */
  readonly rows: number;
}

export interface RowFinding extends Counted {
  readonly rule: RowRule;
  readonly frame: Frame;
  /** With `when` applied, and never missing. */
  readonly fails: Expression;
  readonly failed: number;
}

interface TableFinding extends Counted {
  readonly verdict: Verdict;
  /** Set where the check could not run. That is an error, whatever its `on_failure`. */
  readonly isMistake?: boolean;
}

export type Finding = RowFinding | TableFinding;

/** Gathers summaries, and then computes those of each frame together. */
class Passes {
  private readonly wanted = new Map<Frame, { readonly measure: Expression; readonly task?: Task }[]>();
  private readonly values = new Map<Frame, readonly Cell[]>();

  /** Gives a function to call after `run`. */
  request(frame: Frame, measure: Expression, task?: Task): () => Cell {
    const measures = this.wanted.get(frame) ?? [];
    this.wanted.set(frame, measures);
    const index = measures.push({ measure, task }) - 1;
    return () => this.values.get(frame)?.[index] ?? null;
  }

  async run(): Promise<void> {
    const passes = [...this.wanted];
    try {
      const rows = await Frame.summariseEach(
        passes.map(([frame, wanted]) => [frame, wanted.map(({ measure }) => measure)]),
      );
      for (const [index, [frame]] of passes.entries()) this.values.set(frame, rows[index] ?? []);
    } catch (error) {
      // Runs each alone to find which one failed, so that the error points at its check.
      for (const [frame, wanted] of error instanceof StagerunError ? passes : [])
        for (const { measure, task } of wanted)
          await frame
            .summarise([measure])
            .catch((own) => Promise.reject(task ? located(own, task.locate) : own));
      throw error;
    }
  }
}

export function located(error: unknown, locate: Task['locate']): unknown {
  if (!(error instanceof StagerunError)) return error;
  return new StagerunError(error.kind, error.problems.map(locate), { cause: error });
}

export async function findAll(
  table: Frame,
  tasks: readonly Task[],
  context: RunContext,
): Promise<{ rows: number; findings: Finding[] }> {
  const passes = new Passes();
  const total = passes.request(table, summary('count'));
  const pending: (() => Finding | Promise<Finding>)[] = [];
  for (const task of tasks) {
    try {
      const rules = await hearingWarnings(
        (problem) => context.log.warn(task.locate(problem)),
        () => checkedRules(task, context),
      );
      const rows = task.when ? passes.request(task.frame, countWhere(task.when), task) : total;
      pending.push(...rules.map((rule) => request(rule, task, () => Number(rows()), passes)));
    } catch (error) {
      if (!(error instanceof StagerunError) || error.kind !== 'configuration')
        throw located(error, task.locate);
      const message = error.problems.map((problem) => describe(problem, task.frame, context)).join('; ');
      const verdict = { passed: false, message };
      pending.push(() => ({ task, columns: task.columns, rows: Number(total()), verdict, isMistake: true }));
    }
  }
  await passes.run();
  const findings: Finding[] = [];
  for (const finish of pending) findings.push(await finish());
  return { rows: Number(total()), findings };
}

async function checkedRules(task: Task, context: RunContext): Promise<readonly Rule[]> {
  const rules = (await task.rulesFromRows?.(context)) ?? task.rules();
  for (const rule of rules) checkedColumns(rule, task);
  return rules;
}

function request(
  rule: Rule,
  task: Task,
  rows: () => number,
  passes: Passes,
): () => Finding | Promise<Finding> {
  const about = { task, columns: rule.columns ?? task.columns };
  if ('passed' in rule) return () => ({ ...about, rows: rows(), verdict: rule });
  const frame = rule.frame ?? task.frame;
  if ('measures' in rule) {
    const selected = task.when ? frame.filter(task.when) : frame;
    const { groupby = [] } = task;
    if (groupby.length > 0) {
      const groups = groupsOf(selected, groupby, rule.measures);
      return async () => {
        const verdict = await verdictOnGroups(
          groups,
          ({ measured }) => rule.verdictOf(measured),
          task.records !== undefined,
        ).catch((error) => Promise.reject(located(error, task.locate)));
        return { ...about, rows: rows(), verdict };
      };
    }
    const measured = rule.measures.map((measure) => passes.request(selected, measure, task));
    return () => ({ ...about, rows: rows(), verdict: rule.verdictOf(measured.map((value) => value())) });
  }
  const condition = task.when ? call('and', task.when, rule.fails) : rule.fails;
  const fails = isTrue(condition);
  const checked = rule.appliesTo
    ? passes.request(frame, countWhere(call('and', task.when ?? true, rule.appliesTo)), task)
    : rows;
  const found = (failed: Cell | undefined) => ({
    ...about,
    rows: Number(checked()),
    rule,
    frame,
    fails,
    failed: Number(failed),
  });
  if (rule.fails.kind === 'literal' && rule.fails.value !== true) return () => found(0);
  if (!rule.proof) {
    const failed = passes.request(frame, countWhere(condition), task);
    return () => found(failed());
  }
  const proven = passes.request(task.frame, rule.proof, task);
  return async () => found(proven() === true ? 0 : (await frame.summarise([countWhere(condition)]))[0]);
}

/** The usual message about unparsed values quotes them, so a sensitive column gets one that does not. */
function describe(problem: Problem, frame: Frame, context: RunContext): string {
  const { mention } = problem;
  const unparsed =
    mention !== undefined &&
    context.isSensitive(mention) &&
    frame.has(mention) &&
    frame.field(mention).unparsed;
  return unparsed
    ? `expected ${unparsed.looksLike}s in column "${mention}", but it holds other text`
    : withHint(problem);
}
