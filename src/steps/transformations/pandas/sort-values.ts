import { configurationError } from '../../../errors.js';
import { inCategoryOrder } from '../../../frame/expression/categories.js';
import { column } from '../../../frame/expression/tree.js';
import { counted } from '../../../messages.js';
import { flag, isList, oneOf, oneOrMany, optional, required } from '../../../yaml/option.js';
import { columnNames, toNames } from '../../column-names.js';
import { atOption } from '../at-option.js';
import { declareTransformation, eachTable } from '../transformation.js';
import { ignore_index, ignoringIndex, inplace, rowAxis } from './options.js';

export const sortValues = declareTransformation({
  id: 'sort_values',
  summary: 'Sorts the rows. Equal rows keep their order.',
  options: {
    by: required(columnNames, 'The columns to sort by.'),
    ascending: optional(oneOrMany(flag), 'false sorts downwards. A list has one value for each column.'),
    na_position: optional(oneOf('first', 'last'), 'Where missing values go. By default last.'),
    kind: optional(
      oneOf('quicksort', 'mergesort', 'heapsort', 'stable'),
      'No effect: the sort is always stable.',
    ),
    axis: rowAxis,
    ignore_index,
    inplace,
  },
  example: { by: ['ward', 'cost'], ascending: [true, false] },
  prepare({ by, ascending = true, na_position, ignore_index }) {
    const names = toNames(by);
    if (isList(ascending) && ascending.length !== names.length) {
      throw configurationError(
        `"ascending" has ${counted(ascending.length, 'value')}, but "by" has ${counted(names.length, 'column')}`,
        { hint: 'give one value for each column, or one for all', at: ['ascending'] },
      );
    }
    const keys = names.map((name, index) => ({
      by: inCategoryOrder(column(name)),
      descending: !(isList(ascending) ? ascending[index] : ascending),
      missingFirst: na_position === 'first',
    }));
    return eachTable((frame) =>
      ignoringIndex(keys.length === 0 ? frame : atOption(['by'], () => frame.sort(keys)), ignore_index),
    );
  },
});
