// Sums of floats that equal the default engine's, whatever the partitions.
import { binding, float } from './literals.js';
import { INFINITY, withoutNaN } from './numbers.js';

const LIMB_BITS = 32;
/** A float is cut into whole numbers of these units, as powers of 2, from the lowest. Their sums are exact in any order. */
const UNITS = [-128, -96, -64, -32, 0, 32, 64];
const LOWEST = Math.min(...UNITS);
const HIGHEST = Math.max(...UNITS);

const power = (exponent: number): string => float(2 ** exponent);
const TOO_LARGE = power(HIGHEST + LIMB_BITS - 1);

/** The worst case for more values than this is so unlikely that allowing for it would only gather large groups. */
const MAX_COUNTED = 2 ** 16;

function limbSums(value: string): string {
  const inUnits = (unit: number): string => `rint(${value} * ${power(-unit)})`;
  const limb = (unit: number): string =>
    unit === HIGHEST
      ? inUnits(unit)
      : `${inUnits(unit)} - ${inUnits(unit + LIMB_BITS)} * ${power(LIMB_BITS)}`;
  const sums = UNITS.map(
    (unit) => `sum(CASE WHEN abs(${value}) < ${TOO_LARGE} THEN (${limb(unit)})::BIGINT END)`,
  );
  return `array(${sums.join(', ')})`;
}

/** The float that is nearest to the limbs. Java reads a float in hexadecimal, and rounds it correctly. */
function nearest(limbs: string): string {
  const sum = 'so_far.carry + sign * limb';
  const digits = `lpad(hex((${sum}) & ${2 ** LIMB_BITS - 1}), ${LIMB_BITS / 4}, '0') || so_far.digits`;
  const read = `sign * ('0x' || hex(whole.carry) || whole.digits || 'p${LOWEST}')::DOUBLE + 0`;
  const ifPositive = `aggregate(${limbs}, named_struct('carry', 0L, 'digits', ''),
    (so_far, limb) -> named_struct('carry', shiftright(${sum}, ${LIMB_BITS}), 'digits', ${digits}),
    whole -> CASE WHEN whole.carry >= 0 THEN ${read} END)`;
  return `array_max(transform(array(1, -1), sign -> ${ifPositive}))`;
}

/**
 * How far Neumaier's sum may be from that of the limbs before it is rounded, for values whose sizes add up to `size`.
 * It is exact unless the rounding errors, which it adds up apart, span more bits than a float has.
 */
function doubt(value: string, size: string): string {
  const [count, smallest] = [`count(${value})`, `min(CASE WHEN ${value} <> 0 THEN abs(${value}) END)`];
  const isInexact = `${count} * ${size} > ${smallest} * ${power(52)} OR ${smallest} < ${power(LOWEST + 52)}`;
  const bound = `pow(least(${count}, ${MAX_COUNTED}), 2) * ${size} * ${power(-105)} + ${count} * ${power(LOWEST)}`;
  return `CASE WHEN ${isInexact} THEN ${bound} ELSE 0D END`;
}

/** The exact sum, rounded once. Evaluates `otherwise` where the default engine might round to another float. */
export function exactSum(value: string, otherwise: string): string {
  const size = `sum(CASE WHEN abs(${value}) < ${INFINITY} THEN abs(${value}) END)`;
  const infinite = `sum(CASE WHEN abs(${value}) = ${INFINITY} THEN ${value} END)`;
  const nudge = `(sums.doubt * pow(2, ${-LOWEST} - ${LIMB_BITS} * at) % ${2 ** LIMB_BITS})::BIGINT`;
  const nudged = `transform(sums.limbs, (limb, at) -> limb + way * ${nudge})`;
  const ends = binding(
    'sums',
    `named_struct('limbs', ${limbSums(value)}, 'doubt', ${doubt(value, size)})`,
    `transform(CASE WHEN sums.doubt > 0 THEN array(-1, 1) ELSE array(0) END, way -> ${nearest(nudged)})`,
  );
  const finite = binding(
    'ends',
    ends,
    `CASE WHEN ends[0] <> get(ends, 1) THEN ${otherwise} ELSE ends[0] END`,
  );
  return `CASE WHEN ${size} >= ${TOO_LARGE} THEN ${otherwise} ELSE ${withoutNaN(`coalesce(${infinite}, ${finite})`)} END`;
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
