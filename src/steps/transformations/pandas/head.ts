import { integer, optional } from '../../../yaml/option.js';
import { declareTransformation, eachTableWithRows } from '../transformation.js';
import { ignoringGroups } from './ignoring-groups.js';

export const head = declareTransformation({
  id: 'head',
  summary: 'Keeps the first rows.',
  options: {
    n: optional(integer(), 'How many: 5 by default. A negative number keeps all but so many last rows.'),
  },
  example: { n: 2 },
  prepare: ({ n = 5 }) =>
    ignoringGroups(
      'head',
      `{id: slice, start: 0, end: ${n}}`,
      eachTableWithRows(
        async (frame) => frame.slice(0, n >= 0 ? n : Math.max(0, (await frame.count()) + n)),
        (frame) => frame,
      ),
    ),
});
