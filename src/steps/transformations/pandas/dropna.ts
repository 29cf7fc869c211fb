import { configurationError } from '../../../errors.js';
import {
  call,
  column,
  type Expression,
  isPresent,
  literal,
  summary,
} from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import { integer, oneOf, optional } from '../../../yaml/option.js';
import { columnList, parseColumnList } from '../../column-list.js';
import { atOption } from '../at-option.js';
import { declareTransformation, eachTable, eachTableWithRows } from '../transformation.js';
import { axis, ignore_index, ignoringIndex, inplace, isColumnAxis, noRowLabels } from './options.js';

export const dropna = declareTransformation({
  id: 'dropna',
  summary: 'Removes the rows, or the columns, that have missing values.',
  options: {
    subset: optional(columnList, 'The columns to look at. By default all.'),
    how: optional(
      oneOf('any', 'all'),
      'Remove where any value is missing, which is the default, or only where all are.',
    ),
    thresh: optional(integer({ minimum: 0 }), 'In place of "how": keep what has at least so many values.'),
    axis: optional(axis, 'Remove rows (0, the default) or columns (1).'),
    ignore_index,
    inplace,
  },
  example: { subset: ['age'] },
  prepare({ subset, how, thresh, axis, ignore_index }) {
    if (how !== undefined && thresh !== undefined) {
      throw configurationError('"how" and "thresh" do not go together', {
        hint: 'remove one of them',
        at: ['thresh'],
      });
    }
    const needed = (available: number): number => thresh ?? (how === 'all' ? 1 : available);
    if (isColumnAxis(axis)) {
      if (subset !== undefined)
        throw noRowLabels('subset', 'remove "subset", or "axis" if you mean to drop rows');
      return eachTableWithRows((frame) => withoutSparseColumns(ignoringIndex(frame, ignore_index), needed));
    }
    const list = atOption(['subset'], () => parseColumnList(subset ?? []));
    return eachTable((frame) => {
      const names = subset === undefined ? frame.names : atOption(['subset'], () => list.of(frame));
      const count = total(names.map((name) => isPresent(column(name))));
      const kept = atOption(['subset'], () =>
        frame.filter(call('greater_or_equal', count, needed(names.length))),
      );
      return ignoringIndex(kept, ignore_index);
    });
  },
});

/** Added in halves, so that a wide table does not give a deep expression. */
function total(flags: readonly Expression[]): Expression {
  if (flags.length <= 1) return call('if', flags[0] ?? literal(false), 1, 0);
  const half = flags.length >> 1;
  return call('add', total(flags.slice(0, half)), total(flags.slice(half)));
}

async function withoutSparseColumns(frame: Frame, needed: (available: number) => number): Promise<Frame> {
  const [rows, ...counts] = await frame.summarise([
    summary('count'),
    ...frame.names.map((name) => summary('count_present', column(name))),
  ]);
  return frame.select(frame.names.filter((_, index) => Number(counts[index]) >= needed(Number(rows))));
}
