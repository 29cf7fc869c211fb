import { flag, optional, toList } from '../../../yaml/option.js';
import { columnNames } from '../../column-names.js';
import { declareTransformation, eachTable } from '../transformation.js';
import { inplace } from './options.js';

export const resetIndex = declareTransformation({
  id: 'reset_index',
  summary: 'Changes no values: there is no hidden index. An unnamed "index" of a schema no longer applies.',
  options: {
    drop: optional(flag, 'No effect. To remove a column, use a drop step.'),
    level: optional(columnNames, 'The levels to reset, by name or position. By default all.'),
    inplace,
  },
  example: { drop: true },
  prepare({ level }) {
    const levels = toList(level);
    const stays = (name: string, position: number, { length }: readonly string[]) =>
      level !== undefined && ![name, position, position - length].some((one) => levels.includes(one));
    return eachTable((frame) => frame.withIndex(frame.index.filter(stays)));
  },
});
