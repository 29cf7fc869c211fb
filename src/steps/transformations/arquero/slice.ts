import { call, type Operand, summary } from '../../../frame/expression/tree.js';
import { integer, optional } from '../../../yaml/option.js';
import { eachTable } from '../transformation.js';
import { declareVerb } from './verb.js';

export const slice = declareVerb({
  id: 'slice',
  summary: 'Keeps a run of rows, from each group.',
  parameters: ['start', 'end'],
  options: {
    start: optional(integer(), 'The first row, from 0. A negative number counts from the end.'),
    end: optional(integer(), 'The row after the last, likewise. By default there is no end.'),
  },
  example: { start: 0, end: 2 },
  prepare: ({ start = 0, end = Number.MAX_SAFE_INTEGER }) =>
    eachTable((frame) => {
      if (frame.groups.length === 0 && start >= 0 && end >= 0)
        return frame.slice(start, Math.max(0, end - start));
      const number = summary('row_number');
      const fromStart = (index: number): Operand =>
        index < 0 ? call('add', summary('count'), index) : index;
      return frame.filter(
        call('and', call('greater', number, fromStart(start)), call('less_or_equal', number, fromStart(end))),
      );
    }),
});
