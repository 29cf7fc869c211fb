import { column } from '../../../frame/expression/tree.js';
import { toList } from '../../../yaml/option.js';
import type { Transformation } from '../transformation.js';
import { checkKeyTypes } from './join-keys.js';
import { tablesOption, withOtherTables } from './other-tables.js';
import { declareVerb } from './verb.js';

function setOperation(id: string, type: 'semi' | 'anti', summary: string): Transformation {
  return declareVerb({
    id,
    summary,
    parameters: ['...tables'],
    options: { tables: tablesOption },
    example: { tables: ['visits'] },
    prepare: ({ tables }) =>
      withOtherTables(toList(tables), (frame, context) => {
        const pairs = frame.names.map((name) => [column(name), column(name)] as const);
        return toList(tables)
          .map((key) => context.table(key))
          .reduce(
            (kept, other) =>
              kept.join(other, { type, on: checkKeyTypes(pairs, kept, other), missingMatches: true }),
            frame.groupBy([]),
          )
          .distinct();
      }),
  });
}

export const intersect = setOperation(
  'intersect',
  'semi',
  'Keeps the distinct rows that all the other tables have.',
);
export const except = setOperation('except', 'anti', 'Keeps the distinct rows that no other table has.');
