import { configurationError } from '../../../errors.js';
import { typedColumn } from '../../../frame/expression/resolve.js';
import { parseIsoTime } from '../../../frame/expression/time.js';
import { call, column, type Expression, literal } from '../../../frame/expression/tree.js';
import { unparsedError, wrongType } from '../../../frame/expression/type-errors.js';
import { type Field, isNumeric, isTemporal } from '../../../frame/expression/types.js';
import { inZoneOf } from '../../../frame/expression/zoned.js';
import { type DataValue, isMapping, type Option, optional } from '../../../yaml/option.js';
import { plainOf } from '../../../yaml/written-value.js';
import { atOption } from '../at-option.js';
import { literalFor } from '../scalar-cells.js';
import { declareTransformation, eachTable } from '../transformation.js';
import { type ByColumn, byColumn, columnsNamedIn, valueFor } from './by-column.js';
import { inSomeTable } from './named-columns.js';
import { axis, inplace } from './options.js';

type Bound = DataValue;

/** As `scalar`, so that a long decimal keeps its digits. */
const numberOrText: Option<Bound> = { schema: { type: ['number', 'string', 'null'] } };
const bounds = byColumn(numberOrText);

export const clip = declareTransformation({
  id: 'clip',
  summary: 'Moves numbers or dates that lie outside two bounds to the nearer bound.',
  options: {
    lower: optional(
      bounds,
      'The least value: one for every column of its kind, or a mapping of columns to bounds.',
    ),
    upper: optional(bounds, 'The greatest value, likewise.'),
    axis: optional(axis, 'No effect: a mapping of bounds is always by column.'),
    inplace,
  },
  example: { lower: { cost: 90 }, upper: { cost: 300 } },
  prepare({ lower, upper }) {
    if (lower === undefined && upper === undefined) {
      throw configurationError('clip needs a bound', { hint: 'add "lower", "upper" or both' });
    }
    for (const [option, given] of Object.entries({ lower, upper })) {
      for (const bound of isMapping(given) ? Object.values(given) : [given])
        atOption([option], () => rejectText(bound));
    }
    const step = eachTable((frame) =>
      frame.derive(
        frame.fields.map((field) => {
          const least = atOption(['lower'], () => boundFor(field, lower));
          const most = atOption(['upper'], () => boundFor(field, upper));
          return [field.name, clipped(column(field.name), least, most)];
        }),
      ),
    );
    return inSomeTable({ lower: columnsNamedIn(lower), upper: columnsNamedIn(upper) }, step);
  },
});

function isDate(bound: Bound): boolean {
  return typeof bound === 'string' && parseIsoTime(bound) !== null;
}

function rejectText(bound: unknown): void {
  if (typeof bound !== 'string' || isDate(bound) || literalFor(bound, 'integer')) return;
  throw configurationError(`a bound must be a number or a date, not ${JSON.stringify(bound)}`, {
    hint: 'write a number with no quotes, and a date as "2024-01-31"',
  });
}

/** A bound for all columns skips those of other types. A column left as text by unparsed values is an error. */
function boundFor(field: Field, given: ByColumn<Bound> | undefined): Expression | undefined {
  const bound = valueFor(given, field.name) ?? null;
  const plain = plainOf(bound);
  if (plain === null || field.type === 'empty' || (typeof plain === 'number' && !Number.isFinite(plain)))
    return undefined;
  if (field.type === 'unknown') return literal(null, 'unknown');
  if (isDate(bound) ? isTemporal(field.type) : isNumeric(field.type))
    return literalFor(inZoneOf(field, bound), field.type);
  const wanted = isDate(bound) ? 'date' : 'float';
  const error = isMapping(given) ? wrongType(typedColumn(field), wanted) : unparsedError(field, wanted);
  if (error) throw error;
  return undefined;
}

/** Bounds that are the wrong way round are swapped, as in pandas. */
function clipped(value: Expression, least: Expression | undefined, most: Expression | undefined): Expression {
  if (least && most)
    return call('least', call('greatest', value, call('least', least, most)), call('greatest', least, most));
  if (least) return call('greatest', value, least);
  return most ? call('least', value, most) : value;
}
