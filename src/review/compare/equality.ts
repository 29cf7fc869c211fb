// When two values are the same, whatever the types of their columns. No value is rounded on the way.
import { meansMissing, readText, withPlainSeparators } from '../../frame/expression/convert.js';
import {
  call,
  cast,
  column,
  type Expression,
  isPresent,
  isTrue,
  literal,
} from '../../frame/expression/tree.js';
import {
  type ColumnType,
  type Field,
  isDecimal,
  isNested,
  isNumeric,
  isTemporal,
} from '../../frame/expression/types.js';
import { ENDS_IN_OFFSET } from '../../frame/expression/zoned.js';
import { mapSides, type Sides } from './table-diff.js';

/** `007`, `+447700900123`, `5135.` and `12E3`, which the readers keep as text too. */
const CODE = '^\\s*(?:\\+|-?0\\d|\\d+[eE]\\d+\\s*$)|\\.\\s*$';
const OVER_15_DIGITS = '^[^eE]*[1-9](?:\\.?\\d){14}[\\d.]*[1-9]';

/** Two cells are the same if they agree on both of these. */
export interface Comparable {
  /** In a type that the two columns share. */
  readonly value: Sides<Expression>;
  /** The text of a cell that has no equal in that type. Not set where every cell has one. */
  readonly unconverted?: Sides<Expression>;
}

export function comparable(fields: Sides<Field>): Comparable {
  const { before, after } = fields;
  const plain = mapSides(fields, ({ name }) => column(name));
  if (!isNested(before.type) && before.type === after.type) return { value: plain };
  const type = narrower(before.type, after.type) ?? narrower(after.type, before.type);
  if (!type) return { value: mapSides(plain, (value) => cast(value, 'string')) };
  const value = mapSides(fields, (field) =>
    field.type === 'string' && type !== 'string' ? parsed(field, type) : cast(column(field.name), type),
  );
  const unconverted = mapSides(fields, (field, side) => {
    if (field.type === type || field.type === 'empty') return literal(null, 'string');
    // Among numbers and dates, a reader takes NA for a missing value.
    const isKept = [isPresent(value[side]), ...(field.type === 'string' ? [meansMissing(plain[side])] : [])];
    return call('if', call('or', ...isKept), null, cast(plain[side], 'string'));
  });
  return { value, unconverted };
}

export function partsOf({ value, unconverted }: Comparable): Sides<Expression>[] {
  return unconverted ? [value, unconverted] : [value];
}

/** Missing equals missing. Never missing itself. */
export function isSame(pair: Comparable): Expression {
  const agree = ({ before, after }: Sides<Expression>) =>
    call(
      'coalesce',
      call('equal', before, after),
      call('and', call('is_missing', before), call('is_missing', after)),
    );
  return call('and', ...partsOf(pair).map(agree));
}

/** Whether a tolerance applies. A text file gives floats that happen to be whole as integers. */
export function holdsFloats({ before, after }: Sides<Field>): boolean {
  return [before, after].every(({ type }) => isNumeric(type)) && [before.type, after.type].includes('float');
}

export function isClose({ before, after }: Sides<Field>, tolerance: number): Expression {
  const distance = call('abs', call('subtract', column(before.name), column(after.name)));
  return isTrue(call('less_or_equal', distance, literal(tolerance, 'float')));
}

/** `type`, if a cast to it from `other` gives either the very value or nothing. */
function narrower(type: ColumnType, other: ColumnType): ColumnType | undefined {
  if (isNested(type) || type === 'empty') return undefined;
  const fits =
    other === 'empty' ||
    other === 'string' ||
    ((type === 'boolean' || type === 'integer') && isNumeric(other)) ||
    (isDecimal(type) && (other === 'float' || isDecimal(other))) ||
    (type === 'date' && other === 'datetime');
  return fits ? type : undefined;
}

function parsed(field: Field, type: ColumnType): Expression {
  const [text, value] = [column(field.name), readText(field, type)];
  const matches = (source: Expression, pattern: string) => call('matches', source, pattern, '');
  if (isTemporal(type))
    return call('if', call('equal', matches(text, ENDS_IN_OFFSET), type === 'instant'), value, null);
  if (type !== 'float') return call('if', matches(text, CODE), null, value);
  const digits = call('trim', withPlainSeparators(text, field.unparsed?.decimal, field.unparsed?.thousands));
  const isRounded = call(
    'and',
    matches(digits, OVER_15_DIGITS),
    call('not_equal', cast(value, 'string'), digits),
  );
  return call('if', call('or', matches(text, CODE), isRounded), null, value);
}
