import { configurationError } from '../../../errors.js';
import { anything, oneOf, optional } from '../../../yaml/option.js';
import { columnNames, toNames } from '../../column-names.js';
import { atOption } from '../at-option.js';
import { declareTransformation, eachTable } from '../transformation.js';
import { axis, inplace, isColumnAxis, noRowLabels } from './options.js';

const TO_DROP_ROWS = 'to drop rows, use a filter or slice step';

export const drop = declareTransformation({
  id: 'drop',
  summary: 'Removes columns.',
  options: {
    columns: optional(columnNames, 'The columns to remove.'),
    labels: optional(columnNames, 'The same as "columns", with "axis: columns".'),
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
    const names = toNames(columns ?? labels);
    return eachTable((frame) =>
      atOption([columns === undefined ? 'labels' : 'columns'], () =>
        frame.drop(names.filter((name) => errors !== 'ignore' || frame.has(name))),
      ),
    );
  },
});
