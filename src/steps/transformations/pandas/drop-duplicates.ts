import { call, column, over, summary } from '../../../frame/expression/tree.js';
import { oneOf, optional } from '../../../yaml/option.js';
import { columnList, parseColumnList } from '../../column-list.js';
import { atOption } from '../at-option.js';
import { declareTransformation, eachTable } from '../transformation.js';
import { ignore_index, ignoringIndex, inplace } from './options.js';

export const dropDuplicates = declareTransformation({
  id: 'drop_duplicates',
  summary: 'Removes rows that repeat another.',
  options: {
    subset: optional(columnList, 'The columns on which rows must agree. By default all.'),
    keep: optional(
      oneOf('first', 'last', false),
      'Which of the equal rows stays: the first (default), the last or none.',
    ),
    ignore_index,
    inplace,
  },
  example: { subset: ['ward'], keep: 'last' },
  prepare({ subset, keep = 'first', ignore_index }) {
    const list = atOption(['subset'], () => parseColumnList(subset ?? []));
    return eachTable((frame) => {
      const keys = (subset === undefined ? frame.names : atOption(['subset'], () => list.of(frame))).map(
        column,
      );
      const isKept = call(
        'equal',
        over(keys, summary('count')),
        keep === 'last' ? over(keys, summary('row_number')) : 1,
      );
      const kept = atOption(['subset'], () =>
        keep === 'first' ? frame.distinct(keys) : frame.filter(isKept),
      );
      return ignoringIndex(kept, ignore_index);
    });
  },
});
