// The failing rows of a rule, as they may be shown.

import { inBatches } from '../../frame/batches.js';
import { scalarOf } from '../../frame/expression/cast.js';
import {
  call,
  cast,
  column,
  columnsOf,
  type Expression,
  literal,
  partsOf,
  toExpression,
} from '../../frame/expression/tree.js';
import { type Frame, position, scratchName } from '../../frame/frame.js';
import type { Named } from '../../frame/lowering.js';
import { type Table, tableOf, takeRows, vectorNamed } from '../../frame/table/table.js';
import { cellsOf, rowRange } from '../../frame/table/vector.js';
import { MASK } from '../../messages.js';
import type { RunContext } from '../step.js';
import type { Finding, RowFinding } from './count-failures.js';
import type { FailureCase } from './report-format.js';

const FIRST_CASES = 10;
const FEW_CASES = 1000;
const BATCH_FINDINGS = 50;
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

/** The failing rows of findings that have few. Those over one frame are fetched together, in a pass for each batch. */
export async function fewFailingRows(
  failing: readonly RowFinding[],
  context: RunContext,
): Promise<Map<Finding, Table>> {
  const few = failing.filter(({ failed }) => failed <= FEW_CASES);
  const found = new Map<Finding, Table>();
  for (const frame of new Set(few.map((finding) => finding.frame))) {
    const own = few.filter((finding) => finding.frame === frame);
    for (const findings of inBatches(own, BATCH_FINDINGS)) {
      const table = await rowsFailingAny(frame, findings, context).collect();
      const columns = new Map(table.columns.map((one) => [one.name, one]));
      for (const [index, finding] of findings.entries()) {
        const flags = vectorNamed(table, `fails ${index}`);
        const cases = ['row', 'origin', 'value', 'reason'].flatMap((name) => {
          const one = columns.get(name) ?? columns.get(`${name} ${index}`);
          return one ? { ...one, name } : [];
        });
        const rows = rowRange(0, table.rowCount).filter((row) => flags.get(row) === true);
        found.set(finding, takeRows(tableOf(cases), rows));
      }
    }
  }
  return found;
}

function rowsFailingAny(frame: Frame, findings: readonly RowFinding[], context: RunContext): Frame {
  const flagName = (index: number) => scratchName(`fails ${index}`);
  const flags = findings.map(({ fails }, index): Named<Expression> => [flagName(index), fails]);
  const shown = findings.map((finding) => shownOf(finding, context));
  const flagged = withColumnsOf(frame, [...flags, ...shown.flat()]).derive(flags);
  const values = shown.flatMap((own, index): Named<Expression>[] => {
    const fails = column(flagName(index));
    return [
      [`fails ${index}`, fails],
      ...own.map(([name, value]): Named<Expression> => [`${name} ${index}`, call('if', fails, value, null)]),
    ];
  });
  const failsAny = call('or', false, ...flags.map(([name]) => column(name)));
  return selectWhere(flagged, failsAny, [...placeIn(flagged), ...values]);
}

/** `fetched` are its rows from `fewFailingRows`, if it has few. */
export async function firstCases(
  finding: RowFinding,
  context: RunContext,
  fetched?: Table,
): Promise<FailureCase[]> {
  if (finding.failed === 0) return [];
  const rows = fetched
    ? takeRows(fetched, rowRange(0, Math.min(FIRST_CASES, fetched.rowCount)))
    : await failingRows(finding, context, FIRST_CASES).collect();
  return casesIn(rows, context);
}

export async function* everyCase(
  finding: Finding,
  context: RunContext,
  fetched?: Table,
): AsyncIterable<FailureCase[]> {
  if (!('rule' in finding) || finding.failed === 0) return;
  for await (const batch of fetched ? [fetched] : failingRows(finding, context).batches())
    yield await casesIn(batch, context);
}

function failingRows(finding: RowFinding, context: RunContext, limit?: number): Frame {
  const shown = shownOf(finding, context);
  const frame = withColumnsOf(finding.frame, [['fails', finding.fails], ...shown]);
  return selectWhere(frame, finding.fails, [...placeIn(frame), ...shown], limit);
}

/** Numbered, and with no other columns for an engine to store along the way. */
function withColumnsOf(frame: Frame, values: readonly Named<Expression>[]): Frame {
  const read = new Set([ROW, ...columnsOf(values.map(([, value]) => value))]);
  return numbered(frame).select(numbered(frame).names.filter((name) => read.has(name)));
}

function placeIn(frame: Frame): Named<Expression>[] {
  return [
    ['row', rowNumber],
    ['origin', frame.origin],
  ];
}

function shownOf(finding: RowFinding, context: RunContext): Named<Expression>[] {
  const [reason, { seen }] = [reasonOf(finding, context), finding.rule];
  const showsSeen = seen && !masksAny(seen.reveals, finding, context);
  return [
    ['value', shownValue(finding, context)],
    ['reason', showsSeen ? call('concat', reason, seen.text) : reason],
  ];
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
