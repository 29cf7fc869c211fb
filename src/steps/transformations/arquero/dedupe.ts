import { optional, toList } from '../../../yaml/option.js';
import { selection, selectsNothing } from '../../selection.js';
import { eachTable } from '../transformation.js';
import { expressionOf, parseValueList } from './values.js';
import { declareVerb } from './verb.js';

export const dedupe = declareVerb({
  id: 'dedupe',
  summary: 'Keeps the first of the rows that agree.',
  parameters: ['...keys'],
  options: { keys: optional(selection, 'Columns, or {name: expression}. By default all columns.') },
  example: { keys: ['ward'] },
  prepare({ keys: given = [] }) {
    const keysOf = parseValueList(toList(given).length > 0 ? given : { all: true });
    return eachTable((frame) => {
      const keys = keysOf(frame).map(expressionOf);
      if (keys.length === 0) throw selectsNothing('keys', frame);
      return frame.distinct(keys).groupBy([]);
    });
  },
});
