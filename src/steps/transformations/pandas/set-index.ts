import { runError } from '../../../errors.js';
import { call, column, over, summary } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import { quoted } from '../../../messages.js';
import { flag, oneOf, optional, required } from '../../../yaml/option.js';
import { columnNames, toNames } from '../../column-names.js';
import type { RunContext } from '../../step.js';
import { atOption } from '../at-option.js';
import { markAsRead } from '../mark-as-read.js';
import { offendingRows } from '../offending-rows.js';
import { declareTransformation, eachTableWithRows } from '../transformation.js';
import { inplace } from './options.js';

export const setIndex = declareTransformation({
  id: 'set_index',
  summary: 'Moves columns to the front. There is no hidden index.',
  options: {
    keys: required(columnNames, 'The columns to move.'),
    verify_integrity: optional(flag, 'Fail if two rows agree on these columns.'),
    drop: optional(flag, 'No effect: each column is there once.'),
    append: optional(oneOf(false), 'Only false: list all the keys in one step.'),
    inplace,
  },
  example: { keys: 'admitted' },
  prepare({ keys, verify_integrity }) {
    const names = toNames(keys);
    const moved = (frame: Frame): Frame =>
      frame.select([...new Set([...names, ...frame.names])]).withIndex(names);
    return eachTableWithRows(
      async (frame, context) => {
        const result = atOption(['keys'], () => moved(frame));
        if (verify_integrity) await rejectRepeats(frame, names, context);
        return result;
      },
      (frame) => atOption(['keys'], () => moved(markAsRead(frame, names))),
    );
  },
});

async function rejectRepeats(frame: Frame, names: readonly string[], context: RunContext): Promise<void> {
  const [first] = names;
  const repeats = call('greater', over(names.map(column), summary('row_number')), 1);
  const rows = first === undefined ? undefined : await offendingRows(frame, repeats, first, context);
  if (rows === undefined) return;
  throw runError(`table "${frame.key}" repeats an earlier ${quoted(names)} in ${rows}`, {
    hint: 'remove the repeats with a drop_duplicates step',
    at: ['verify_integrity'],
  });
}
