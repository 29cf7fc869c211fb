import { castCell, cellText, hasLeadingZero } from '../../../frame/expression/cast.js';
import { convert } from '../../../frame/expression/convert.js';
import { decimalLiteral, writtenLiteral } from '../../../frame/expression/decimal-calls.js';
import {
  call,
  cast,
  column,
  countWhere,
  type Expression,
  isIn,
  isTrue,
  type Literal,
  literal,
  type Operand,
} from '../../../frame/expression/tree.js';
import {
  type ColumnType,
  type Field,
  isDecimal,
  isNumeric,
  MAX_DIGITS,
} from '../../../frame/expression/types.js';
import { counted } from '../../../messages.js';
import { type DataValue, list, required, scalar } from '../../../yaml/option.js';
import { looksLikeCode, SPELT_AS_CODE, WrittenValue } from '../../../yaml/written-value.js';
import { declareCheck } from '../declare-check.js';
import { inOneType } from '../key-match.js';
import {
  type Bound,
  bound,
  columnOperand,
  columnsOfBounds,
  compare,
  describeBound,
  failingUnparsed,
  isColumnBound,
  isIsoTime,
  operandOf,
  wideInteger,
} from '../operands.js';
import { requires } from '../rule.js';
import { type CheckBody, eachColumn } from '../subject.js';

const LISTED = 8;

/**
 * Whether a column's value is one of those listed. A list such as [1, 2, X] must work whether or not the file happens
 * to hold an X, which decides the column's type.
 */
export function isAmong(field: Field, members: readonly DataValue[]): Expression {
  const { name, type, unparsed } = field;
  const value = column(name);
  const literals = literalsOf(members);
  if (type === 'string' || type === 'unknown' || type === 'empty') {
    const asText = isIn(
      cast(value, 'string'),
      literalsOf(members.map((one) => (one instanceof WrittenValue ? one.text : one))).map((member) =>
        cellText(member.value, member.type),
      ),
    );
    // In a column that an unparsed value kept as text, 1.0 is still 1, and 31/01/2024 is still 2024-01-31.
    if (!unparsed) return asText;
    const isDates = unparsed.looksLike === 'date';
    // An ambiguous column of codes has no numbers for a listed text to equal.
    const wide =
      isDates || unparsed.examples.length === 0 ? [] : members.flatMap((one) => wideInteger(one) ?? []);
    const meant = literalsOf(members.filter((one) => !looksLikeCode(one))).filter((member) =>
      isDates ? isIsoTime(member.value) : isNumeric(member.type),
    );
    const among = (as: ColumnType, listed: readonly Operand[]) =>
      listed.length > 0 && isTrue(isIn(convert(field, as).value, listed));
    // But the code 250.10 is not 250.1.
    const isCode =
      !isDates && unparsed.thousands !== '.' && isTrue(call('matches', value, SPELT_AS_CODE.source, ''));
    const asValue = call('or', among(isDates ? 'datetime' : 'float', meant), among('integer', wide));
    return call('or', asText, call('and', call('not', isCode), asValue));
  }
  if (!isNumeric(type) && type !== 'boolean') return isIn(value, literals);
  const comparable = literals.flatMap((given) => {
    const member = (isDecimal(type) && decimalLiteral(given, MAX_DIGITS)) || given;
    const isCode = member.type === 'string' && hasLeadingZero(String(member.value));
    const converted = isCode ? null : castCell(member.value, member.type, type);
    const whole = castCell(member.value, member.type, 'integer');
    const isRounded = typeof whole === 'bigint' && whole !== castCell(converted, type, 'integer');
    return converted === null || isRounded ? [] : [literal(converted, type)];
  });
  return isIn(value, comparable);
}

function literalsOf(members: readonly DataValue[]): Literal[] {
  return members.map(writtenLiteral).filter((member) => member.value !== null);
}

function listed(members: readonly DataValue[]): string {
  const more = members.length > LISTED ? ` and ${members.length - LISTED} more` : '';
  return members.slice(0, LISTED).join(', ') + more;
}

function equality(other: Bound, mustEqual: boolean): CheckBody {
  return eachColumn({
    columns: columnsOfBounds(other),
    rules({ frame, field }) {
      const reason = `must ${mustEqual ? '' : 'not '}equal ${describeBound(other)}`;
      const rule = (equals: Expression) => ({ fails: mustEqual ? call('not', equals) : equals, reason });
      if (!isColumnBound(other)) return rule(isAmong(field, [other]));
      const name = String(other.column);
      if (frame.field(name).type === field.type)
        return rule(call('equal', ...inOneType(field, frame.field(name))));
      const [ours, theirs] = [columnOperand(frame, field.name), operandOf(frame, other)];
      return failingUnparsed(rule(compare('equal', ours, theirs)), [ours, theirs]);
    },
  });
}

const properties = { dimension: 'validity', columns: 'required' } as const;
const equalityProperties = {
  ...properties,
  shorthand: 'value',
  options: { value: required(bound, 'A value, or {column: NAME}.') },
};

export const equalTo = declareCheck({
  ...equalityProperties,
  id: 'equal_to',
  aliases: ['eq'],
  summary: 'Each value equals a given one.',
  example: { column: 'ward', value: 'A', when: 'd => d.cost > 100' },
  prepare: ({ value }) => equality(value, true),
});

export const notEqualTo = declareCheck({
  ...equalityProperties,
  id: 'not_equal_to',
  aliases: ['ne'],
  summary: 'No value equals a given one.',
  example: { column: 'cost', value: 0 },
  prepare: ({ value }) => equality(value, false),
});

export const isin = declareCheck({
  ...properties,
  id: 'isin',
  summary: 'Each value is one of a list.',
  shorthand: 'allowed_values',
  options: { allowed_values: required(list(scalar), 'The values that pass.') },
  example: { column: 'ward', allowed_values: ['A', 'B'] },
  prepare: ({ allowed_values }) =>
    eachColumn(({ field }) =>
      requires(isAmong(field, allowed_values), `must be one of ${listed(allowed_values)}`),
    ),
});

export const notin = declareCheck({
  ...properties,
  id: 'notin',
  summary: 'No value is one of a list.',
  shorthand: 'forbidden_values',
  options: { forbidden_values: required(list(scalar), 'The values that fail.') },
  example: { column: 'age', forbidden_values: [999] },
  prepare: ({ forbidden_values }) =>
    eachColumn(({ field }) => ({
      fails: isAmong(field, forbidden_values),
      reason: `must be none of ${listed(forbidden_values)}`,
    })),
});

export const uniqueValuesEq = declareCheck({
  ...properties,
  id: 'unique_values_eq',
  summary: 'The column holds each value of a list, and no other.',
  comparesRows: true,
  takesGroups: true,
  shorthand: 'values',
  options: { values: required(list(scalar), 'The values.') },
  example: { column: 'ward', values: ['A', 'B'] },
  prepare({ values }) {
    const wanted = values.filter((value) => value !== null);
    return eachColumn(({ field }) => ({
      measures: [call('not', isAmong(field, wanted)), ...wanted.map((value) => isAmong(field, [value]))].map(
        countWhere,
      ),
      verdictOf([others, ...counts]) {
        const absent = wanted.filter((_, index) => counts[index] === 0);
        const faults = [
          ...(absent.length > 0 ? [`no row has ${listed(absent)}`] : []),
          ...(others === 0
            ? []
            : [`${counted(Number(others), 'row has', 'rows have')} a value other than ${listed(wanted)}`]),
        ];
        return {
          passed: faults.length === 0,
          message: faults.join(', and ') || 'the values are those listed',
        };
      },
    }));
  },
});
