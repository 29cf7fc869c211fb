import type { Table } from '../../frame/table/table.js';
import { counted, MASK } from '../../messages.js';
import type { RunContext } from '../step.js';
import type { Finding, RowFinding } from './count-failures.js';
import { everyCase, firstCases, isMasked, masksAny } from './failure-cases.js';
import type { FailureLimit } from './policy.js';
import { countFailing } from './removal.js';
import type { Action, CheckStatus } from './report-format.js';
import type { CheckResult } from './result.js';
import type { Verdict } from './rule.js';
import type { View } from './view.js';

// The status and result of a finding, given its `on_failure` and `max_failures`.

const STATUS_OF: Readonly<Record<Action, CheckStatus>> = {
  error: 'failed',
  warn: 'warned',
  drop: 'dropped',
  quarantine: 'quarantined',
};

/** A message for each `max_failures` that more rows failed. A row that fails twice under one limit counts once. */
export async function exceededLimits(
  view: View,
  findings: readonly Finding[],
  failing: readonly RowFinding[],
) {
  const exceeded = new Map<FailureLimit | undefined, string>();
  for (const maxFailures of new Set(failing.map(({ task }) => task.policy.maxFailures))) {
    if (!maxFailures) continue;
    const shares = ({ task }: Finding) => task.policy.maxFailures === maxFailures;
    const limit = maxFailures.rowsOf(
      findings.filter(shares).reduce((most, { rows }) => Math.max(most, rows), 0),
    );
    const sharing = failing.filter(shares);
    if (sharing.reduce((sum, { failed }) => sum + failed, 0) <= limit) continue;
    const count = await countFailing(view, sharing);
    if (count > limit)
      exceeded.set(
        maxFailures,
        `${counted(count, 'row')} failed, and max_failures is ${maxFailures.written}`,
      );
  }
  return exceeded;
}

export function statusOf(
  finding: Finding,
  exceeded: ReadonlyMap<FailureLimit | undefined, string>,
): CheckStatus {
  const { action, maxFailures } = finding.task.policy;
  if ('verdict' in finding) {
    if (finding.verdict.passed) return 'passed';
    return action === 'warn' && !finding.isMistake ? 'warned' : 'failed';
  }
  if (finding.failed === 0) return 'passed';
  if (exceeded.has(maxFailures)) return 'failed';
  return maxFailures && action === 'error' ? 'tolerated' : STATUS_OF[action];
}

export async function resultOf(
  finding: Finding,
  table: string,
  exceeded: ReadonlyMap<FailureLimit | undefined, string>,
  context: RunContext,
  fetched?: Table,
): Promise<CheckResult> {
  const { task, columns, rows } = finding;
  const status = statusOf(finding, exceeded);
  const result = {
    table,
    check: task.check,
    ...(task.name !== undefined && { name: task.name }),
    column: task.path ?? (columns.length === 0 ? null : columns.join(', ')),
    columns,
    dimension: task.dimension,
    status,
    action: task.policy.action,
    rows,
    ...(task.records === 'only' && { scored: false as const }),
    everyCase: () => everyCase(finding, context, fetched),
  };
  if ('verdict' in finding) {
    const shown = ({ message, detail = message, figures, reveals }: Verdict) => {
      const hides = reveals ? masksAny(reveals, finding, context) : isMasked(finding, context);
      return { message: hides ? message : detail, ...(figures && !(hides && reveals) && { figures }) };
    };
    const masked = task.groupby?.filter((name) => masksAny([name], finding, context)) ?? [];
    const groups = finding.verdict.groups?.map(({ key, rows, verdict }) => ({
      key: { ...key, ...Object.fromEntries(masked.map((name) => [name, key[name] === null ? null : MASK])) },
      rows,
      passed: verdict.passed,
      ...shown(verdict),
    }));
    return {
      ...result,
      level: 'table',
      failed: 0,
      cases: [],
      ...shown(finding.verdict),
      ...(groups && { groups }),
    };
  }
  const staysUnconverted = task.unconverted && (status === 'warned' || status === 'tolerated');
  const message = staysUnconverted
    ? 'the column is left unconverted, so that these values are not lost'
    : finding.failed > 0 && exceeded.get(task.policy.maxFailures);
  const cases = await firstCases(finding, context, fetched);
  const reasonsQuoteRows = finding.rule.detail !== undefined && !isMasked(finding, context);
  return {
    ...result,
    level: 'row',
    failed: finding.failed,
    cases,
    reasonsQuoteRows,
    ...(message && { message }),
  };
}
