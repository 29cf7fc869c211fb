// Users' code gets decimals as floats. A column that it copied, and did not compute with, becomes decimals again.
import { type Cell, isNumeric } from '../../frame/expression/types.js';
import { warn } from '../../frame/expression/warnings.js';
import { ancestryOf } from '../../frame/lineage.js';
import { type Column, columnOf } from '../../frame/table/table.js';
import { cellsOf, LongDecimalVector } from '../../frame/table/vector.js';

/** The column as decimals, if each of its values is one that a decimal column of `given` has. */
export function withDecimals(returned: Column, given: readonly Column[]): Column {
  const { name, type, vector } = returned;
  if (!isNumeric(type)) return returned;
  // Under another name, it is told by a value that no arithmetic would hit by chance.
  const hasLongValue = (): boolean => cellsOf(vector).some((cell) => String(cell).length > 15);
  const sources = [
    ...given.filter((column) => column.name === name),
    ...given.filter(
      (column) => column.name !== name && column.vector instanceof LongDecimalVector && hasLongValue(),
    ),
  ];
  for (const source of sources) {
    const decimals = decimalsByFloat(source);
    const floats = cellsOf(vector);
    if (!floats.every((float) => decimals.has(float))) continue;
    const cells = floats.map((float) => decimals.get(float));
    if (cells.every((cell) => cell !== undefined))
      return source.name === name
        ? columnOf(source, cells)
        : columnOf({ name, type: source.type, madeFrom: ancestryOf(source) }, cells);
    warn({
      message: `column "${name}" comes back from your function as floats, which cannot tell its longest decimals apart`,
      hint: 'copy a row as {...row}, or turn the column into text with astype first',
    });
  }
  return returned;
}

/** Undefined for a float that stands for several. */
function decimalsByFloat({ vector }: Column): Map<Cell, Cell | undefined> {
  const decimals = new Map<Cell, Cell | undefined>([[null, null]]);
  for (const cell of cellsOf(vector)) {
    const float = cell === null ? null : Number(cell);
    decimals.set(float, decimals.has(float) && decimals.get(float) !== cell ? undefined : cell);
  }
  return decimals;
}
