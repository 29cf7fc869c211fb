import { configurationError, runError } from '../../../errors.js';
import { hasOwnOrder } from '../../../frame/expression/categories.js';
import {
  call,
  column,
  type Expression,
  firstOf,
  literal,
  strictCast,
} from '../../../frame/expression/tree.js';
import { warn } from '../../../frame/expression/warnings.js';
import type { Named } from '../../../frame/lowering.js';
import { either, nothing, number, oneOf, optional } from '../../../yaml/option.js';
import {
  type Categories,
  checkEncodable,
  checkOneForEachColumn,
  encoderKwds,
  learnCategories,
  learnsCategories,
  outputType,
  unknownCategories,
  withCodes,
} from './categories.js';
import { declareClass } from './transformer-class.js';

export const ordinalEncoder = declareClass({
  name: 'OrdinalEncoder',
  kwds: {
    ...encoderKwds,
    handle_unknown: optional(
      oneOf('error', 'use_encoded_value'),
      'What a category that the fit did not see does. By default error.',
    ),
    unknown_value: optional(
      either(number(), nothing),
      'With use_encoded_value: the code of such a category. .nan is a missing value.',
    ),
    encoded_missing_value: optional(
      either(number(), nothing),
      'The code of a missing value. By default it stays missing.',
    ),
  },
  learns: learnsCategories,
  create(
    { categories, dtype, handle_unknown = 'error', unknown_value = null, encoded_missing_value = null },
    columns,
  ) {
    checkOneForEachColumn('categories', categories, columns);
    if ((handle_unknown === 'error') !== (unknown_value === null)) {
      throw configurationError('"unknown_value" and "handle_unknown: use_encoded_value" need each other', {
        hint: 'write both, such as with "unknown_value: -1", or neither',
      });
    }
    const type = outputType(dtype, ['float', 'integer']);
    const ofUnknown = strictCast(literal(unknown_value), type);
    const ofMissing = strictCast(literal(encoded_missing_value), type);
    return {
      trace(frame) {
        checkEncodable(frame, columns);
        return columns.map((name) => [name, call('coalesce', ofUnknown, ofMissing)]);
      },
      async fit(frame) {
        const learnt = await learnCategories(frame, columns, categories);
        for (const own of learnt) {
          if (!Array.isArray(categories) && hasOwnOrder(frame.field(own.column))) warnOfOrder(own.column);
          rejectTakenCode(own, 'unknown_value', unknown_value);
          if (own.categories.includes(null))
            rejectTakenCode(own, 'encoded_missing_value', encoded_missing_value);
        }
        return learnt;
      },
      async transform(input, learnt, context) {
        let frame = input;
        const values: Named<Expression>[] = [];
        for (const own of learnt) {
          const coded = withCodes(frame, own);
          frame = coded.frame;
          const message =
            handle_unknown === 'error'
              ? await unknownCategories(frame, coded.code, own.column, context)
              : undefined;
          if (message) {
            throw runError(message, {
              hint: 'add "handle_unknown: use_encoded_value" and "unknown_value: -1" to the "kwds"',
            });
          }
          const cases = [
            [call('is_missing', coded.code), ofUnknown],
            [call('is_missing', column(own.column)), ofMissing],
          ] as const;
          values.push([own.column, firstOf(cases, coded.code)]);
        }
        return { frame, values };
      },
    };
  },
});

function warnOfOrder(column: string): void {
  warn({
    message: `column "${column}" is an ordered categorical, but its codes follow the order of its values, as in scikit-learn`,
    hint: 'list its categories in their order, in "categories"',
  });
}

function rejectTakenCode({ column, categories }: Categories, option: string, code: number | null): void {
  if (code === null || (categories[code] ?? null) === null) return;
  throw runError(`"${option}" is ${code}, which is the code of a category of column "${column}"`, {
    hint: 'choose a code that no category has, such as -1',
    mention: option,
  });
}
