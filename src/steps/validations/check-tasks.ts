import { attempt, type Problem, rejectMistakes } from '../../errors.js';
import { unknownColumn } from '../../frame/column-errors.js';
import type { Expression } from '../../frame/expression/tree.js';
import { column, isTrue } from '../../frame/expression/tree.js';
import { hearingWarnings } from '../../frame/expression/warnings.js';
import type { Frame } from '../../frame/frame.js';
import { toList } from '../../yaml/option.js';
import type { ColumnList } from '../column-list.js';
import { ifTypesAreKnown } from '../type-selector.js';
import type { Policy } from './policy.js';
import type { Rule } from './rule.js';
import type { CheckBody, Subject } from './subject.js';
import { type InspectionContext, type Task, type ValidationStep, validationStep } from './validation.js';
import type { View } from './view.js';

export interface PreparedCheck {
  readonly id: string;
  readonly name?: string;
  readonly takesColumns: boolean;
  /** The names that `column` or `columns` gave. */
  readonly columns?: readonly string[];
  /** All of `columns`, if it has selectors. */
  readonly selection?: ColumnList;
  readonly dimension: string;
  readonly policy: Policy;
  readonly when?: Expression;
  readonly groupby: readonly string[];
  readonly body: CheckBody;
  /** The user's own reason for a failing row. */
  readonly reason?: string;
}

export function checkStep(check: PreparedCheck): ValidationStep {
  return validationStep({
    otherTables: check.body.otherTables ?? [],
    quarantines: check.policy.action === 'quarantine',
    sensitivityOf: (name) => sensitivityUnder(check, name),
    masksSomething: check.policy.sensitive === true,
    checkNames:
      check.name === undefined
        ? []
        : [{ name: check.name, locate: (problem) => ({ ...problem, at: ['name'] }) }],
    wantsText: () => false,
    inspect: (view, context) => ({ view, tasks: tasksOf(check, view, context) }),
  });
}

/**
 * The `sensitive` of a check that names no column applies to every column. It is asked of names alone, so a selector
 * masks all that it might select, and shows nothing.
 */
export function sensitivityUnder(
  { policy, takesColumns, groupby, columns = [], selection, body }: PreparedCheck,
  name: string,
): boolean | undefined {
  const named = [...columns, ...(body.columns ?? [])];
  const coversAll = named.length === 0 && (takesColumns || groupby.length === 0);
  const isCovered = selection ? policy.sensitive && selection.mayHave(name) : coversAll;
  return isCovered || [...named, ...groupby].includes(name) ? policy.sensitive : undefined;
}

export function tasksOf(
  check: PreparedCheck,
  view: View,
  context: InspectionContext,
  locate: (problem: Problem) => Problem = (problem) => ({ at: [], ...problem }),
): Task[] {
  const { rows, names } = view;
  const { id, body, when, groupby, dimension, policy, reason } = check;
  const withUserReason = (rules: Rule | readonly Rule[] | undefined) =>
    toList(rules).map((rule) =>
      reason !== undefined && 'fails' in rule ? { ...rule, reason, detail: undefined } : rule,
    );
  const taskOn = (columns: readonly string[], frame: Frame, table: InspectionContext['table']): Task => {
    const named = [...new Set([...columns, ...(body.columns ?? [])])];
    const subject = (): Subject => {
      const unknown = [...new Set([...named, ...groupby])].filter((name) => !names.includes(name));
      rejectMistakes(unknown.map((name) => unknownColumn(name, frame.key, names)));
      // Groups are reported in order, which a list or a struct does not have.
      if (groupby.length > 0) frame.sort(groupby.map((name) => ({ by: column(name) })));
      return {
        frame,
        names,
        groupby,
        columns,
        scope: when ? [isTrue(when)] : [],
        selected: when ? frame.filter(when) : frame,
        selectedKeys: context.selectedKeys ?? [frame.key],
        table: (key) => table(key).groupBy([]),
      };
    };
    const { warnings, rulesFromRows, otherTables: tables = [] } = body;
    return {
      check: id,
      name: check.name,
      columns: body.isPerColumn ? columns : named,
      reads: body.readsEveryColumn ? names : [...named, ...groupby],
      dimension,
      policy,
      frame,
      when,
      groupby,
      records: body.records,
      locate,
      across: tables.length === 0 ? undefined : { tables, on: (...fewer) => taskOn(columns, ...fewer) },
      warnings: warnings && (() => warnings(names, frame.key)),
      rules() {
        // Made first, since it finds unknown columns even for a check that has no rules yet.
        const asked = subject();
        return withUserReason(body.rules?.(asked));
      },
      rulesFromRows: rulesFromRows && (async (run) => withUserReason(await rulesFromRows(subject(), run))),
    };
  };
  const tasksOn = (given: readonly string[]): Task[] =>
    (body.isPerColumn ? given.map((name) => [name]) : [given]).map((columns) =>
      taskOn(columns, rows, (key) => context.table(key)),
    );
  const { selection } = check;
  if (!selection) return tasksOn(check.columns ?? (check.takesColumns ? names : []));
  const mistakes: Problem[] = [];
  const selected = hearingWarnings(
    (problem) => context.warn?.(locate(problem)),
    () => attempt(mistakes, () => ifTypesAreKnown(() => selection.of(view.visible))),
  );
  if (selected) return tasksOn(selected);
  // A task throws its mistakes from its rules. If there are none, this is a trace, and only the rows can tell the types.
  const rules = (): Rule[] => {
    rejectMistakes(mistakes);
    return [];
  };
  const rulesFromRows = async (): Promise<Rule[]> => {
    rejectMistakes(mistakes);
    throw new Error('a run must know the types of its columns');
  };
  return [
    {
      check: id,
      columns: [],
      reads: names,
      dimension,
      policy,
      frame: rows,
      when,
      locate,
      rules,
      rulesFromRows,
    },
  ];
}
