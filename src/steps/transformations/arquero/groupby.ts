import { required } from '../../../yaml/option.js';
import { selection } from '../../selection.js';
import { eachTable } from '../transformation.js';
import { parseValueList } from './values.js';
import { declareVerb } from './verb.js';

export const groupby = declareVerb({
  id: 'groupby',
  summary: 'Groups the rows, for rollup, count, pivot, slice, sample and aggregates in expressions.',
  parameters: ['...keys'],
  options: { keys: required(selection, 'Columns, or {name: expression}.') },
  example: { keys: ['ward'] },
  prepare(options) {
    const keys = parseValueList(options.keys);
    return eachTable((frame) => frame.groupBy(keys(frame)));
  },
});

export const ungroup = declareVerb({
  id: 'ungroup',
  summary: 'Ends a groupby.',
  parameters: [],
  options: {},
  example: {},
  prepare: () => eachTable((frame) => frame.groupBy([])),
});
