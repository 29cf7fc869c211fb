import { runError } from '../../../errors.js';
import { MAX_COLUMNS } from '../../../formats/limits.js';
import { call, cast, type Expression, isTrue } from '../../../frame/expression/tree.js';
import { inZoneOf } from '../../../frame/expression/zoned.js';
import type { Frame } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { counted } from '../../../messages.js';
import { type DataValue, either, flag, list, oneOf, optional, scalar } from '../../../yaml/option.js';
import { pythonFloat } from '../../../yaml/python-float.js';
import { cellFor } from '../scalar-cells.js';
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

export const oneHotEncoder = declareClass({
  name: 'OneHotEncoder',
  kwds: {
    ...encoderKwds,
    drop: optional(
      either(oneOf('first', 'if_binary', null), list(scalar)),
      'The category that gets no column: the first, the first of two, or one for each column.',
    ),
    handle_unknown: optional(
      oneOf('error', 'ignore', 'warn', 'infrequent_if_exist'),
      'Unless this is error, the default, a category that the fit did not see is 0 in every column.',
    ),
    sparse_output: optional(flag, 'No effect.'),
    sparse: optional(flag, 'No effect.'),
  },
  learns: learnsCategories,
  create({ categories, dtype, drop = null, handle_unknown = 'error' }, columns) {
    checkOneForEachColumn('categories', categories, columns);
    checkOneForEachColumn('drop', drop, columns);
    const type = outputType(dtype, ['float', 'integer', 'boolean']);
    function droppedFrom(frame: Frame, learnt: Categories, index: number): number | undefined {
      if (drop === 'first' || (drop === 'if_binary' && learnt.categories.length === 2)) return 0;
      if (drop === null || drop === 'if_binary') return undefined;
      return indexOfCategory(inZoneOf(frame.field(learnt.column), drop[index] ?? null), learnt);
    }
    return {
      trace(frame) {
        checkEncodable(frame, columns);
        return undefined;
      },
      async fit(frame) {
        const learnt = await learnCategories(frame, columns, categories);
        learnt.forEach(rejectTooMany);
        for (const [index, own] of learnt.entries()) droppedFrom(frame, own, index);
        return learnt;
      },
      async transform(input, learnt, context) {
        let frame = input;
        const values: Named<Expression>[][] = [];
        const namedAfter = new Map<string, string>();
        for (const [index, own] of learnt.entries()) {
          const coded = withCodes(frame, own);
          frame = coded.frame;
          const isChecked = handle_unknown === 'error' || handle_unknown === 'warn';
          const message = isChecked
            ? await unknownCategories(frame, coded.code, own.column, context)
            : undefined;
          if (message && handle_unknown === 'error') {
            throw runError(message, {
              hint: 'to give such rows 0 in every column, add "handle_unknown: ignore" to the "kwds"',
            });
          }
          if (message) context.log.warn({ message });
          const dropped = droppedFrom(frame, own, index);
          const holds = (code: number): Expression => cast(isTrue(call('equal', coded.code, code)), type);
          const names = featureNames(own);
          for (const name of names) namedAfter.set(name, own.column);
          values.push(names.flatMap((name, code) => (code === dropped ? [] : [[name, holds(code)]])));
        }
        return { frame, values: values.flat(), namedAfter };
      },
    };
  },
});

function indexOfCategory(category: DataValue, { column, type, categories }: Categories): number {
  const wanted = cellFor(category, type);
  const index = categories.findIndex((candidate) => cellFor(candidate, type) === wanted);
  if (index >= 0) return index;
  throw runError(
    `cannot drop the category ${JSON.stringify(category)}, because column "${column}" does not have it`,
    {
      hint: 'name one that it has in "drop", or write "drop: first"',
    },
  );
}

function rejectTooMany({ column, categories }: Categories): void {
  if (categories.length <= MAX_COLUMNS) return;
  throw runError(
    `column "${column}" has ${counted(categories.length, 'category', 'categories')}, but a table has at most ${counted(MAX_COLUMNS, 'column')}`,
    { hint: 'use an OrdinalEncoder, or group its values first', mention: column },
  );
}

/** Categories are spelt as Python prints them. pandas holds integers with missing values as floats, so 1 is then `1.0`. */
function featureNames({ column, type, categories }: Categories): string[] {
  const areFloats = type === 'float' || categories.includes(null);
  return categories.map((category) => {
    if (typeof category === 'boolean') return `${column}_${category ? 'True' : 'False'}`;
    return `${column}_${typeof category === 'number' && areFloats ? pythonFloat(category) : (category ?? 'nan')}`;
  });
}
