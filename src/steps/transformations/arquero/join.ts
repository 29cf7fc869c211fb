import { configurationError } from '../../../errors.js';
import { call, column, type Expression } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import type { JoinType } from '../../../frame/relation.js';
import { fits } from '../../../yaml/check-options.js';
import { either, flag, isList, list, optional, text, type ValuesOf } from '../../../yaml/option.js';
import { selection } from '../../selection.js';
import type { TraceContext } from '../../step.js';
import type { Transformation, TransformationStep } from '../transformation.js';
import { onOption } from './join-keys.js';
import { parseValidation, validateOption } from './join-validation.js';
import { otherOption, withOtherTables } from './other-tables.js';
import { type Pairing, pairByKeys, parsePairing, rejectSummaries } from './pairing.js';
import { expressionsByName, nameOf, parseEach, parseValue, parseValueList } from './values.js';
import { declareVerb } from './verb.js';

type Columns = Named<Expression>[];

const outputOptions = {
  other: otherOption,
  values: optional(
    either(list(selection, { minItems: 1, maxItems: 3 }), expressionsByName),
    'The columns to give: [ours, theirs], or {name: "(a, b) => …"}. By default all, with a shared key once.',
  ),
  suffix: optional(
    list(text, { minItems: 2, maxItems: 2 }),
    'What to add to a name that both tables have. By default [_1, _2].',
  ),
};
const on = optional(onOption, `${onOption.schema.description} Or an expression, (a, b) => …`);
const keyOptions = { on, validate: validateOption };
const parameters = ['other', 'on', 'values', 'options'];
const example = { other: 'wards', on: 'ward' };

export const join = declareVerb({
  id: 'join',
  summary: 'Gives a row for each pair of matching rows in two tables.',
  parameters,
  options: {
    ...outputOptions,
    ...keyOptions,
    left: optional(flag, 'Also keeps our rows that have no match.'),
    right: optional(flag, 'Also keeps their rows that have no match.'),
  },
  advice: {
    how: 'use the step join_left, join_right or join_full',
    left_on: 'write on: [ours, theirs]',
    right_on: 'write on: [ours, theirs]',
  },
  example,
  prepare: ({ left, right, ...options }) =>
    joining(
      options,
      parsePairing(options.on),
      left && right ? 'full' : left ? 'left' : right ? 'right' : 'inner',
    ),
});

function outerJoin(type: JoinType, unmatched: string): Transformation {
  return declareVerb({
    id: `join_${type}`,
    summary: `Joins another table, and keeps the rows of ${unmatched} that have no match.`,
    parameters,
    options: { ...outputOptions, ...keyOptions },
    example,
    prepare: (options) => joining(options, parsePairing(options.on), type),
  });
}

export const joinLeft = outerJoin('left', 'this one');
export const joinRight = outerJoin('right', 'the other');
export const joinFull = outerJoin('full', 'both');

export const cross = declareVerb({
  id: 'cross',
  summary: 'Pairs every row with every row of another table.',
  parameters: ['other', 'values', 'options'],
  options: outputOptions,
  example: { other: 'wards' },
  prepare: (options) =>
    joining(
      options,
      pairByKeys(() => []),
      'inner',
    ),
});

function filteringJoin(type: 'semi' | 'anti', having: string): Transformation {
  return declareVerb({
    id: `${type}join`,
    summary: `Keeps the rows that have ${having} match in another table.`,
    parameters: ['other', 'on'],
    options: { other: otherOption, on },
    example,
    prepare({ other, on }) {
      const pair = parsePairing(on);
      return withOtherTables([other], (frame, context) => pair(frame, context.table(other), type).frame);
    },
  });
}

export const semijoin = filteringJoin('semi', 'a');
export const antijoin = filteringJoin('anti', 'no');

function joining(
  { other, values, suffix = ['_1', '_2'], on, validate }: ValuesOf<typeof outputOptions & typeof keyOptions>,
  pair: ReturnType<typeof parsePairing>,
  type: JoinType,
): TransformationStep {
  const [ourList = [], theirList = [], joint = {}] = values && isList(values) ? values : [[], [], values];
  if (!fits(expressionsByName, joint)) {
    throw configurationError('the third item of "values" must be a mapping of expressions', {
      at: ['values', 2],
      hint: 'put the columns of each table in a list of their own: values: [[id, cost], [name]]',
    });
  }
  const [ourValues, theirValues] = [parseValueList(ourList), parseValueList(theirList)];
  parseEach(joint, (value) => parseValue(value, [column, column]));
  const check = parseValidation(validate, on);
  const apply = (left: Frame, context: TraceContext): Frame => {
    const right = context.table(other);
    const pairing = pair(left.groupBy([]), right, type);
    const rows = [(name: string) => column(left.field(name).name), pairing.theirs];
    const [ours, theirs] = values
      ? [ourValues(left, rows[0]), theirValues(right, rows[1])]
      : allColumns(left, right, pairing, type);
    const columns = [
      ...withSuffix(ours, theirs, suffix[0]),
      ...withSuffix(theirs, ours, suffix[1]),
      ...parseEach(joint, (value) => parseValue(value, rows)),
    ];
    return pairing.frame.select(columns.map(([name, value]) => [name, rejectSummaries(value)]));
  };
  return withOtherTables(
    [other],
    apply,
    check && ((left, context) => check(left, context.table(other), context)),
  );
}

function allColumns(
  left: Frame,
  right: Frame,
  { theirs, sharedKeys }: Pairing,
  type: JoinType,
): [Columns, Columns] {
  const isKey = (name: string): boolean => sharedKeys.includes(name);
  const ours = (name: string): Expression =>
    type === 'full' && isKey(name) ? call('coalesce', column(name), theirs(name)) : column(name);
  return [
    left.names.filter((name) => type !== 'right' || !isKey(name)).map((name) => [name, ours(name)]),
    right.names.filter((name) => type === 'right' || !isKey(name)).map((name) => [name, theirs(name)]),
  ];
}

function withSuffix(columns: Columns, otherSide: Columns, suffix = ''): Columns {
  const taken = new Set(otherSide.map(nameOf));
  return columns.map(([name, value]) => [taken.has(name) ? name + suffix : name, value]);
}
