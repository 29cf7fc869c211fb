// A float as JavaScript writes it: the fewest digits that read back as the same float, and of those the nearest.
// Java has another layout. Before version 19 it may also write too many digits, or a wrong last one, but only from 2^53
// up, for a small power of 2, and for the tiniest floats.
import { binding, float } from './literals.js';
import { INFINITY } from './numbers.js';

const WHOLE_FROM = float(2 ** 53);
/** Smaller floats have fewer bits. */
const TINY = float(1e-307);

/** Of a float from 2^53 to 2^94. Only there is a digit of Java's ever wrong. */
function exactDigits(size: string): string {
  const [high, low] = [`floor(${size} / ${2 ** 32})`, `(${size} % ${2 ** 32})::BIGINT`];
  return `(${high}::DECIMAL(19,0) * ${2 ** 32} + ${low})::STRING`;
}

/** Of a positive float: enough `digits`, and the number of them that stand before the `point`. */
function givenDigits(size: string): string {
  const exact = `named_struct('digits', ${exactDigits(size)}, 'point', length(${exactDigits(size)}))`;
  const [mantissa, exponent] = [1, -1].map((side) => `substring_index(${size}::STRING, 'E', ${side})`);
  const java = `named_struct('digits', replace(${mantissa}, '.'), 'point', ${exponent}::INTEGER + 1)`;
  return `CASE WHEN ${size} BETWEEN ${WHOLE_FROM} AND ${float(2 ** 94)} THEN ${exact} ELSE ${java} END`;
}

/** The first that reads back, of the given digits rounded to each length both ways, the nearer first. */
function shortestDigits(size: string): string {
  const down = "rpad(given.digits, n, '0')::BIGINT";
  const rest = "rtrim('0', substring(given.digits, n + 1))";
  const isUpNearer = `(${rest} > '5' OR ${rest} = '5' AND ${down} % 2 = 1)`;
  const both = `array(${down} + ${isUpNearer}::BIGINT, ${down} + (NOT ${isUpNearer})::BIGINT)`;
  const fitting = `filter(${both}, whole -> (whole || 'e' || (given.point - n))::DOUBLE = ${size})`;
  const found = `named_struct('digits', rtrim('0', whole::STRING), 'point', given.point + length(whole) - n)`;
  // A float with all its bits has at most one spelling of up to 15 digits.
  const lengths = `sequence(CASE WHEN ${size} < ${TINY} THEN 1 ELSE 15 END, 17)`;
  const searched = `flatten(transform(${lengths}, n -> transform(${fitting}, whole -> ${found})))[0]`;
  return binding('given', givenDigits(size), searched);
}

/** For a whole number, or a float below 0.000001. */
function searchedText(x: string, plainBelow: number): string {
  const [size, digits, point] = [`abs(${x})`, 'shortest.digits', 'shortest.point'];
  const mantissa = `rtrim('.', left(${digits}, 1) || '.' || substring(${digits}, 2))`;
  const layout = `CASE WHEN ${size} < 1 THEN ${mantissa} || 'e' || (${point} - 1)
    WHEN ${size} < ${float(plainBelow)} THEN rpad(${digits}, ${point}, '0')
    ELSE ${mantissa} || 'e+' || (${point} - 1) END`;
  return `CASE WHEN ${x} < 0 THEN '-' ELSE '' END || ${binding('shortest', shortestDigits(size), layout)}`;
}

/** Of a column. In a CSV file `plainBelow` is 2^53, so that no float is read back as an integer that it is not. */
export function floatText(x: string, plainBelow = 1e21): string {
  const size = `abs(${x})`;
  const isOrdinary = `${size} BETWEEN ${TINY} AND 1 AND ${size} <> pow(2, rint(log2(${size})))`;
  // A cast to a decimal goes by Java's digits.
  return `CASE
    WHEN ${x} = rint(${x}) AND ${size} < ${WHOLE_FROM} THEN ${x}::BIGINT::STRING
    WHEN ${size} >= 0.001D AND ${size} < 1e7D THEN ${x}::STRING
    WHEN ${size} >= 1e-6D AND ${size} < ${WHOLE_FROM} THEN rtrim('0', ${x}::DECIMAL(38,22)::STRING)
    WHEN ${isOrdinary} THEN replace(replace(${x}::STRING, '.0E', 'E'), 'E', 'e')
    WHEN ${size} < ${INFINITY} THEN ${searchedText(x, plainBelow)}
    WHEN ${x} > 0 THEN 'inf' WHEN ${x} < 0 THEN '-inf' END`;
}
