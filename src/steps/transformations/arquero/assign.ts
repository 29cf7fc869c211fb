import { runError } from '../../../errors.js';
import { column } from '../../../frame/expression/tree.js';
import { type Frame, position, scratchName } from '../../../frame/frame.js';
import { counted } from '../../../messages.js';
import { toList } from '../../../yaml/option.js';
import { tablesOption, withOtherTables } from './other-tables.js';
import { declareVerb } from './verb.js';

export const assign = declareVerb({
  id: 'assign',
  summary: 'Adds or replaces columns with those of other tables, row by row.',
  parameters: ['...tables'],
  options: { tables: tablesOption },
  advice: { '*': 'in place of pandas\' "assign": {id: derive, values: {new: "d => d.a + 1"}}' },
  example: { tables: ['visits'] },
  prepare: ({ tables }) =>
    withOtherTables(
      toList(tables),
      (frame, context) =>
        toList(tables).reduce((wider, key) => withColumnsOf(wider, context.table(key)), frame),
      async (frame, context) => {
        for (const key of toList(tables)) {
          const [ours, theirs] = [await frame.count(), await context.table(key).count()];
          if (ours === theirs) continue;
          throw runError(
            `table "${frame.key}" has ${counted(ours, 'row')}, but "${key}" has ${counted(theirs, 'row')}`,
            {
              mention: key,
              hint: 'to match rows by a key, use lookup or join_left',
            },
          );
        }
      },
    ),
});

function withColumnsOf(frame: Frame, other: Frame): Frame {
  const added = other.names.map((name) => [scratchName(name), column(name)] as const);
  return frame
    .join(other, { type: 'left', on: [[position, position]] }, added)
    .derive(other.names.map((name) => [name, column(scratchName(name))]))
    .drop(other.names.map(scratchName));
}
