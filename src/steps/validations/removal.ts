// Takes failing rows out of a table, once every validation has seen them.

import {
  call,
  cast,
  column,
  countWhere,
  type Expression,
  isTrue,
  literal,
} from '../../frame/expression/tree.js';
import { commonType } from '../../frame/expression/types.js';
import { type Frame, scratchName } from '../../frame/frame.js';
import type { Named } from '../../frame/lowering.js';
import { vectorNamed } from '../../frame/table/table.js';
import { cellsOf } from '../../frame/table/vector.js';
import type { RunContext } from '../step.js';
import type { RowFinding } from './count-failures.js';
import { numbered, reasonOf, rowNumber, selectWhere } from './failure-cases.js';
import { DROPPED, type Fates, QUARANTINED } from './orphans.js';
import type { View } from './view.js';

const ERRORS = '_errors';
const SEPARATOR = '; ';

export function rejectedKey(key: string): string {
  return `${key}_rejected`;
}

/** The columns of `KEY_rejected`, for a table as it is before its validations. */
export function rejectedColumns(frame: Frame): Frame {
  return frame.groupBy([]).derive([[ERRORS, literal(null, 'string')]]);
}

/** Stacks the rows that two rounds of validation rejected. A column whose types differ becomes text. */
export function stackRejected(earlier: Frame, later: Frame): Frame {
  const clashing = earlier.fields.filter(({ name, type }) => {
    const other = later.has(name) ? later.field(name).type : type;
    return commonType(type, other) === undefined;
  });
  const asText = (frame: Frame) =>
    frame.derive(clashing.map(({ name }) => [name, cast(column(name), 'string')]));
  const stacked = asText(earlier).concat([asText(later)]);
  return stacked.select([...stacked.names.filter((name) => name !== ERRORS), ERRORS]);
}

interface FailureFlag {
  readonly finding: RowFinding;
  readonly fails: Expression;
  readonly reason: Expression;
}

/** One frame in which all the findings can be read. Those over other frames are joined to it by their row numbers. */
function flagFailures(
  base: Frame,
  findings: readonly RowFinding[],
  reasonFor: (finding: RowFinding) => Expression,
) {
  const others = new Set(findings.map(({ frame }) => frame).filter((frame) => frame !== base));
  const nameOf = (what: string, finding: RowFinding) => scratchName(`${what} ${findings.indexOf(finding)}`);
  let frame = others.size === 0 ? base : numbered(base);
  for (const other of others) {
    const own = findings.filter((finding) => finding.frame === other);
    const values = own.flatMap((finding): Named<Expression>[] => [
      [nameOf('fails', finding), finding.fails],
      [nameOf('reason', finding), reasonFor(finding)],
    ]);
    const failing = selectWhere(numbered(other), anyOf(own), [['row', rowNumber], ...values]);
    frame = frame.join(
      failing,
      { type: 'left', on: [[rowNumber, column('row')]] },
      values.map(([name]) => name),
    );
  }
  const flags = findings.map(
    (finding): FailureFlag =>
      finding.frame === base
        ? { finding, fails: finding.fails, reason: reasonFor(finding) }
        : {
            finding,
            fails: isTrue(column(nameOf('fails', finding))),
            reason: column(nameOf('reason', finding)),
          },
  );
  return { frame, flags };
}

function anyOf(flags: readonly { readonly fails: Expression }[]): Expression {
  return flags.length === 0 ? literal(false) : call('or', false, ...flags.map(({ fails }) => fails));
}

/** How many rows fail at least one of the findings. */
export async function countFailing(view: View, findings: readonly RowFinding[]): Promise<number> {
  if (findings.length <= 1) return findings[0]?.failed ?? 0;
  const { frame, flags } = flagFailures(view.frame, findings, () => literal(''));
  const [count] = await frame.summarise([countWhere(anyOf(flags))]);
  return Number(count);
}

/** What the findings do to each of the view's `rows`. */
export async function fatesUnder(view: View, rows: number, findings: readonly RowFinding[]): Promise<Fates> {
  const fates = new Uint8Array(rows);
  if (findings.length === 0) return fates;
  const { frame, flags } = flagFailures(view.rows, findings, () => literal(''));
  const quarantines = anyOf(flags.filter(({ finding }) => finding.task.policy.action === 'quarantine'));
  const values: Named<Expression>[] = [
    ['row', rowNumber],
    ['quarantined', quarantines],
  ];
  for await (const batch of selectWhere(numbered(frame), anyOf(flags), values).batches()) {
    const quarantined = vectorNamed(batch, 'quarantined');
    for (const [index, row] of cellsOf(vectorNamed(batch, 'row')).entries())
      fates[Number(row)] = quarantined.get(index) ? QUARANTINED : DROPPED;
  }
  return fates;
}

/** The rows that fail none of the findings, with the view's working columns still there. */
export function withoutFailing(view: View, findings: readonly RowFinding[]): Frame {
  if (findings.length === 0) return view.frame;
  const { frame, flags } = flagFailures(view.frame, findings, () => literal(''));
  return frame.filter(call('not', anyOf(flags)));
}

/** The quarantined rows as they came, with the reason of each of `findings` that they fail. */
export function rejectedRows(view: View, findings: readonly RowFinding[], context: RunContext): Frame {
  const { frame, flags } = flagFailures(view.rows, findings, (finding) => reasonOf(finding, context));
  const parts = flags.map(({ finding: { columns, task }, fails, reason }) => {
    const label = columns.length === 0 ? '' : `${task.path ?? columns.join(', ')}: `;
    return call('if', fails, call('concat', SEPARATOR + label, reason, ` (${task.check})`), '');
  });
  const errors = call('substring', call('concat', '', ...parts), SEPARATOR.length, 2 ** 30);
  const quarantined = flags.filter(({ finding }) => finding.task.policy.action === 'quarantine');
  const columns = [...new Map([...view.originals, [ERRORS, errors]])];
  return selectWhere(frame, anyOf(quarantined), columns, quarantined.length === 0 ? 0 : Infinity);
}
