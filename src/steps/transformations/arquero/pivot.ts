import { runError } from '../../../errors.js';
import { cellText } from '../../../frame/expression/cast.js';
import { sortable } from '../../../frame/expression/convert.js';
import { script } from '../../../frame/expression/syntax/operators.js';
import {
  call,
  column,
  type Expression,
  literal,
  over,
  type Summary,
  summary,
} from '../../../frame/expression/tree.js';
import { withSummaries } from '../../../frame/expression/with-summaries.js';
import { type Frame, position, scratchName } from '../../../frame/frame.js';
import { ancestryOf } from '../../../frame/lineage.js';
import type { Named } from '../../../frame/lowering.js';
import { counted } from '../../../messages.js';
import { flag, integer, optional, required, text } from '../../../yaml/option.js';
import { selection, selectsNothing } from '../../selection.js';
import { eachTableWithRows } from '../transformation.js';
import { nameOf, parseValueList } from './values.js';
import { declareVerb } from './verb.js';

/** Each new column costs a pass over the cells. */
const MAX_COLUMNS = 10_000;
/** The same number in all the cells of one new column. */
const HEADING = scratchName('heading');
const keyColumn = (name: string): string => scratchName(`key ${name}`);
const valueColumn = (name: string, index: number): string => scratchName(`value ${index} ${name}`);
const countColumn = (name: string): string => scratchName(`count ${name}`);

export const pivot = declareVerb({
  id: 'pivot',
  summary: 'Turns the values of key columns into columns, with a row for each group.',
  parameters: ['keys', 'values', 'options'],
  options: {
    keys: required(selection, 'The columns whose values name the new columns.'),
    values: required(selection, 'Columns with one value for each cell, or {name: aggregate expression}.'),
    limit: optional(integer({ minimum: 1 }), 'Keeps only the first so many keys.'),
    keySeparator: optional(text, 'Goes between several keys in a name. By default `_`.'),
    valueSeparator: optional(text, 'Goes after the name of each of several values. By default `_`.'),
    sort: optional(flag, 'Set it to false to keep the keys in the order of their first rows.'),
  },
  advice: { index: 'put a groupby step before it, with those keys', columns: 'write "keys"' },
  example: { keys: ['ward'], values: { total: 'd => op.sum(d.cost)' } },
  prepare({ limit = Infinity, keySeparator = '_', valueSeparator = '_', sort = true, ...options }) {
    const [keysOf, valuesOf] = [parseValueList(options.keys), parseValueList(options.values)];
    return eachTableWithRows(
      async (frame, context) => {
        const [keys, values] = [keysOf(frame), valuesOf(frame)];
        const cells = await cellsOf(frame, keys, values).materialise();
        await rejectDuplicateCells(cells, values);
        const headings = await headingsOf(cells, keys.map(nameOf).map(keyColumn), sort, limit, keySeparator);
        if (headings.length * values.length > MAX_COLUMNS) {
          throw runError(`pivot would make more than ${counted(MAX_COLUMNS, 'column')}`, {
            hint: 'check that "keys" has few distinct values, or set "limit"',
          });
        }
        const columns = values.flatMap((value) =>
          headings.map(
            ([heading, id]): Named<Expression> => [
              values.length > 1 ? nameOf(value) + valueSeparator + heading : heading,
              underHeading(value, id),
            ],
          ),
        );
        const sources = keys.flatMap(([name, key]) =>
          key.kind === 'column' ? key.name : ancestryOf(cells.field(keyColumn(name))),
        );
        for (const [name] of columns) context.noteName(name, sources);
        return cells.groupBy(frame.groups.map(nameOf)).aggregate(columns);
      },
      (frame) => void cellsOf(frame, keysOf(frame), valuesOf(frame)),
    );
  },
});

const asAggregate = (value: Expression): Expression =>
  value.kind === 'column' ? summary('first', value) : value;

/** Rewrites each aggregate in the value. `replace` also gets the name of the column of `cellsOf` that holds it. */
function withCells(
  [name, value]: Named<Expression>,
  replace: (aggregate: Summary, cellColumn: string) => Expression,
): Expression {
  let index = 0;
  return withSummaries(asAggregate(value), (aggregate) => replace(aggregate, valueColumn(name, index++)));
}

/** The rest of the expression also runs for a cell with no rows, so that `op.sum(d.cost) ?? 0` fills it. */
function underHeading(value: Named<Expression>, id: Expression): Expression {
  return withCells(value, ({ name }, cellColumn) => {
    const found = summary('first', call('if', call('equal', column(HEADING), id), column(cellColumn), null));
    if (name === 'count_present') return call('coalesce', found, 0);
    return name === 'list' ? call('coalesce', found, script('[]', 'list', [])) : found;
  });
}

/** One row for each group and key. */
function cellsOf(
  frame: Frame,
  keys: readonly Named<Expression>[],
  values: readonly Named<Expression>[],
): Frame {
  if (keys.length === 0 || values.length === 0)
    throw selectsNothing(keys.length === 0 ? 'keys' : 'values', frame);
  // Called only to type-check the whole expressions, before the new columns are known.
  frame.aggregate(values.map(([name, value]) => [scratchName(name), asAggregate(value)]));
  const aggregates: Named<Expression>[] = [];
  for (const [name, value] of values) {
    if (value.kind === 'column') aggregates.push([countColumn(name), summary('count_present', value)]);
    withCells([name, value], (aggregate, cellColumn) => {
      aggregates.push([cellColumn, aggregate]);
      return aggregate;
    });
  }
  return frame
    .groupBy([...frame.groups, ...keys.map(([name, key]): Named<Expression> => [keyColumn(name), key])])
    .aggregate(aggregates)
    .derive([
      [
        HEADING,
        over(
          keys.map(([name]) => column(keyColumn(name))),
          summary('min', position),
        ),
      ],
    ]);
}

async function rejectDuplicateCells(cells: Frame, values: readonly Named<Expression>[]): Promise<void> {
  for (const name of values.map(nameOf).filter((name) => cells.has(countColumn(name)))) {
    const duplicates = await cells.filter(call('greater', column(countColumn(name)), 1)).count();
    if (duplicates === 0) continue;
    throw runError(`pivot found several values of "${name}" for ${counted(duplicates, 'cell')}`, {
      mention: name,
      hint: `put a groupby before it for the columns that tell rows apart, or aggregate: values: {${name}: "op.sum('${name}')"}`,
    });
  }
}

async function headingsOf(
  cells: Frame,
  keys: readonly string[],
  sort: boolean,
  limit: number,
  separator: string,
): Promise<Named<Expression>[]> {
  const distinct = cells.groupBy([HEADING, ...keys]).aggregate([]);
  const ordered = sort
    ? distinct.sort(
        keys.map((key) => ({ by: distinct.field(key).unparsed ? sortable(column(key)) : column(key) })),
      )
    : distinct;
  const { columns, rowCount } = await ordered.slice(0, Math.min(limit, MAX_COLUMNS + 1)).collect();
  const [ids, ...parts] = columns;
  return Array.from({ length: rowCount }, (_, row) => [
    parts.map(({ vector, type }) => cellText(vector.get(row) ?? 'null', type)).join(separator),
    literal(ids?.vector.get(row) ?? null),
  ]);
}
