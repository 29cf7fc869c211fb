import { eachTable } from '../transformation.js';
import { declareVerb } from './verb.js';

export const reify = declareVerb({
  id: 'reify',
  summary: 'Changes nothing: the rows are always as the last step left them.',
  parameters: [],
  options: {},
  example: {},
  prepare: () => eachTable((frame) => frame),
});
