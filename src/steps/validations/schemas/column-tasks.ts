// What a schema does to one column: its conversion and default, and then its rules.

import { type Problem, problemsOf, StagerunError, under } from '../../../errors.js';
import { holdsNoValue } from '../../../frame/expression/convert.js';
import {
  call,
  cast,
  column,
  countWhere,
  type Expression,
  isPresent,
  summary,
} from '../../../frame/expression/tree.js';
import type { Field } from '../../../frame/expression/types.js';
import { scratchName } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import type { TraceContext } from '../../step.js';
import { tasksOf } from '../check-tasks.js';
import { passesEveryRow, type RowRule, type Rule, unmetVerdict } from '../rule.js';
import { checkedColumns, type Inspection, type Task } from '../validation.js';
import type { View } from '../view.js';
import { conversionOf, type DtypeMatch, matchDtype, mismatchOf, rangeRule } from './dtype-conversion.js';
import { nestedTasks } from './nested.js';
import type { PreparedColumn } from './prepare-column.js';

interface ColumnPlan {
  /** Its new values, if they change. */
  readonly values: readonly Named<Expression>[];
  readonly working: readonly Named<Expression>[];
  /** Takes the view with those columns added. A schema's column always gives the same tasks in the same order. */
  tasks(view: View, context: TraceContext): Task[];
}

/** Converts the columns, and then gives their tasks, so that a check of one sees the others converted. */
export function inspectColumns(
  columns: readonly Named<PreparedColumn>[],
  given: View,
  context: TraceContext,
): Inspection {
  const plans: ColumnPlan[] = [];
  let view = given;
  // A column that several patterns match is converted by each in turn.
  for (let waiting = columns; waiting.length > 0; ) {
    const round = new Set(new Map(waiting.toReversed().map((named) => [named[0], named])).values());
    const planned = waiting
      .filter((named) => round.has(named))
      .map(([name, schema]) => planColumn(schema, name, view));
    view = view.derive(
      planned.flatMap(({ values }) => values),
      planned.flatMap(({ working }) => working),
    );
    plans.push(...planned);
    waiting = waiting.filter((named) => !round.has(named));
  }
  return { view, tasks: plans.flatMap((plan) => plan.tasks(view, context)) };
}

function planColumn(schema: PreparedColumn, name: string, { frame }: View): ColumnPlan {
  const field = frame.field(name);
  const match = matchDtype(field, schema.dtypes, schema.coerce);
  const source = column(name);
  const conversion = match.kind === 'converts' ? conversionOf(field, match, source) : undefined;
  let value = conversion?.value ?? source;
  let mistakes: readonly Problem[] = [];
  if (schema.default && isOfType(match)) {
    const filled = call('coalesce', value, call('if', conversion?.lost ?? false, null, schema.default));
    try {
      frame.typeOf(filled);
      value = filled;
    } catch (error) {
      mistakes = problemsOf(error).map((problem) => under(['default'], problem));
    }
  }
  const beforeName = scratchName(`before ${frame.names.length} ${name}`);
  const canLose = match.kind === 'converts' && match.canLose;
  return {
    values: value === source ? [] : [[name, value]],
    working: canLose ? [[beforeName, source]] : [],
    tasks: (view, context) =>
      columnTasks({ schema, field, match, before: column(beforeName), mistakes }, view, context),
  };
}

interface Planned {
  readonly schema: PreparedColumn;
  /** As it was before any conversion. */
  readonly field: Field;
  readonly match: DtypeMatch;
  /** Its values then, if a conversion can lose some. */
  readonly before: Expression;
  readonly mistakes: readonly Problem[];
}

function columnTasks(planned: Planned, view: View, context: TraceContext): Task[] {
  const { schema, field, match, before, mistakes } = planned;
  const { policy, locate } = schema;
  const value = column(field.name);
  const loss = match.kind === 'converts' && match.canLose ? conversionOf(field, match, before) : undefined;
  // Testing for a missing value first avoids converting the good rows twice.
  const lost = loss && call('and', call('is_missing', value), loss.lost);
  const task = (check: string, dimension: string, rules: () => readonly Rule[]): Task => ({
    check,
    columns: [field.name],
    dimension: policy.dimension ?? dimension,
    policy,
    frame: view.rows,
    locate,
    rules,
  });
  const tasks: Task[] = [];
  if (mistakes.length > 0) {
    tasks.push(
      task('default', 'completeness', () => {
        throw new StagerunError('configuration', mistakes);
      }),
    );
  }
  if (schema.dtypes.length > 0) {
    const losing = loss && lost && { fails: lost, reason: loss.reason, value: before };
    tasks.push({ ...task('dtype', 'validity', () => []), ...dtypeRules(planned, view, losing) });
  }
  if (!schema.nullable) {
    const fails = lost
      ? call('and', call('is_missing', value), call('not', lost))
      : holdsNoValue(view.rows.field(field.name));
    tasks.push(task('not_null', 'completeness', () => [{ fails, reason: 'is missing' }]));
  }
  const checks = schema.checks.flatMap((check) =>
    tasksOf(
      { ...check, columns: check.takesColumns ? [field.name] : undefined },
      view,
      context,
      check.locate,
    ),
  );
  return [
    ...tasks,
    ...(isOfType(match) ? checks : checks.map(ifItCanRun)),
    ...nestedTasks(schema, field.name, view, (child, path, flat) =>
      inspectColumns([[path, child]], flat, context),
    ),
  ];
}

function dtypeRules(
  { schema, field, match, before }: Planned,
  { rows }: View,
  losing: RowRule | undefined,
): Pick<Task, 'rules' | 'rulesFromRows' | 'unconverted'> {
  const mismatch = () => [unmetVerdict({ ...mismatchOf(field, schema.dtypes), at: ['dtype'] })];
  if (match.kind === 'mismatch') return { rules: mismatch };
  if (match.kind === 'ambiguous') {
    return {
      rules() {
        throw match.error;
      },
    };
  }
  const value = column(field.name);
  const range = rangeRule(value, rows.field(field.name).type, schema.dtypes);
  if (!losing) return { rules: () => [range ?? passesEveryRow] };
  const rule = range
    ? {
        ...losing,
        fails: call('or', losing.fails, range.fails),
        reason: call('if', losing.fails, losing.reason, range.reason),
      }
    : losing;
  const unconverted = call('if', isPresent(before), before, cast(value, field.type));
  if (match.kind !== 'converts' || !match.isPlainText) return { unconverted, rules: () => [rule] };
  return {
    unconverted,
    // If failing rows may be tolerated or removed, the outcome is not known without rows.
    rules: () =>
      schema.policy.maxFailures || !['error', 'warn'].includes(schema.policy.action) ? [rule] : mismatch(),
    async rulesFromRows() {
      const [failed, present] = await rows.summarise([
        countWhere(losing.fails),
        summary('count_present', before),
      ]);
      return failed === 0 && present !== 0 ? mismatch() : [rule];
    },
  };
}

function isOfType({ kind }: DtypeMatch): boolean {
  return kind === 'fits' || kind === 'converts';
}

/** A column of the wrong type is reported once, and not again by each check that cannot work on it. */
function ifItCanRun(task: Task): Task {
  try {
    for (const rule of task.rules()) checkedColumns(rule, task);
    return task;
  } catch (error) {
    const isAboutTypes = problemsOf(error).every(({ missingColumn }) => !missingColumn);
    return isAboutTypes ? { ...task, rules: () => [], rulesFromRows: undefined } : task;
  }
}
