// A float as JavaScript writes it: the fewest digits that read back as the same float, and of those the nearest.
// Java has another layout, and before version 19 it may write more digits, or a wrong last one: for a power of 2,
// from 2^53 up, and for the tiniest floats.
import { binding, float } from './literals.js';
import { INFINITY } from './numbers.js';

/** Of a float from 2^53 to 2^94. Only there is a digit of Java's ever wrong. */
function exactDigits(size: string): string {
  const [high, low] = [`floor(${size} / ${2 ** 32})`, `(${size} % ${2 ** 32})::BIGINT`];
  return `(${high}::DECIMAL(19,0) * ${2 ** 32} + ${low})::STRING`;
}

/** Of a positive finite float: `digits`, with no zero first, and the number of them that stand before the `point`. */
function givenDigits(size: string): string {
  const written = `CASE WHEN ${size} >= ${float(2 ** 53)} AND ${size} < ${float(2 ** 94)} THEN ${exactDigits(size)} ELSE ${size}::STRING END`;
  const all = "replace(substring_index(written, 'E', 1), '.')";
  const exponent = "coalesce(get(split(written, 'E'), 1)::INTEGER, 0)";
  const zeros = `length(${all}) - length(ltrim('0', ${all}))`;
  const point = `length(substring_index(written, '.', 1)) + ${exponent} - (${zeros})`;
  return binding('written', written, `named_struct('digits', ltrim('0', ${all}), 'point', ${point})`);
}

/** The first that reads back, of the given digits rounded to each length both ways, the nearer first. */
function shortestDigits(size: string): string {
  const down = "rpad(given.digits, n, '0')::BIGINT";
  const rest = "rtrim('0', substring(given.digits, n + 1))";
  const isUpNearer = `(${rest} > '5' OR ${rest} = '5' AND ${down} % 2 = 1)`;
  const both = `array(${down} + ${isUpNearer}::BIGINT, ${down} + (NOT ${isUpNearer})::BIGINT)`;
  const fitting = `filter(${both}, whole -> (whole || 'e' || (given.point - n))::DOUBLE = ${size})`;
  const found = `named_struct('digits', rtrim('0', whole::STRING), 'point', given.point + length(whole) - n)`;
  // A float of full precision has at most one spelling of up to 15 digits.
  const lengths = `sequence(CASE WHEN ${size} < 1e-307D THEN 1 ELSE 15 END, 17)`;
  const searched = `flatten(transform(${lengths}, n -> transform(${fitting}, whole -> ${found})))[0]`;
  const isRight = `${size} BETWEEN 1e-307D AND ${float(2 ** 53)} AND ${size} <> pow(2, rint(log2(${size})))`;
  const asGiven = "named_struct('digits', rtrim('0', given.digits), 'point', given.point)";
  return binding('given', givenDigits(size), `CASE WHEN ${isRight} THEN ${asGiven} ELSE ${searched} END`);
}

/** `plainBelow` is the size from which a float has an exponent. */
function laidOut(x: string, plainBelow: number): string {
  const [digits, point] = ['shortest.digits', 'shortest.point'];
  const withPoint = (at: string): string =>
    `rtrim('.', left(${digits}, ${at}) || '.' || substring(${digits}, ${at} + 1))`;
  const layout = `CASE
    WHEN abs(${x}) >= ${float(plainBelow)} THEN ${withPoint('1')} || 'e+' || (${point} - 1)
    WHEN ${point} < -5 THEN ${withPoint('1')} || 'e' || (${point} - 1)
    WHEN ${point} <= 0 THEN '0.' || repeat('0', -${point}) || ${digits}
    ELSE ${withPoint(point)} || repeat('0', ${point} - length(${digits})) END`;
  return `CASE WHEN ${x} < 0 THEN '-' ELSE '' END || ${binding('shortest', shortestDigits(`abs(${x})`), layout)}`;
}

/** Of a column. In a CSV file `plainBelow` is 2^53, so that no float is read back as an integer that it is not. */
export function floatText(x: string, plainBelow = 1e21): string {
  return `CASE
    WHEN ${x} = rint(${x}) AND abs(${x}) < ${float(2 ** 53)} THEN ${x}::BIGINT::STRING
    WHEN abs(${x}) >= 0.001D AND abs(${x}) < 1e7D THEN ${x}::STRING
    WHEN abs(${x}) < ${INFINITY} THEN ${laidOut(x, plainBelow)}
    WHEN ${x} > 0 THEN 'inf' WHEN ${x} < 0 THEN '-inf' END`;
}
