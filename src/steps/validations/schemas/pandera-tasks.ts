// What pandera found, as tasks like those of any other schema.
import { withHint } from '../../../errors.js';
import { unknownColumn } from '../../../frame/column-errors.js';
import { quoted, shortened } from '../../../messages.js';
import type { PanderaFinding } from '../../schema/python-object.js';
import type { RunContext } from '../../step.js';
import { RowVerdicts } from '../boolean-results.js';
import { droppingUnder, type Policy } from '../policy.js';
import type { Rule, Verdict } from '../rule.js';
import type { Task } from '../validation.js';
import type { View } from '../view.js';

const MAX_REASON = 200;
const DIMENSIONS: Readonly<Record<string, string>> = {
  not_null: 'completeness',
  required: 'completeness',
  unique: 'uniqueness',
};

export function panderaTasks(
  findings: readonly PanderaFinding[],
  view: View,
  outer: Policy,
  context: RunContext,
): Task[] {
  const unfit = findings.filter(({ check, failed }) => failed && (check === 'dtype' || check === 'required'));
  return findings.map((finding) => {
    const { check, columns, own, raised, rows } = finding;
    // A check that cannot run is an error, unless a column of the wrong type, or a missing one, explains it.
    const isExplained = unfit.some((other) => columns.every((name) => other.columns.includes(name)));
    const policy: Policy = {
      ...(finding.drops ? droppingUnder(outer) : outer),
      ...(finding.warns && { action: 'warn', maxFailures: undefined }),
      ...(raised && !isExplained && { action: 'error' }),
    };
    const usual = own === undefined ? DIMENSIONS[check] : columns.length === 0 ? 'consistency' : undefined;
    const rule = rows ? rowRule(finding, rows, view) : verdictOf(finding, view, context);
    return {
      check,
      columns,
      dimension: policy.dimension ?? usual ?? 'validity',
      policy,
      frame: view.rows,
      locate: (problem) => problem,
      rules: () => [rule],
    };
  });
}

function rowRule(finding: PanderaFinding, rows: readonly number[], view: View): Rule {
  const verdicts = new RowVerdicts();
  for (const row of rows) verdicts.fail(row);
  // A column that the schema added has no value to show.
  const columns = finding.columns.filter((name) => view.rows.has(name));
  return { ...verdicts.ruleFor(view.rows, reasonOf(finding)), detail: undefined, columns };
}

function reasonOf({ check, own, dtype, rule }: PanderaFinding): string {
  if (dtype !== undefined) return `is not of the dtype ${dtype}`;
  const name = own ?? rule;
  if (name !== undefined) return `fails ${shortened(name, MAX_REASON)}`;
  return check === 'not_null' ? 'is missing' : 'is a duplicate';
}

function verdictOf(finding: PanderaFinding, { frame, names }: View, context: RunContext): Verdict {
  const { check, columns, failed, raised, rule, dtype, held } = finding;
  const [name] = columns;
  if (!failed) return { passed: true, message: 'it passed' };
  const failure = (message: string) => ({ passed: false, message });
  if (raised) {
    const saying = (exception: string) =>
      `the check raised ${exception}${raised.place ? ` (${raised.place})` : ''}`;
    const [kind = ''] = raised.exception.split(':');
    const mayShow = !names.some((column) => context.isSensitive(column));
    return { ...failure(saying(kind)), detail: mayShow ? saying(raised.exception) : undefined };
  }
  if (dtype !== undefined) return failure(`pandas holds it as ${held}, not ${dtype}`);
  if (rule !== undefined && name !== undefined) {
    if (check === 'required' && !names.includes(name))
      return failure(withHint(unknownColumn(name, frame.key, names)));
    if (check === 'strict') return failure(`the schema does not list ${quoted(columns)}`);
    if (check === 'ordered') return failure(`${quoted(columns)} is not where the schema has it`);
  }
  return failure(`the table fails ${shortened(finding.own ?? rule ?? check, MAX_REASON)}`);
}
