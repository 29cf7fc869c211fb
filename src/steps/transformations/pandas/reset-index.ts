import { flag, optional } from '../../../yaml/option.js';
import { columnNames } from '../../column-names.js';
import { declareTransformation, eachTable } from '../transformation.js';
import { inplace } from './options.js';

export const resetIndex = declareTransformation({
  id: 'reset_index',
  summary: 'Changes nothing: there is no hidden index.',
  options: {
    drop: optional(flag, 'No effect. To remove a column, use a drop step.'),
    level: optional(columnNames, 'No effect.'),
    inplace,
  },
  example: { drop: true },
  prepare: () => eachTable((frame) => frame),
});
