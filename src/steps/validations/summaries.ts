// The values of summaries in users' expressions, which may be patients' values.
import { scalarOf } from '../../frame/expression/cast.js';
import { columnsOf, type Expression, isAggregate, partsOf } from '../../frame/expression/tree.js';
import { type Cell, type ColumnType, isNested } from '../../frame/expression/types.js';
import { writtenAs } from '../../frame/expression/written.js';
import { type Frame, scratchName } from '../../frame/frame.js';
import { ancestryOf } from '../../frame/lineage.js';

const VALUE = scratchName('summary');

export const NO_VALUE = 'missing';

interface WrittenSummary {
  readonly text: string;
  readonly value: Expression;
  readonly type: ColumnType;
}

/** The largest parts of a condition that have one value for a group, as `op.sum(d.a) / 2` has in `op.sum(d.a) / 2 > 1`. */
export function summariesIn(condition: Expression, frame: Frame): WrittenSummary[] {
  const found = new Map<string, WrittenSummary>();
  partsOf(condition, (part) => {
    const text = writtenAs(part)?.text.replace(/\s+/g, ' ');
    const type = text !== undefined && isAggregate(part) ? frame.typeOf(part) : undefined;
    if (text === undefined || type === undefined || type === 'boolean' || isNested(type))
      return 'args' in part && part.kind !== 'summary' ? part.args : [];
    found.set(text, { text, value: part, type });
    return [];
  });
  return [...found.values()];
}

/** The columns whose values the summaries may give away. A count gives away none. */
export function revealedBy(summaries: readonly Expression[], frame: Frame): string[] {
  const sources = summaries.flatMap((value) => ancestryOf(frame.derive([[VALUE, value]]).field(VALUE)));
  return columnsOf(summaries).filter((name) => sources.includes(name));
}

export function summaryText(cell: Cell | undefined, type: ColumnType): string {
  return String(scalarOf(cell ?? null, type) ?? NO_VALUE);
}
