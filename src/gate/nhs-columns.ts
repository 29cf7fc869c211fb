import { valueFunction } from '../engines/memory/value-function.js';
import { call, column, type Expression, isPresent, literal, summary } from '../frame/expression/tree.js';
import { type ColumnType, type Field, isNumeric } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import { cellsOf } from '../frame/table/vector.js';
import { nhsDigits } from '../steps/uk/nhs-forms.js';
import { checkNhsNumber } from '../steps/uk/nhs-rules.js';
import { isPostcode } from '../steps/uk/postcode.js';
import { hasNineOrTenDigits, NINE_OR_TEN_DIGITS, nhsFlags } from './nhs-on-cluster.js';

const NAMES = /^(?:nhs|chi)$|nhs(?:no|num|id)|chi(?:no|num|number)$/;
const SAMPLE_SIZE = 5000;
/** One in eleven of any ten-digit numbers passes by chance. */
const MIN_VALID_SHARE = 0.3;
const QUICK_SAMPLE_SIZE = 50;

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
  const samples = await firstFlags(frame, others);
  const sparse = others.filter((name) => samples.get(name)?.length === 0);
  const firsts = await frame.summarise(
    sparse.map((name) =>
      summary('first', frame.isOnCluster ? hasNineOrTenDigits(frame, name) : column(name)),
    ),
  );
  const isCandidate = (first: unknown) => first === true || NINE_OR_TEN_DIGITS.test(String(first));
  for (const name of sparse.filter((_, index) => isCandidate(firsts[index]))) {
    const found = await firstFlags(frame.select([name]).filter(isPresent(column(name))), [name]);
    samples.set(name, found.get(name) ?? []);
  }
  return names.filter((name) => areEnough(samples.get(name) ?? [true]));
}

function areEnough(flags: readonly boolean[]): boolean {
  return flags.length > 0 && flags.filter(Boolean).length >= MIN_VALID_SHARE * flags.length;
}

/** Whether each value that is present in the first rows is an NHS number. */
async function firstFlags(frame: Frame, names: readonly string[]): Promise<Map<string, boolean[]>> {
  if (names.length === 0) return new Map();
  const rows = frame.slice(0, QUICK_SAMPLE_SIZE);
  if (frame.isOnCluster) return nhsFlags(rows, names, areEnough);
  const { columns } = await rows.select(names).collect();
  return new Map(
    columns.map(({ name, vector }) => {
      const texts = cellsOf(vector).flatMap((cell) => (cell === null ? [] : String(cell)));
      const candidates = texts.map((text) => NINE_OR_TEN_DIGITS.test(text));
      if (!areEnough(candidates)) return [name, candidates];
      // As a number, one from Scotland may have lost its first zero.
      return [
        name,
        texts.map((text, row) => candidates[row] === true && isNhsNumber(text.padStart(10, '0'))),
      ];
    }),
  );
}
