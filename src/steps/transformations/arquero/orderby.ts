import { either, list, object, required, toList } from '../../../yaml/option.js';
import { columnReference } from '../../selection.js';
import { eachTable } from '../transformation.js';
import { parseKey } from './values.js';
import { declareVerb } from './verb.js';

const key = either(
  columnReference,
  object({ desc: required(columnReference, 'A key to sort downwards by.') }),
);

export const orderby = declareVerb({
  id: 'orderby',
  summary: 'Sorts the rows. A missing value is the lowest, and equal rows keep their order.',
  parameters: ['...keys'],
  options: {
    keys: required(
      either(key, list(key, { minItems: 1 })),
      'Columns or expressions; {desc: KEY} sorts downwards.',
    ),
  },
  example: { keys: [{ desc: 'cost' }, 'ward'] },
  prepare({ keys }) {
    const parsed = toList(keys).map((given) =>
      typeof given === 'object'
        ? { by: parseKey(given.desc), descending: true }
        : { by: parseKey(given), missingFirst: true },
    );
    return eachTable((frame) => frame.sort(parsed.map((each) => ({ ...each, by: each.by(frame) }))));
  },
});

export const unorder = declareVerb({
  id: 'unorder',
  summary: 'Puts the rows back in the order that they had before they were sorted.',
  parameters: [],
  options: {},
  example: {},
  prepare: () => eachTable((frame) => frame.unsort()),
});
