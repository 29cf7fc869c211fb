import { holdsNoValue } from '../../../frame/expression/convert.js';
import { declareCheck } from '../declare-check.js';
import { eachColumn } from '../subject.js';

export const notNull = declareCheck({
  id: 'not_null',
  summary: 'No value is missing.',
  dimension: 'completeness',
  columns: 'optional',
  options: {},
  example: { column: 'id' },
  prepare: () => eachColumn(({ field }) => ({ fails: holdsNoValue(field), reason: 'is missing' })),
});
