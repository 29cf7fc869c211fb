// What the two encoders share: learning a column's categories, and finding each row's.

import { configurationError, runError } from '../../../errors.js';
import { dtypeNamed } from '../../../formats/typing/dtype.js';
import { castCell, scalarOf } from '../../../frame/expression/cast.js';
import { withoutOrder } from '../../../frame/expression/categories.js';
import { isLong } from '../../../frame/expression/decimal.js';
import { typedColumn } from '../../../frame/expression/resolve.js';
import { call, cast, column, type Expression, literal } from '../../../frame/expression/tree.js';
import { unparsedError, wrongType } from '../../../frame/expression/type-errors.js';
import {
  type Cell,
  type ColumnType,
  commonType,
  type Field,
  isDecimal,
  isNested,
  plainType,
  typeName,
} from '../../../frame/expression/types.js';
import { inZoneOf } from '../../../frame/expression/zoned.js';
import { type Frame, position, scratchName } from '../../../frame/frame.js';
import { columnOf, tableOf, vectorNamed } from '../../../frame/table/table.js';
import { cellsOf } from '../../../frame/table/vector.js';
import { counted } from '../../../messages.js';
import {
  type DataValue,
  either,
  list,
  oneOf,
  optional,
  scalar,
  text,
  type ValuesOf,
} from '../../../yaml/option.js';
import { plainOf } from '../../../yaml/written-value.js';
import type { RunContext } from '../../step.js';
import { offendingRows } from '../offending-rows.js';
import { cellFor, scalarFor } from '../scalar-cells.js';
import type { LearntOf } from './transformer-class.js';

const TYPES = ['string', 'integer', 'float', 'boolean', 'date', 'datetime', 'instant', 'empty'] as const;

export const encoderKwds = {
  categories: optional(
    either(oneOf('auto'), list(list(scalar))),
    'A list of categories for each column, in their order. By default the sorted values that the fit sees.',
  ),
  dtype: optional(text, 'The type of the new columns: float, the default, or int.'),
};

/** null is the category of missing values. */
export const learnsCategories = { type: oneOf(...TYPES), categories: list(scalar) };

export type Categories = LearntOf<typeof learnsCategories>;

type Given = ValuesOf<typeof encoderKwds>['categories'];

export function checkOneForEachColumn(option: string, given: unknown, columns: readonly string[]): void {
  if (!Array.isArray(given) || given.length === columns.length) return;
  throw configurationError(
    `"${option}" has ${counted(given.length, 'entry', 'entries')} for ${counted(columns.length, 'column')}`,
    {
      hint: 'give one for each column',
      at: [option],
    },
  );
}

export function outputType(dtype: string | undefined, allowed: readonly ColumnType[]): ColumnType {
  const { type } = dtypeNamed(dtype ?? 'float', ['dtype']);
  if (allowed.includes(type)) return type;
  throw configurationError(`"dtype" must be ${allowed.join(' or ')}, not ${dtype}`, { at: ['dtype'] });
}

/** A column of numbers with a few unparsed values is more likely bad data than categories. */
export function checkEncodable(frame: Frame, columns: readonly string[]): void {
  for (const field of frame.require(columns)) {
    const error = isNested(field.type) ? wrongType(typedColumn(field), 'string') : unparsedError(field);
    if (error) throw error;
  }
}

export async function learnCategories(
  frame: Frame,
  columns: readonly string[],
  given: Given,
): Promise<Categories[]> {
  const learnt: Categories[] = [];
  for (const [index, field] of frame.require(columns).entries()) {
    const listed =
      typeof given === 'object' ? given[index]?.map((value) => inZoneOf(field, value)) : undefined;
    const type =
      listed && (await isFloatInPandas(frame, field, listed)) ? 'float' : typeOfCategories(field, listed);
    const cells = listed ? cellsFor(listed, field.name, type) : await distinctValues(frame, field.name);
    // A saved fit has decimals as floats, or as text if one is too long.
    const saved = isDecimal(field.type) && cells.some(isLong) ? 'string' : type;
    const categories = cells.map((cell) => scalarOf(castCell(cell, type, saved), saved));
    learnt.push({ column: field.name, type: saved, categories });
  }
  return learnt;
}

function typeOfCategories(field: Field, listed: readonly DataValue[] = []): Categories['type'] {
  const type = listed.reduce<ColumnType>(
    (shared, value) => commonType(shared, literal(scalarFor(value, field.type)).type) ?? shared,
    field.type,
  );
  return TYPES.find((candidate) => candidate === plainType(type)) ?? 'string';
}

/** pandas holds integers with missing values as floats, and scikit-learn names the listed categories after that. */
async function isFloatInPandas(frame: Frame, field: Field, listed: readonly DataValue[]): Promise<boolean> {
  if (field.type !== 'integer' || listed.some((value) => typeof plainOf(value) === 'string')) return false;
  return (await frame.filter(call('is_missing', column(field.name))).count()) > 0;
}

async function distinctValues(frame: Frame, name: string): Promise<Cell[]> {
  const distinct = frame.groupBy([name]).aggregate([]);
  return cellsOf(vectorNamed(await distinct.sort([{ by: withoutOrder(column(name)) }]).collect(), name));
}

function cellsFor(categories: readonly DataValue[], name: string, type: ColumnType): Cell[] {
  const seen = new Set<Cell>();
  for (const value of categories) {
    const cell = cellFor(value, type);
    const fault = cell === undefined ? `is not ${typeName(type)}, as the column is` : 'is listed twice';
    if (cell === undefined || seen.has(cell)) {
      throw configurationError(`the category ${JSON.stringify(value)} of column "${name}" ${fault}`, {
        mention: name,
      });
    }
    seen.add(cell);
  }
  return [...seen];
}

/** Adds a working column with the index of each row's category, from 0. It is missing for a value that has none. */
export function withCodes(
  frame: Frame,
  { column: name, type, categories }: Categories,
): { frame: Frame; code: Expression } {
  const field = frame.field(name);
  // A file in which every code happens to be digits is read as integers.
  const isDigits = type === 'string' && field.type === 'integer';
  const isLongDecimals = type === 'string' && isDecimal(field.type);
  if (!isDigits && !isLongDecimals && commonType(type, field.type) === undefined) {
    throw (
      unparsedError(field, type) ??
      runError(
        `column "${name}" was ${typeName(type)} in the fit, but is ${typeName(field.type)} in table "${frame.key}"`,
        {
          hint: 'give it one type in both, with "dtype" in "load"',
          mention: name,
        },
      )
    );
  }
  const code = scratchName(`code ${frame.names.length}`);
  const known = frame.from(tableOf([columnOf({ name, type }, cellsFor(categories, name, type))]));
  const key = isDigits ? call('concat', column(name)) : column(name);
  const theirKey = isLongDecimals ? cast(column(name), field.type) : column(name);
  return {
    frame: frame.join(known, { type: 'left', on: [[key, theirKey]], missingMatches: true }, [
      [code, position],
    ]),
    code: column(code),
  };
}

/** Says which rows have no code, if any has none. */
export async function unknownCategories(
  frame: Frame,
  code: Expression,
  name: string,
  context: RunContext,
): Promise<string | undefined> {
  const rows = await offendingRows(frame, call('is_missing', code), name, context);
  return (
    rows && `column "${name}" of table "${frame.key}" has a category that the fit does not know in ${rows}`
  );
}
