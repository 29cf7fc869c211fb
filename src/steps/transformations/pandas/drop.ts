import { configurationError } from '../../../errors.js';
import { anything, oneOf, optional } from '../../../yaml/option.js';
import { columnList, parseColumnList } from '../../column-list.js';
import { atOption } from '../at-option.js';
import { declareTransformation, eachTable } from '../transformation.js';
import { axis, inplace, isColumnAxis, noRowLabels } from './options.js';

const TO_DROP_ROWS = 'to drop rows, use a filter or slice step';

export const drop = declareTransformation({
  id: 'drop',
  summary: 'Removes columns.',
  options: {
    columns: optional(columnList, 'The columns to remove: names or selectors.'),
    labels: optional(columnList, 'The same as "columns", with "axis: columns".'),
    axis: optional(axis, 'With "labels": 1 or columns.'),
    errors: optional(oneOf('raise', 'ignore'), 'With ignore, a column that is not there is no error.'),
    index: optional(anything, 'Refused: rows have no labels.'),
    inplace,
  },
  example: { columns: ['postcode'] },
  prepare({ columns, labels, axis, errors, index }) {
    if (index !== undefined) throw noRowLabels('index', TO_DROP_ROWS);
    if (labels !== undefined && !isColumnAxis(axis)) {
      throw noRowLabels('labels', `to drop columns, write "columns" instead; ${TO_DROP_ROWS}`);
    }
    if ((columns === undefined) === (labels === undefined)) {
      throw configurationError('drop needs either "columns" or "labels"', {
        hint: 'write "columns: [a, b]"',
      });
    }
    const at = [columns === undefined ? 'labels' : 'columns'];
    const list = atOption(at, () =>
      parseColumnList(columns ?? labels ?? [], { mayFindNothing: errors === 'ignore' }),
    );
    return eachTable((frame) =>
      atOption(at, () => frame.drop(list.of(frame).filter((name) => errors !== 'ignore' || frame.has(name)))),
    );
  },
});
