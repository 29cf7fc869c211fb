import { call, column, type Expression, isPresent, literal } from '../../../frame/expression/tree.js';
import { type Frame, type Selection, scratchName } from '../../../frame/frame.js';
import { ancestryOf } from '../../../frame/lineage.js';
import type { Named } from '../../../frame/lowering.js';
import { columnOf, tableOf, takeRows, vectorNamed } from '../../../frame/table/table.js';
import { columnFromValues } from '../../../frame/table/values.js';
import { counted } from '../../../messages.js';
import { either, flag, integer, optional, required, text } from '../../../yaml/option.js';
import { parseSelection, selection } from '../../selection.js';
import { eachTableWithRows } from '../transformation.js';
import { checkedLists, itemOf, LISTS_NEED_MEMORY, listColumn, withLists } from './lists.js';
import { nameOf, parseValueList } from './values.js';
import { declareVerb } from './verb.js';

const INDEX = scratchName('index');

export const unroll = declareVerb({
  id: 'unroll',
  summary: 'Gives each item of a list a row.',
  parameters: ['values', 'options'],
  options: {
    values: required(
      selection,
      'Columns of lists, or {name: expression}. Several are unrolled side by side.',
    ),
    limit: optional(integer({ minimum: 1 }), 'Keeps only the first so many items.'),
    index: optional(
      either(flag, text),
      'Adds the position of each item, from 0, as `index` or under this name.',
    ),
    drop: optional(selection, 'Columns to leave out.'),
  },
  example: { values: { part: "d => op.split(d.postcode, ' ')" }, index: true },
  prepare({ values: given, limit = Infinity, index = false, drop = [] }) {
    const [valuesOf, dropped] = [parseValueList(given), parseSelection(drop)];
    /** `items` has an item in place of each list. */
    const finish = (frame: Frame, items: Frame): Frame => {
      const unrolled = valuesOf(frame).map(([name]): Named<Expression> => [name, column(listColumn(name))]);
      const unwanted = dropped(frame);
      const names = [...new Set([...frame.names, ...unrolled.map(nameOf)])].filter(
        (name) => !unwanted.has(name),
      );
      const indexColumn: Selection[] = index ? [[index === true ? 'index' : index, column(INDEX)]] : [];
      return items.derive(unrolled).select([...names, ...indexColumn]);
    };
    const step = eachTableWithRows(
      async (frame, { log }) => {
        const values = valuesOf(frame);
        const lists = checkedLists(await withLists(frame, values).materialise(), values);
        const { items, emptyRows } = await unrollRows(lists, values.map(nameOf).map(listColumn), limit);
        if (emptyRows > 0) {
          log.warn({
            message: `unroll dropped ${counted(emptyRows, 'row')} of table "${frame.key}" with an empty or missing list`,
            hint: 'to keep such rows, unroll an expression such as (op.length(d.tags) ?? 0) > 0 ? d.tags : [null]',
          });
        }
        return finish(frame, items);
      },
      (frame) => {
        const values = valuesOf(frame);
        const items = values.map(([name]): Named<Expression> => [listColumn(name), itemOf(name, 0)]);
        // The filter marks every list as read: the row count depends on them, even if no later step uses them.
        const lists = withLists(frame, values).filter(
          call('or', ...items.map(([, item]) => isPresent(item))),
        );
        return finish(frame, lists.groupBy([]).derive([...items, [INDEX, literal(0)]]));
      },
    );
    return { ...step, inMemoryBecause: LISTS_NEED_MEMORY, bringsNewValues: true };
  },
});

async function unrollRows(frame: Frame, listNames: readonly string[], limit: number) {
  const { table, origins } = await frame.collectWithOrigins();
  const lists = listNames.map((name) => vectorNamed(table, name));
  const listIn = (cell: unknown): readonly unknown[] => (Array.isArray(cell) ? cell : []);
  const sources: number[] = [];
  const itemIndices: number[] = [];
  let emptyRows = 0;
  for (let row = 0; row < table.rowCount; row++) {
    const length = Math.min(limit, Math.max(...lists.map((vector) => listIn(vector.get(row)).length)));
    if (length === 0) emptyRows++;
    for (let item = 0; item < length; item++) {
      sources.push(row);
      itemIndices.push(item);
    }
  }
  const rows = Int32Array.from(sources);
  const columns = takeRows(table, rows).columns.map((own) =>
    listNames.includes(own.name)
      ? {
          ...columnFromValues(
            own.name,
            rows.length,
            (row) => listIn(own.vector.get(row))[itemIndices[row] ?? 0],
          ),
          madeFrom: ancestryOf(own),
        }
      : own,
  );
  const numbered = tableOf([...columns, columnOf({ name: INDEX, type: 'integer' }, itemIndices)]);
  return { items: frame.from(numbered, origins?.take(rows)), emptyRows };
}
