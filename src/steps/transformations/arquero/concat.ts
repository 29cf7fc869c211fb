import type { Frame } from '../../../frame/frame.js';
import { quoted } from '../../../messages.js';
import { toList } from '../../../yaml/option.js';
import type { Transformation } from '../transformation.js';
import { tablesOption, withOtherTables } from './other-tables.js';
import { declareVerb } from './verb.js';

function stacking(id: string, summary: string, finish: (stacked: Frame) => Frame): Transformation {
  return declareVerb({
    id,
    summary,
    parameters: ['...tables'],
    options: { tables: tablesOption },
    example: { tables: ['visits'] },
    prepare({ tables }) {
      const keys = toList(tables);
      return withOtherTables(
        keys,
        (frame, context) => finish(frame.concat(keys.map((key) => context.table(key)))),
        async (frame, context) => {
          for (const other of keys.map((key) => context.table(key))) {
            const unshared = [...frame.names, ...other.names].filter(
              (name) => !frame.has(name) || !other.has(name),
            );
            if (unshared.length === 0) continue;
            context.log.warn({
              message: `only one of the tables "${frame.key}" and "${other.key}" has ${quoted(unshared)}, so the other's rows are missing there`,
              mention: other.key,
              hint: 'rename or select columns first so that they match, or use combine, which expects this',
            });
          }
        },
      );
    },
  });
}

export const concat = stacking(
  'concat',
  'Adds the rows of other tables, with all their columns.',
  (rows) => rows,
);
export const union = stacking('union', 'Adds the rows of other tables, and drops repeated rows.', (rows) =>
  rows.distinct(),
);
