import { cast, column, columnsOf, type Expression, literal } from '../../../frame/expression/tree.js';
import { type ColumnType, commonType } from '../../../frame/expression/types.js';
import { type Frame, position, scratchName } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { list, optional, required, text } from '../../../yaml/option.js';
import { selection, selectsNothing } from '../../selection.js';
import { eachTableWithRows } from '../transformation.js';
import { expressionOf, nameOf, parseValueList } from './values.js';
import { declareVerb } from './verb.js';

const ROW = scratchName('row');
const ORDER = scratchName('order');

export const fold = declareVerb({
  id: 'fold',
  summary: 'Turns columns into rows of a key and a value.',
  parameters: ['values', 'options'],
  options: {
    values: required(selection, 'The columns to fold, or {name: expression}.'),
    as: optional(
      list(text, { minItems: 1, maxItems: 2 }),
      'The names of the new columns. By default [key, value].',
    ),
  },
  example: { values: ['admitted', 'discharged'], as: ['event', 'day'] },
  prepare({ values: given, as: [keyName = 'key', valueName = 'value'] = [] }) {
    const valuesOf = parseValueList(given);
    const apply = (frame: Frame): Frame => {
      const values = valuesOf(frame);
      const type = typeOfAll(frame, values);
      const kept = frame.names.filter((name) => !values.map(nameOf).includes(name));
      const [first, ...others] = values.map(([name, value], order) =>
        frame.select([
          ...kept,
          [keyName, literal(name)],
          [valueName, type ? value : cast(value, 'string')],
          [ROW, position],
          [ORDER, literal(order)],
        ]),
      );
      if (!first) throw selectsNothing('values', frame);
      return first
        .concat(others)
        .sort([{ by: column(ROW) }, { by: column(ORDER) }])
        .drop([ROW, ORDER])
        .forgetSort();
    };
    return eachTableWithRows(async (frame, { log }) => {
      if (typeOfAll(frame, valuesOf(frame))) return apply(frame);
      log.warn({
        message: `fold makes "${valueName}" text, because its columns have no type in common`,
        hint: 'fold columns of one kind, or convert them with astype first',
      });
      return apply(frame);
    }, apply);
  },
});

function typeOfAll(frame: Frame, values: readonly Named<Expression>[]): ColumnType | undefined {
  frame.require(columnsOf(values.map(expressionOf)));
  const types = values.map(([, value]) => frame.typeOf(value));
  return types
    .filter((type) => type !== 'unknown')
    .reduce<ColumnType | undefined>((shared, type) => shared && commonType(shared, type), 'empty');
}
