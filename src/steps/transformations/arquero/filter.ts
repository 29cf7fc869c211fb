import { truthy } from '../../../frame/expression/syntax/operators.js';
import { parseExpression } from '../../../frame/expression/syntax/parse.js';
import { required, text } from '../../../yaml/option.js';
import { eachTable } from '../transformation.js';
import { declareVerb } from './verb.js';

const COLUMNS_HINT = 'choose columns with {id: select, columns: [a, {matches: "^b"}]}';

export const filter = declareVerb({
  id: 'filter',
  summary: 'Keeps the rows where an expression is true.',
  parameters: ['criteria'],
  options: { criteria: required(text, 'The expression. A row where it is missing is dropped.') },
  advice: { items: COLUMNS_HINT, like: COLUMNS_HINT, regex: COLUMNS_HINT },
  example: { criteria: 'd => d.age >= 18' },
  prepare({ criteria }) {
    const predicate = truthy(parseExpression(criteria));
    return eachTable((frame) => frame.filter(predicate));
  },
});
