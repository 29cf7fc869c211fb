import { configurationError } from '../../../errors.js';
import { summary } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import { optional, text } from '../../../yaml/option.js';
import { eachTable, eachTableWithRows } from '../transformation.js';
import { expressionsByName, parseEach, parseValue } from './values.js';
import { declareVerb } from './verb.js';

export const rollup = declareVerb({
  id: 'rollup',
  summary: 'Gives one row for each group: its keys, then aggregates.',
  parameters: ['values'],
  options: { values: optional(expressionsByName, 'An aggregate expression for each column.') },
  example: { values: { total: 'd => op.sum(d.cost)' } },
  prepare(options) {
    const values = parseEach(options.values ?? {}, parseValue);
    return eachTable((frame) => {
      if (values.length + frame.groups.length === 0)
        throw configurationError('rollup has nothing to give', {
          hint: 'add "values", or a groupby step before it',
        });
      return frame.aggregate(values);
    });
  },
});

export const count = declareVerb({
  id: 'count',
  summary: 'Counts the rows of each group.',
  parameters: ['options'],
  options: { as: optional(text, 'The name of the new column. By default `count`.') },
  example: { as: 'visits' },
  prepare({ as }) {
    const countRows = (frame: Frame) => frame.aggregate([[as ?? 'count', summary('count')]]);
    return eachTableWithRows(async (frame, { log }) => {
      // dvc-stage takes the same words for pandas' method.
      if (as === undefined && frame.groups.length === 0)
        log.info(
          `count gives the number of rows in "${frame.key}": for the values in each column, write "id: pandas.count"`,
        );
      return countRows(frame);
    }, countRows);
  },
});
