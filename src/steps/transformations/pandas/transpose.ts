import { runError } from '../../../errors.js';
import { MAX_COLUMNS } from '../../../formats/limits.js';
import { castCell } from '../../../frame/expression/cast.js';
import {
  type Cell,
  type ColumnType,
  commonParameters,
  commonType,
  isFractional,
  zoneOf,
} from '../../../frame/expression/types.js';
import type { Frame } from '../../../frame/frame.js';
import { ancestryOf } from '../../../frame/lineage.js';
import { type Column, columnOf, tableOf } from '../../../frame/table/table.js';
import { cellsOf } from '../../../frame/table/vector.js';
import { counted } from '../../../messages.js';
import { declareTransformation, eachTableWithRows } from '../transformation.js';
import { copy } from './options.js';

export const transpose = declareTransformation({
  id: 'transpose',
  summary: 'Turns rows into the columns 0, 1, …, after a column "index" that holds the old column names.',
  options: { copy },
  example: {},
  prepare: () => eachTableWithRows(transposed),
});

async function transposed(frame: Frame): Promise<Frame> {
  const rowCount = await frame.count();
  if (rowCount >= MAX_COLUMNS) {
    throw runError(
      `table "${frame.key}" has ${counted(rowCount, 'row')}, but a table has at most ${counted(MAX_COLUMNS, 'column')}`,
      { hint: 'summarise it first, or reshape it with a fold or pivot step' },
    );
  }
  const { columns } = await frame.collect();
  const type = typeHolding(columns);
  const parameters = commonParameters(type, columns);
  const madeFrom = frame.fields.flatMap(ancestryOf);
  const rows = Array.from({ length: rowCount }, (_, row) =>
    columnOf(
      { name: String(row), type, parameters, madeFrom },
      columns.map((own) => castCell(own.vector.get(row), own.type, type)),
    ),
  );
  return frame
    .from(tableOf([columnOf({ name: 'index', type: 'string' }, frame.names), ...rows]))
    .withIndex(['index']);
}

/** Text holds what no other type does, such as an integer beyond 2^53 beside a float. */
function typeHolding(columns: readonly Column[]): ColumnType {
  const type = columns.reduce((shared: ColumnType, own) => commonType(shared, own.type) ?? 'string', 'empty');
  // Beside a zone, a time with none would be taken for UTC.
  if (columns.some(zoneOf) && columns.some((own) => own.type === 'date' || own.type === 'datetime'))
    return 'string';
  const isChanged = (cell: Cell, from: ColumnType): boolean =>
    type === 'float' ? typeof cell !== 'number' : castCell(cell, from, type) === null;
  const wouldRound =
    isFractional(type) &&
    columns.some((own) => cellsOf(own.vector).some((cell) => cell !== null && isChanged(cell, own.type)));
  return wouldRound ? 'string' : type;
}
