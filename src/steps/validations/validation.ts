import { type Problem, problemsOf } from '../../errors.js';
import { call, type Expression, toExpression } from '../../frame/expression/tree.js';
import { hearingWarnings } from '../../frame/expression/warnings.js';
import type { Frame } from '../../frame/frame.js';
import type { PlanContext, RunContext, StepDeclaration, TraceContext } from '../step.js';
import type { Policy } from './policy.js';
import { passesEveryRow, type Rule } from './rule.js';
import type { CheckBody } from './subject.js';
import { View } from './view.js';

export interface Validation extends StepDeclaration {
  /** Checks the options, and throws every mistake in them. */
  prepare(options: Readonly<Record<string, unknown>>, context: PlanContext): Promise<ValidationStep>;
}

export interface CheckName {
  readonly name: string;
  /** Set in a schema and on `custom`, where released pipelines have `name` with other meanings, and may repeat it. */
  readonly mayRepeat?: boolean;
  locate(problem: Problem): Problem;
}

/** A validation with its options. */
export interface ValidationStep {
  /** Keys of tables that it reads besides the selected ones. */
  readonly otherTables: readonly string[];
  /** Whether each selected table gets a `KEY_rejected`. */
  readonly quarantines: boolean;
  /** Its `sensitive` for the column, which holds for the whole stage. Undefined if it says nothing of it. */
  sensitivityOf(column: string): boolean | undefined;
  /** Whether `sensitivityOf` is true of any name at all. */
  readonly masksSomething: boolean;
  /** The two names of each column that it renames. What is sensitive under one is so under the other. */
  readonly aliases?: readonly (readonly [name: string, alias: string])[];
  /** Of those of its checks that have a `name`. */
  readonly checkNames?: readonly CheckName[];
  /** Whether it declares the column to be text. */
  wantsText(column: string): boolean;
  /** Where `wantsText` cannot answer until Python has been asked, a run awaits this first. */
  beforeLoad?(): Promise<void>;
  /** All that can be said without rows. It does not throw for a mistake. */
  trace(frame: Frame, context: TraceContext): ValidationTrace;
  /** What `runValidations` is to do. */
  inspect(view: View, context: InspectionContext): Inspection;
  /** For a step that must see rows to know its own tasks. In a run it takes the place of `inspect`. */
  inspectRows?(view: View, context: RunContext): Promise<Inspection>;
}

interface ValidationTrace {
  /** Mistakes in the stage: an unknown column, a bad expression, a type that cannot work. */
  readonly mistakes: readonly Problem[];
  /** Ways in which the table cannot meet a schema, whatever its rows. */
  readonly unmet: readonly { readonly problem: Problem; readonly onlyWarns: boolean }[];
  /** What is allowed, but is probably a typo. */
  readonly warnings: readonly Problem[];
  /** The columns afterwards, if they can be known. */
  readonly frame: Frame | undefined;
  /** The columns whose values it needs. Where it quarantines that is all of them. It may read any of `otherTables`. */
  readonly reads: readonly string[];
}

export interface InspectionContext extends TraceContext {
  /** In a run, the keys of all the tables that the step applies to. */
  readonly selectedKeys?: readonly string[];
  /** In a run, for what a trace could not see. */
  warn?(problem: Problem): void;
}

export interface Inspection {
  readonly tasks: readonly Task[];
  /** The table for the validations that follow. */
  readonly view: View;
}

/** One check on one table. */
export interface Task {
  readonly check: string;
  readonly name?: string;
  readonly columns: readonly string[];
  /** Set for a field inside the column, such as `address.zip`. */
  readonly path?: string;
  readonly dimension: string;
  readonly policy: Policy;
  /** The frame that its rules are about, unless they have their own. */
  readonly frame: Frame;
  readonly when?: Expression;
  /** Columns in whose groups its rules of the whole table hold. */
  readonly groupby?: readonly string[];
  readonly records?: CheckBody['records'];
  /** Columns that it reads besides `columns` and those in its rules. */
  readonly reads?: readonly string[];
  /** Set for a conversion: the column to write if rows that failed it are kept, so that no value is lost. */
  readonly unconverted?: Expression;
  /** Set where it reads other tables. `on` gives it for fewer rows, of its own table and of those. */
  readonly across?: {
    readonly tables: readonly string[];
    on(rows: Frame, table: TraceContext['table']): Pick<Task, 'frame' | 'rules' | 'rulesFromRows'>;
  };
  /** What is allowed, but is probably a typo. */
  warnings?(): readonly Problem[];
  /** Says where a problem of this task was written. */
  locate(problem: Problem): Problem;
  /** Throws for a mistake. A verdict here is one that no rows could change. */
  rules(): readonly Rule[];
  /** In a run, these take the place of `rules`. */
  rulesFromRows?(context: RunContext): Promise<readonly Rule[]>;
}

export function validationStep(step: Omit<ValidationStep, 'trace'>): ValidationStep {
  return { ...step, trace: (frame, context) => trace(step, frame, context) };
}

function trace(step: Omit<ValidationStep, 'trace'>, frame: Frame, context: TraceContext): ValidationTrace {
  const { tasks, view } = step.inspect(View.of(frame), context);
  const mistakes: Problem[] = [];
  const warnings: Problem[] = [];
  const unmet: ValidationTrace['unmet'][number][] = [];
  const reads = new Set(step.quarantines ? frame.names : []);
  for (const task of tasks) {
    if (task.warnings) warnings.push(...task.warnings().map(task.locate));
    try {
      const listener = (problem: Problem) => warnings.push(task.locate(problem));
      const rules = hearingWarnings(listener, () => task.rules());
      // A check that needs rows has no rule yet, but its `when` can be checked.
      const used = hearingWarnings(listener, () =>
        (task.when ? [passesEveryRow, ...rules] : rules).map((rule) => checkedColumns(rule, task)),
      );
      for (const name of task.columns.concat(task.reads ?? [], ...used)) reads.add(name);
      for (const rule of rules) {
        if (!('passed' in rule) || rule.passed) continue;
        const problem = task.locate(rule.problem ?? { message: rule.message });
        unmet.push({ problem, onlyWarns: task.policy.action === 'warn' });
      }
    } catch (error) {
      mistakes.push(...problemsOf(error).map(task.locate));
    }
  }
  // Each column of a check repeats a mistake in its `when`.
  const distinct = new Map(mistakes.map((problem) => [JSON.stringify(problem), problem]));
  return {
    mistakes: [...distinct.values()],
    unmet,
    warnings,
    frame: view.visible,
    reads: frame.names.filter((name) => reads.has(name)),
  };
}

/** The columns that a rule reads. Throws if its names or types are wrong. */
export function checkedColumns(rule: Rule, task: Task): string[] {
  const frame = ('passed' in rule ? undefined : rule.frame) ?? task.frame;
  const expressions = task.when ? [call('not', task.when)] : [];
  if ('fails' in rule) {
    expressions.push(call('not', rule.fails), toExpression(rule.reason));
    if (rule.detail) expressions.push(rule.detail);
    if (rule.value) expressions.push(rule.value);
  }
  const names = frame.columnsReadBy('measures' in rule ? [...expressions, ...rule.measures] : expressions);
  // A column that should not be there, or is not, has no values to read.
  return 'problem' in rule ? names : [...names, ...(rule.columns ?? [])];
}
