import { warn } from '../../../frame/expression/warnings.js';
import { quoted } from '../../../messages.js';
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
  prepare({ drop, level }) {
    const levels = toList(level);
    const stays = (name: string, position: number, { length }: readonly string[]) =>
      level !== undefined && ![name, position, position - length].some((one) => levels.includes(one));
    return eachTable((frame) => {
      const index = frame.index.filter(stays);
      const reset = frame.index.filter((name) => !index.includes(name));
      if (drop && reset.length > 0) {
        warn({
          message: `the index, ${quoted(reset)}, stays as data here, so unlike in pandas reset_index does not drop it`,
          hint: 'use a drop step, or write "id: pandas.reset_index"',
        });
      }
      return frame.withIndex(index);
    });
  },
});
