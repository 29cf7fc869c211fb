import { Bits } from '../../../frame/expression/bits.js';
import { castCell, cellText, hasLeadingZero } from '../../../frame/expression/cast.js';
import { convert } from '../../../frame/expression/convert.js';
import { decimalLiteral, writtenLiteral } from '../../../frame/expression/decimal-calls.js';
import {
  call,
  cast,
  column,
  countWhere,
  type Expression,
  indexIn,
  isIn,
  isTrue,
  type Literal,
  literal,
  summary,
} from '../../../frame/expression/tree.js';
import {
  type Cell,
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

/** One way to read a column's values, and what a listed value is when read so. */
interface Reading {
  readonly value: Expression;
  /** Undefined for a listed value that none can equal. */
  memberFor(listed: DataValue): Literal | undefined;
}

/** Whether a column's value is one of those listed. */
export function isAmong(field: Field, members: readonly DataValue[]): Expression {
  const [plain = literal(null), ...others] = readingsOf(field).flatMap(({ value, memberFor }, index) => {
    const listed = members.flatMap((one) => memberFor(one) ?? []);
    return index === 0 || listed.length > 0 ? isIn(value, listed) : [];
  });
  return others.length === 0 ? plain : call('or', plain, ...others.map(isTrue));
}

/** A list such as [1, 2, X] must work whether or not the file happens to hold an X, which decides the column's type. */
function readingsOf(field: Field): Reading[] {
  const { name, type, unparsed } = field;
  const value = column(name);
  if (isNumeric(type) || type === 'boolean') return [{ value, memberFor: (one) => numberIn(type, one) }];
  if (type !== 'string' && type !== 'unknown' && type !== 'empty') return [{ value, memberFor: literalOf }];
  const asText: Reading = {
    value: cast(value, 'string'),
    memberFor(one) {
      const member = literalOf(one instanceof WrittenValue ? one.text : one);
      return member && literal(cellText(member.value, member.type));
    },
  };
  if (!unparsed) return [asText];
  // In a column that an unparsed value kept as text, 1.0 is still 1, and 31/01/2024 is still 2024-01-31.
  const meant = (fits: (member: Literal) => boolean) => (one: DataValue) => {
    const member = looksLikeCode(one) ? undefined : literalOf(one);
    return member && fits(member) ? member : undefined;
  };
  if (unparsed.looksLike === 'date')
    return [
      asText,
      { value: convert(field, 'datetime').value, memberFor: meant((one) => isIsoTime(one.value)) },
    ];
  // But the code 250.10 is not 250.1.
  const isCode = unparsed.thousands !== '.' && call('matches', value, SPELT_AS_CODE.source, '');
  const as = (wanted: ColumnType) => call('if', isCode, null, convert(field, wanted).value);
  return [
    asText,
    { value: as('float'), memberFor: meant((one) => isNumeric(one.type)) },
    // An ambiguous column of codes has no numbers for a listed text to equal.
    ...(unparsed.examples.length === 0 ? [] : [{ value: as('integer'), memberFor: wideLiteral }]),
  ];
}

function numberIn(type: ColumnType, listed: DataValue): Literal | undefined {
  const given = literalOf(listed);
  if (!given) return undefined;
  const member = (isDecimal(type) && decimalLiteral(given, MAX_DIGITS)) || given;
  const isCode = member.type === 'string' && hasLeadingZero(String(member.value));
  const converted = isCode ? null : castCell(member.value, member.type, type);
  const whole = castCell(member.value, member.type, 'integer');
  const isRounded = typeof whole === 'bigint' && whole !== castCell(converted, type, 'integer');
  return converted === null || isRounded ? undefined : literal(converted, type);
}

function wideLiteral(listed: DataValue): Literal | undefined {
  const wide = wideInteger(listed);
  return wide === undefined ? undefined : literal(wide);
}

function literalOf(listed: DataValue): Literal | undefined {
  const member = writtenLiteral(listed);
  return member.value === null ? undefined : member;
}

/** Summaries of a column, and a function of their values that gives the listed values which no row has. */
function absentAmong(field: Field, members: readonly DataValue[]) {
  const searches = readingsOf(field).flatMap(({ value, memberFor }) => {
    const own = members.map(memberFor);
    const sought = [...new Map(own.flatMap((member) => (member ? [[member.value, member]] : []))).values()];
    const places = new Map(sought.map((member, index) => [member.value, index]));
    const measure = summary('bits_at', indexIn(value, sought), (sought.length >>> 3) + 1);
    return sought.length === 0
      ? []
      : { measure, places: own.map((member) => member && places.get(member.value)) };
  });
  return {
    measures: searches.map(({ measure }) => measure),
    absentIn(measured: readonly Cell[]): DataValue[] {
      const found = measured.map((bits) => Bits.parse(String(bits ?? '')));
      const occurs = (at: number) =>
        searches.some(({ places }, index) => places[at] !== undefined && found[index]?.has(places[at]));
      return members.filter((_, at) => !occurs(at));
    },
  };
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
    return eachColumn(({ field }) => {
      const { measures, absentIn } = absentAmong(field, wanted);
      return {
        measures: [countWhere(call('not', isAmong(field, wanted))), ...measures],
        verdictOf([others, ...found]) {
          const absent = absentIn(found);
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
      };
    });
  },
});
