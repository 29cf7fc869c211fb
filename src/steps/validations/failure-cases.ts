// The failing rows of a rule, as they may be shown.

import { scalarOf } from '../../frame/expression/cast.js';
import {
  call,
  cast,
  column,
  type Expression,
  literal,
  partsOf,
  toExpression,
} from '../../frame/expression/tree.js';
import { type Frame, position, scratchName } from '../../frame/frame.js';
import type { Named } from '../../frame/lowering.js';
import { type Table, vectorNamed } from '../../frame/table/table.js';
import { cellsOf } from '../../frame/table/vector.js';
import { MASK } from '../../messages.js';
import type { RunContext } from '../step.js';
import type { Finding, RowFinding } from './count-failures.js';
import type { FailureCase } from './report-format.js';

const FIRST_CASES = 10;
const ROW = scratchName('row');

/** The position of a row of `numbered(frame)`, which filters do not change. */
export const rowNumber = column(ROW);

const numberedFrames = new WeakMap<Frame, Frame>();

export function numbered(frame: Frame): Frame {
  const known = numberedFrames.get(frame) ?? frame.derive([[ROW, position]]);
  numberedFrames.set(frame, known);
  return known;
}

/**
 * Values for just the rows where the condition holds. Most are computed after the filter, which is cheaper. One that
 * reads other rows must be computed before it.
 */
export function selectWhere(
  frame: Frame,
  condition: Expression,
  values: readonly Named<Expression>[],
  limit = Infinity,
): Frame {
  const early = values.filter(([, value]) => mayLookAtOtherRows(value));
  const earlyName = (name: string) => scratchName(`early ${name}`);
  const prepared =
    early.length === 0 ? frame : frame.derive(early.map(([name, value]) => [earlyName(name), value]));
  const rows = prepared.filter(condition);
  return (limit === Infinity ? rows : rows.slice(0, limit)).select(
    values.map((named) => (early.includes(named) ? [named[0], column(earlyName(named[0]))] : named)),
  );
}

export function mayLookAtOtherRows(expression: Expression): boolean {
  const parts = partsOf(expression, (part) => ('args' in part ? part.args : []));
  return [...parts].some(({ kind }) => kind === 'summary' || kind === 'byType');
}

export function isMasked({ task, columns }: Finding, context: RunContext): boolean {
  return (
    task.policy.sensitive === true || [...columns, ...task.columns].some((name) => context.isSensitive(name))
  );
}

export function masksAny(columns: readonly string[], { task }: Finding, context: RunContext): boolean {
  return columns.some((name) => task.policy.sensitive || context.isSensitive(name));
}

/** A user's function may build a reason from any column, so the row's sensitive values are masked in it. */
export function reasonOf(finding: RowFinding, context: RunContext): Expression {
  const { rule, frame } = finding;
  if (!rule.detail || isMasked(finding, context)) return toExpression(rule.reason);
  const masked = frame.names
    .filter((name) => context.isSensitive(name))
    .reduce(
      (text, name) => call('replace_all', text, call('coalesce', cast(column(name), 'string'), ''), MASK),
      rule.detail,
    );
  return call('coalesce', masked, rule.reason);
}

export async function firstCases(finding: RowFinding, context: RunContext): Promise<FailureCase[]> {
  if (finding.failed === 0) return [];
  return casesIn(await failingRows(finding, context, FIRST_CASES).collect(), context);
}

export async function* everyCase(finding: Finding, context: RunContext): AsyncIterable<FailureCase[]> {
  if (!('rule' in finding) || finding.failed === 0) return;
  for await (const batch of failingRows(finding, context).batches()) yield await casesIn(batch, context);
}

function failingRows(finding: RowFinding, context: RunContext, limit?: number): Frame {
  const frame = numbered(finding.frame);
  const [reason, { seen }] = [reasonOf(finding, context), finding.rule];
  const values: Named<Expression>[] = [
    ['row', rowNumber],
    ['origin', frame.origin],
    ['value', shownValue(finding, context)],
    [
      'reason',
      seen && !masksAny(seen.reveals, finding, context) ? call('concat', reason, seen.text) : reason,
    ],
  ];
  return selectWhere(frame, finding.fails, values, limit);
}

function shownValue(finding: RowFinding, context: RunContext): Expression {
  const { rule, columns, task } = finding;
  // That a value is missing gives nothing away.
  const masked = (value: Expression) => call('if', call('is_missing', value), null, MASK);
  if (rule.value) return isMasked(finding, context) ? masked(rule.value) : rule.value;
  const values = columns.map((name, index) =>
    task.policy.sensitive ||
    [name, rule.counterparts?.[index] ?? name].some((one) => context.isSensitive(one))
      ? masked(column(name))
      : column(name),
  );
  if (values.length <= 1) return values[0] ?? literal(null);
  return call(
    'concat',
    ...values.flatMap((value, index) => [
      `${index === 0 ? '' : ', '}${columns[index]}=`,
      call('coalesce', cast(value, 'string'), ''),
    ]),
  );
}

async function casesIn(table: Table, context: RunContext): Promise<FailureCase[]> {
  const [rows, values, reasons] = [
    vectorNamed(table, 'row'),
    vectorNamed(table, 'value'),
    vectorNamed(table, 'reason'),
  ];
  const type = table.columns.find(({ name }) => name === 'value')?.type ?? 'string';
  const numbers = cellsOf(vectorNamed(table, 'origin'));
  return (await context.origins.locate(numbers)).map((origin, index) => ({
    row: Number(rows.get(index)) + 1,
    file: origin?.file ?? null,
    line: origin?.line ?? null,
    value: scalarOf(values.get(index), type),
    reason: String(reasons.get(index)),
  }));
}
