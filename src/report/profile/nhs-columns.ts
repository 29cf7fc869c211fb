import { call, column, isPresent, summary } from '../../expression/tree.js';
import { type ColumnType, type Field, isNumeric } from '../../expression/types.js';
import type { Frame } from '../../frame/frame.js';
import { cellsOf } from '../../table/vector.js';
import { judgeNhsNumber } from '../../uk/nhs-rules.js';

const NAMES = /^(?:nhs|chi)$|nhs(?:no|num|id)|chi(?:no|num|number)$/;
const SAMPLE_SIZE = 5000;
/** One in eleven of any ten-digit numbers passes by chance. */
const TELLING_SHARE = 0.3;
const GLANCE_ROWS = 100;
const NINE_OR_TEN_DIGITS = /^\s*\d{3}[ -]?\d{3}[ -]?\d{3,4}(?:\.0+)?\s*$/;

const canHold = (type: ColumnType) => type === 'string' || isNumeric(type);

export function isNamedForNhsNumbers(name: string): boolean {
  return NAMES.test(name.toLowerCase().replace(/[^a-z]/g, ''));
}

/** Whether a column holds NHS numbers, to go by its name or by its first values. */
export async function holdsNhsNumbers(frame: Frame, { name, type }: Field): Promise<boolean> {
  if (!canHold(type)) return false;
  if (isNamedForNhsNumbers(name)) return true;
  const value = column(name);
  const [share] = await frame
    .select([name])
    .filter(isPresent(value))
    .slice(0, SAMPLE_SIZE)
    .summarise([summary('mean', call('if', judgeNhsNumber(value).isValid, 1, 0))]);
  return Number(share) >= TELLING_SHARE;
}

/** As `holdsNhsNumbers`, cheaply enough for every run: one look at the first rows rules out most columns. */
export async function nhsColumnsAmong(table: Frame, fields: readonly Field[]): Promise<string[]> {
  const names = fields.filter(({ type }) => canHold(type)).map(({ name }) => name);
  if (names.length === 0) return [];
  const frame = table.groupBy([]);
  const found: string[] = [];
  for (const { name, vector } of (await frame.slice(0, GLANCE_ROWS).select(names).collect()).columns) {
    const cells = cellsOf(vector).filter((cell) => cell !== null);
    const isRuledOut = cells.length > 0 && !cells.some((cell) => NINE_OR_TEN_DIGITS.test(String(cell)));
    if (isNamedForNhsNumbers(name) || (!isRuledOut && (await holdsNhsNumbers(frame, frame.field(name)))))
      found.push(name);
  }
  return found;
}
