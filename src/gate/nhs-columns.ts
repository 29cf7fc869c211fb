import { valueFunction } from '../engines/memory/value-function.js';
import { call, column, type Expression, isPresent, literal, summary } from '../frame/expression/tree.js';
import { type ColumnType, type Field, isNumeric } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import { cellsOf } from '../frame/table/vector.js';
import { nhsDigits } from '../steps/uk/nhs-forms.js';
import { checkNhsNumber } from '../steps/uk/nhs-rules.js';
import { isPostcode } from '../steps/uk/postcode.js';

const NAMES = /^(?:nhs|chi)$|nhs(?:no|num|id)|chi(?:no|num|number)$/;
const SAMPLE_SIZE = 5000;
/** One in eleven of any ten-digit numbers passes by chance. */
const MIN_VALID_SHARE = 0.3;
const QUICK_SAMPLE_SIZE = 50;
const NINE_OR_TEN_DIGITS = /^\s*\d{3}[ -]?\d{3}[ -]?\d{3,4}(?:\.0+)?\s*$/;

const canHold = (type: ColumnType) => type === 'string' || isNumeric(type);

let validity: ((text: string) => unknown) | undefined;

export function isNhsNumber(text: string): boolean {
  validity ??= valueFunction('string', (value) => checkNhsNumber(value).isValid);
  return validity(text) === true;
}

/** Whether one of a header's names is an NHS number or a postcode. */
export function hasPersonalName(names: readonly string[]): boolean {
  return names.some((name) =>
    /^[\d -]{10,}$/.test(name)
      ? isNhsNumber(name)
      : /^\w+ \d\w\w$/.test(name) && valueFunction('string', isPostcode)(name) === true,
  );
}

export function isNamedForNhsNumbers(name: string): boolean {
  return NAMES.test(name.toLowerCase().replace(/[^a-z]/g, ''));
}

/** A summary that is true if `holdsNhsNumbers` may be, so that one pass can rule out most columns. */
export function mayHoldNhsNumbers({ name, type }: Field): Expression {
  if (!canHold(type) || isNamedForNhsNumbers(name)) return literal(canHold(type));
  return call('greater', summary('count_present', nhsDigits(column(name))), 0);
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
    .summarise([summary('mean', call('if', checkNhsNumber(value).isValid, 1, 0))]);
  return Number(share) >= MIN_VALID_SHARE;
}

/** As `holdsNhsNumbers`, from fewer values. Every run asks, so a wide table must not cost a query for each column. */
export async function nhsColumnsAmong(table: Frame, fields: readonly Field[]): Promise<string[]> {
  const names = fields.filter(({ type }) => canHold(type)).map(({ name }) => name);
  const others = names.filter((name) => !isNamedForNhsNumbers(name));
  const frame = table.groupBy([]);
  const samples = await firstValues(frame, others);
  const sparse = others.filter((name) => samples.get(name)?.length === 0);
  const firsts = await frame.summarise(sparse.map((name) => summary('first', column(name))));
  for (const name of sparse.filter((_, index) => NINE_OR_TEN_DIGITS.test(String(firsts[index])))) {
    const found = await firstValues(frame.select([name]).filter(isPresent(column(name))), [name]);
    samples.set(name, found.get(name) ?? []);
  }
  return names.filter((name) => {
    const texts = samples.get(name);
    if (!texts) return true;
    const areEnough = ({ length }: readonly string[]) =>
      length > 0 && length >= MIN_VALID_SHARE * texts.length;
    const candidates = texts.filter((text) => NINE_OR_TEN_DIGITS.test(text));
    if (!areEnough(candidates)) return false;
    // As a number, one from Scotland may have lost its first zero.
    return areEnough(candidates.map((text) => text.padStart(10, '0')).filter(isNhsNumber));
  });
}

async function firstValues(frame: Frame, names: readonly string[]): Promise<Map<string, string[]>> {
  const columns =
    names.length === 0 ? [] : (await frame.slice(0, QUICK_SAMPLE_SIZE).select(names).collect()).columns;
  return new Map(
    columns.map(({ name, vector }) => [
      name,
      cellsOf(vector).flatMap((cell) => (cell === null ? [] : String(cell))),
    ]),
  );
}
