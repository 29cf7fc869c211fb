import { configurationError } from '../../../errors.js';
import {
  byType,
  call,
  column,
  type Expression,
  isPresent,
  literal,
  summary,
} from '../../../frame/expression/tree.js';
import { type Frame, scratchName } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { tableOf } from '../../../frame/table/table.js';
import { columnFromValues } from '../../../frame/table/values.js';
import { optional } from '../../../yaml/option.js';
import { selection } from '../../selection.js';
import { eachTableWithRows } from '../transformation.js';
import { groupColumn, regrouped, withGroupColumns } from './group-columns.js';
import { expressionsByName, nameOf, parseEach, parseValue, parseValueList } from './values.js';
import { declareVerb } from './verb.js';

export const impute = declareVerb({
  id: 'impute',
  summary: 'Fills missing values from expressions, and can add the rows that are missing.',
  parameters: ['values', 'options'],
  options: {
    values: optional(expressionsByName, 'An expression for each column, used where it is missing.'),
    expand: optional(
      selection,
      'First adds a row for each absent combination of these columns, in each group. {column: expression} lists the values.',
    ),
  },
  example: { values: { age: 'd => op.median(d.age)' } },
  prepare(options) {
    if (options.values === undefined && options.expand === undefined) {
      throw configurationError('missing option "values"', {
        hint: 'add "values" to fill missing values, "expand" to add missing rows, or both',
      });
    }
    const fills = parseEach(options.values ?? {}, parseValue).map(([name, value]): Named<Expression> => {
      const given = options.values?.[name];
      const isConstant = typeof given !== 'string' && value.kind === 'literal' && value.value !== null;
      const fill = isConstant
        ? byType([column(name)], ({ type }) => (type === 'string' ? literal(String(given)) : value))
        : value;
      return [name, call('coalesce', column(name), fill)];
    });
    const keysOf = parseValueList(options.expand ?? []);
    const isPlain = ([, key]: Named<Expression>): boolean => key.kind === 'column';
    return eachTableWithRows(
      async (frame) => {
        const domains: Frame[] = [];
        for (const key of keysOf(frame))
          domains.push(isPlain(key) ? distinct(frame, key) : await listed(frame, key));
        return expanded(frame, domains).derive(fills);
      },
      (frame) => {
        const keys = keysOf(frame);
        frame.require(keys.map(nameOf));
        frame.groupBy([]).aggregate(keys.filter((key) => !isPlain(key)));
        const result = expanded(
          frame,
          keys.filter(isPlain).map((key) => distinct(frame, key)),
        ).derive(fills);
        return keys.every(isPlain) ? result : undefined;
      },
    );
  },
});

function distinct(frame: Frame, key: Named<Expression>): Frame {
  return frame
    .groupBy([key])
    .aggregate([])
    .filter(isPresent(column(nameOf(key))));
}

async function listed(frame: Frame, [name, expression]: Named<Expression>): Promise<Frame> {
  const [values] = await frame.summarise([expression]);
  if (!Array.isArray(values) && values !== null) {
    throw configurationError(`the expression for "${name}" in "expand" does not give a list`, {
      mention: name,
      hint: 'write one such as op.sequence(2020, 2025)',
    });
  }
  const list = columnFromValues(name, values?.length ?? 0, (row) => values?.[row]);
  return distinct(frame.from(tableOf([list])), [name, column(name)]);
}

/** Each domain is one column of distinct values. */
function expanded(frame: Frame, domains: readonly Frame[]): Frame {
  if (domains.length === 0) return frame;
  const keyed = withGroupColumns(frame);
  const groupNames = frame.groups.map(nameOf);
  const groupColumns = groupNames.map(groupColumn);
  const keys = domains.flatMap(({ names }) => names).filter((name) => !groupNames.includes(name));
  const groups = keyed.groupBy(groupColumns).aggregate([[scratchName('rows'), summary('count')]]);
  const absent = domains
    .filter(({ names }) => names.every((name) => keys.includes(name)))
    .reduce((all, domain) => all.join(domain, { type: 'inner', on: [] }), groups)
    .join(keyed, {
      type: 'anti',
      on: [...groupColumns, ...keys].map((name) => [column(name), column(name)]),
      missingMatches: true,
    });
  const ownKeys = groupNames
    .filter((name) => frame.has(name))
    .map((name) => [name, column(groupColumn(name))] as const);
  return regrouped(keyed.concat([absent.select([...groupColumns, ...keys, ...ownKeys])]), groupNames);
}
