// What a check says about a table. Rules are data: the runner counts them all in one pass, on either engine.
import { type Problem, withHint } from '../../errors.js';
import { call, type Expression, literal, type Operand } from '../../frame/expression/tree.js';
import type { Cell } from '../../frame/expression/types.js';
import type { Frame } from '../../frame/frame.js';
import type { GroupReport } from './report-format.js';

interface About {
  /** The columns that it is about, where those are not the subject's. */
  readonly columns?: readonly string[];
}

interface OverRows extends About {
  /** The subject's rows, all of them and in their order, with working columns added, such as by `matchKeys`. */
  readonly frame?: Frame;
}

/** The key by which each row has a row in a table. */
export interface ParentKey {
  readonly table: string;
  readonly columns: readonly (readonly [ours: string, theirs: string])[];
}

export interface RowRule extends OverRows {
  /** True for a failing row. Missing passes. */
  readonly fails: Expression;
  /** Why a row fails, such as "must be at least 0". It is never masked, so it must hold no value from the table. */
  readonly reason: string | Expression;
  /** Shown in place of `reason` where it is not missing, unless the values are masked. It may hold values. */
  readonly detail?: Expression;
  /** What reports add to the reason, such as the value of a summary, unless a column that it `reveals` is masked. */
  readonly seen?: { readonly text: Expression; readonly reveals: readonly string[] };
  /** The value to show, in place of those of `columns`. */
  readonly value?: Expression;
  /** Columns of another table that hold the same kind of values. If one is sensitive, these are masked too. */
  readonly counterparts?: readonly string[];
  /** True for the rows that it has a verdict on, where that is not all of them. They are the result's `rows`. */
  readonly appliesTo?: Expression;
  /** A summary of the table that is true only if no row fails, and is cheaper than `fails`. */
  readonly proof?: Expression;
  /** Set where a row needs a row of a table. It then also fails if validation removes that row. */
  readonly parent?: ParentKey;
}

export interface GroupVerdict extends Pick<GroupReport, 'key' | 'rows'> {
  readonly verdict: Verdict;
}

/** The result for the table as a whole. */
export interface Verdict extends About {
  readonly passed: boolean;
  /** What was found. As with `reason`, it must hold no value from the table. */
  readonly message: string;
  /** Shown in place of `message`, unless the values are masked. */
  readonly detail?: string;
  /** Set where `detail` and `figures` hold summaries of values: the columns that they may give away. */
  readonly reveals?: readonly string[];
  /** Counts, shares and test statistics, by name. */
  readonly figures?: Readonly<Record<string, number>>;
  /** Set under `groupby`. Their keys are not masked yet. */
  readonly groups?: readonly GroupVerdict[];
  /** The failure as `stagerun check` words it, where it can be known without rows. */
  readonly problem?: Problem;
}

interface TableRule extends OverRows {
  /** Summaries of the rows that `when` selects, or of each group of them. */
  readonly measures: readonly Expression[];
  verdictOf(measured: readonly Cell[]): Verdict;
}

export type Rule = RowRule | TableRule | Verdict;

/** A rule that costs nothing, for when the types or a cheaper test already show that no row fails. */
export const passesEveryRow: RowRule = { fails: literal(false), reason: '' };

/** A failure that is known without rows. */
export function unmetVerdict(problem: Problem): Verdict {
  return { passed: false, message: withHint(problem), problem };
}

/** Fails the rows where the condition is false, and not those where it is missing. */
export function requires(condition: Operand, reason: string | Expression): RowRule {
  return { fails: call('not', condition), reason };
}
