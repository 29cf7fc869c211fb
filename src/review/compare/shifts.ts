// How a column moved as a whole: its share of missing values, its mean, and the sizes of its categories.
import { compareText } from '../../frame/expression/order.js';
import { cast, column, isPresent, summary } from '../../frame/expression/tree.js';
import { type Cell, type Field, isNumeric } from '../../frame/expression/types.js';
import type { Frame } from '../../frame/frame.js';
import { vectorNamed } from '../../frame/table/table.js';
import { cellsOf } from '../../frame/table/vector.js';
import type { Gate } from '../../gate/gate.js';
import { gatedValue } from './cases.js';
import type { SharedColumn } from './match-rows.js';
import { awaitSides, mapSides, type Shift, type Sides } from './table-diff.js';

/** A column with more values than this is not one of categories. */
const MAX_CATEGORIES = 100;
/** These rows spare the grouping of a whole column of free text. */
const FIRST_ROWS = 2000;
/** The last digits of a sum of floats depend on the order of the rows. */
const MEAN_DIGITS = 12;

export async function shiftsOf(
  frames: Sides<Frame>,
  rows: Sides<number>,
  columns: readonly SharedColumn[],
  gate: Gate,
): Promise<Shift[]> {
  if (rows.before === 0 || rows.after === 0) return [];
  const totals = await awaitSides(frames, (frame, side) =>
    frame.summarise(
      columns.flatMap(({ fields }) => {
        const { name, type } = fields[side];
        return [
          summary('count_present', column(name)),
          summary('mean', isNumeric(type) ? column(name) : null),
        ];
      }),
    ),
  );
  const shifts: Shift[] = [];
  for (const [index, shared] of columns.entries()) {
    const missing = mapSides(totals, (cells, side) => (rows[side] - Number(cells[2 * index])) / rows[side]);
    const mean = mapSides(totals, (cells) => rounded(cells[2 * index + 1]));
    const hasMoved = mean.before !== null && mean.after !== null && mean.before !== mean.after;
    const categories = await categoryShifts(frames, shared, gate);
    const moved = {
      ...(missing.before !== missing.after && { missing }),
      ...(hasMoved &&
        !gate.masks(shared.name) && {
          mean: mapSides(mean, (value) => gatedValue(gate, shared.name, value, 'float')),
        }),
      ...(categories.length > 0 && { categories }),
    };
    if (Object.keys(moved).length > 0) shifts.push({ name: gate.name(shared.name), ...moved });
  }
  return shifts;
}

function rounded(mean: Cell | undefined): number | null {
  return typeof mean === 'number' ? Number(mean.toPrecision(MEAN_DIGITS)) : null;
}

/** A sensitive column has none: the sizes and the order of its categories could tell what they are. */
async function categoryShifts(
  frames: Sides<Frame>,
  { name, fields }: SharedColumn,
  gate: Gate,
): Promise<NonNullable<Shift['categories']>> {
  const isCategorical = ({ type, categories }: Field) =>
    categories || type === 'string' || type === 'boolean';
  if (!isCategorical(fields.before) || !isCategorical(fields.after) || gate.masks(name)) return [];
  const { before, after } = await awaitSides(frames, (frame, side) => sizesOf(frame, fields[side]));
  if (!before || !after) return [];
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((text) => ({ text, before: before.get(text) ?? 0, after: after.get(text) ?? 0 }))
    .filter((sizes) => sizes.before !== sizes.after)
    .sort(
      (a, b) => Math.abs(b.after - b.before) - Math.abs(a.after - a.before) || compareText(a.text, b.text),
    )
    .map(({ text, ...sizes }) => ({ value: gate.cell(name, text), ...sizes }));
}

async function sizesOf(frame: Frame, { name }: Field): Promise<Map<string, number> | undefined> {
  const sizesIn = (rows: Frame) =>
    rows
      .groupBy([['value', cast(column(name), 'string')]])
      .aggregate([['size', summary('count')]])
      .filter(isPresent(column('value')))
      .slice(0, MAX_CATEGORIES + 1);
  const alone = frame.select([name]);
  if ((await sizesIn(alone.slice(0, FIRST_ROWS)).count()) > MAX_CATEGORIES) return undefined;
  const table = await sizesIn(alone).collect();
  if (table.rowCount > MAX_CATEGORIES) return undefined;
  const sizes = vectorNamed(table, 'size');
  return new Map(
    cellsOf(vectorNamed(table, 'value')).map((value, row) => [String(value), Number(sizes.get(row))]),
  );
}
