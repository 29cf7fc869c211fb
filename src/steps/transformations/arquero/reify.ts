import { eachTable } from '../transformation.js';
import { declareVerb } from './verb.js';

export const reify = declareVerb({
  id: 'reify',
  summary:
    'Keeps the rows as they are, and ends a sort: no rows tie in rank after it, and unorder does nothing.',
  parameters: [],
  options: {},
  example: {},
  prepare: () => eachTable((frame) => frame.forgetSort()),
});
