import { PLACES, roundedTo } from '../../../frame/expression/numpy-rounding.js';
import { typedColumn } from '../../../frame/expression/resolve.js';
import { column, type Expression } from '../../../frame/expression/tree.js';
import { unparsedError, wrongType } from '../../../frame/expression/type-errors.js';
import { type Field, isNumeric } from '../../../frame/expression/types.js';
import { integer, optional } from '../../../yaml/option.js';
import { atOption } from '../at-option.js';
import { declareTransformation, eachTable } from '../transformation.js';
import { byColumn, columnsNamedIn, valueFor } from './by-column.js';
import { inSomeTable } from './named-columns.js';

export const round = declareTransformation({
  id: 'round',
  summary: 'Rounds numbers. A half goes to the even neighbour, as in pandas.',
  options: {
    decimals: optional(
      byColumn(integer(PLACES)),
      'The decimal places, 0 by default: for every column of numbers, or a mapping of columns to places.',
    ),
  },
  example: { decimals: { cost: 1 } },
  prepare({ decimals = 0 }) {
    const named = columnsNamedIn(decimals);
    const step = eachTable((frame) =>
      atOption(['decimals'], () =>
        frame.derive(
          frame.fields.map((field) => [
            field.name,
            rounded(field, valueFor(decimals, field.name), named.length > 0),
          ]),
        ),
      ),
    );
    return inSomeTable({ decimals: named }, step);
  },
});

function rounded(field: Field, places: number | undefined, isNamed: boolean): Expression {
  const value = column(field.name);
  if (places === undefined || field.type === 'empty' || field.type === 'unknown') return value;
  if (isNumeric(field.type)) return roundedTo(value, field.type, places);
  const error = isNamed ? wrongType(typedColumn(field), 'float') : unparsedError(field, 'float');
  if (error) throw error;
  return value;
}
