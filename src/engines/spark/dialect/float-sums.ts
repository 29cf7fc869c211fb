// Sums of floats that equal the default engine's, whatever the partitions.
import { binding, float } from './literals.js';
import { INFINITY, withoutNaN } from './numbers.js';

const LIMB_BITS = 32;
/** A float is cut into whole numbers of these units, as powers of 2, from the lowest. Their sums are exact in any order. */
const UNITS = [-128, -96, -64, -32, 0, 32, 64];
const LOWEST = Math.min(...UNITS);
const HIGHEST = Math.max(...UNITS);

const power = (exponent: number): string => float(2 ** exponent);

function limbSums(value: string): string {
  const inUnits = (unit: number): string => `rint(${value} * ${power(-unit)})`;
  const limb = (unit: number): string =>
    unit === HIGHEST
      ? inUnits(unit)
      : `${inUnits(unit)} - ${inUnits(unit + LIMB_BITS)} * ${power(LIMB_BITS)}`;
  const fits = `abs(${value}) < ${power(HIGHEST + LIMB_BITS - 1)}`;
  return `array(${UNITS.map((unit) => `sum(CASE WHEN ${fits} THEN (${limb(unit)})::BIGINT END)`).join(', ')})`;
}

/** The float nearest to the limbs, with `nudge` added to each. Java reads hexadecimal floats, and rounds them correctly. */
function nearest(limbs: string): string {
  const sum = 'so_far.carry + sign * limb';
  const digits = `lpad(hex((${sum}) & ${2 ** LIMB_BITS - 1}), ${LIMB_BITS / 4}, '0') || so_far.digits`;
  const read = `sign * ('0x' || hex(whole.carry) || whole.digits || 'p${LOWEST}')::DOUBLE + 0`;
  const size = `aggregate(${limbs}, named_struct('carry', 0L, 'digits', ''),
    (so_far, limb) -> named_struct('carry', shiftright(${sum}, ${LIMB_BITS}), 'digits', ${digits}),
    whole -> CASE WHEN whole.carry >= 0 THEN ${read} END)`;
  return `array_max(transform(array(1, -1), sign -> ${size}))`;
}

/** The exact sum, rounded once. */
export function exactSum(value: string, otherwise: string): string {
  const finite = `CASE WHEN abs(${value}) < ${INFINITY} THEN abs(${value}) END`;
  const largest = `max(${finite})`;
  const isUnusual = `${largest} >= ${power(HIGHEST + LIMB_BITS - 1)} OR ${largest} > 0 AND ${largest} < ${power(-30)}`;
  const infinite = `sum(CASE WHEN abs(${value}) = ${INFINITY} THEN ${value} END)`;
  return `CASE WHEN ${isUnusual} THEN ${otherwise} ELSE ${withoutNaN(`coalesce(${infinite}, ${binding('limbs', limbSums(value), nearest('limbs'))})`)} END`;
}

/** The values that are present, in the order of their rows. One task holds them all. */
export function inOrder(value: string, counter: string): string {
  const pairs = `collect_list(CASE WHEN ${value} IS NOT NULL THEN named_struct('row', ${counter}, 'value', ${value}) END)`;
  return `sort_array(${pairs}).value`;
}

/** Neumaier's summation, as the default engine does it. */
export function sumInOrder(value: string, counter: string): string {
  const after = '(so_far.sum + term)';
  const error = `CASE WHEN abs(so_far.sum) >= abs(term) THEN so_far.sum - ${after} + term ELSE term - ${after} + so_far.sum END`;
  const sum = `aggregate(${inOrder(value, counter)}, named_struct('sum', 0D, 'error', 0D),
    (so_far, term) -> named_struct('sum', ${after}, 'error', so_far.error + ${error}),
    whole -> whole.sum + nanvl(whole.error, 0D))`;
  return `CASE WHEN count(${value}) > 0 THEN ${withoutNaN(sum)} END`;
}
