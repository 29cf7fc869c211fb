import { integer, optional } from '../../../yaml/option.js';
import { declareTransformation, eachTableWithRows } from '../transformation.js';
import { ignoringGroups } from './ignoring-groups.js';

export const tail = declareTransformation({
  id: 'tail',
  summary: 'Keeps the last rows.',
  options: {
    n: optional(integer(), 'How many: 5 by default. A negative number keeps all but so many first rows.'),
  },
  example: { n: 2 },
  prepare: ({ n = 5 }) =>
    ignoringGroups(
      'tail',
      `{id: slice, start: ${-n}}`,
      eachTableWithRows(
        async (frame) => frame.slice(n < 0 ? -n : Math.max(0, (await frame.count()) - n), Infinity),
        (frame) => frame,
      ),
    ),
});
