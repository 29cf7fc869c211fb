import { configurationError } from '../../../errors.js';
import type { Frame } from '../../../frame/frame.js';
import { anything, mapping, oneOf, optional } from '../../../yaml/option.js';
import { columnName } from '../../column-names.js';
import { atOption } from '../at-option.js';
import { declareTransformation, eachTable } from '../transformation.js';
import { inSomeTable } from './named-columns.js';
import { axis, copy, inplace, isColumnAxis, noRowLabels } from './options.js';

export const rename = declareTransformation({
  id: 'rename',
  summary: 'Renames columns.',
  options: {
    columns: optional(mapping(columnName), 'Old names, each with its new name.'),
    mapper: optional(mapping(columnName), 'The same as "columns", with "axis: columns".'),
    axis: optional(axis, 'With "mapper": 1 or columns.'),
    errors: optional(
      oneOf('raise', 'ignore'),
      'raise: each old name must be in every selected table. ignore: it may be in none. By default, in at least one.',
    ),
    index: optional(anything, 'Refused: rows have no labels.'),
    copy,
    inplace,
  },
  example: { columns: { cost: 'cost_gbp' } },
  prepare({ columns, mapper, axis, errors, index }) {
    if (index !== undefined)
      throw noRowLabels('index', 'to change the values of a column, use a replace step');
    if (mapper && !isColumnAxis(axis))
      throw noRowLabels('mapper', 'to rename columns, write "columns" instead');
    const given = columns ?? mapper;
    if (!given || (columns && mapper)) {
      throw configurationError('rename needs either "columns" or "mapper"', {
        hint: 'write "columns: {old: new}"',
      });
    }
    const option = columns ? 'columns' : 'mapper';
    const step = eachTable((frame) => {
      const pairs = Object.entries(given)
        .map(([key, newName]) => [nameIn(frame, key), String(newName)] as const)
        .filter(([name]) => errors === 'raise' || frame.has(name));
      return atOption([option], () => frame.rename(new Map(pairs)));
    });
    if (errors !== undefined) return step;
    return inSomeTable({ [option]: Object.keys(given) }, step, (frame, key) => frame.has(nameIn(frame, key)));
  },
});

/** In pandas the key 0.0 finds the column 0. */
function nameIn(frame: Frame, key: string): string {
  return frame.has(key) ? key : key.replace(/^(\d+)\.0+$/, '$1');
}
