import type { Dialect, FloatSums, Summarised } from '../sql/dialect.js';
import { withoutNaN } from './numbers.js';

/** Adding 0 makes a zero positive: which of the two zeros wins would depend on the threads. */
function extreme(name: string): (of: Summarised) => string {
  return ({ value, type }) => `${name}(${value})${type === 'float' ? ' + 0' : ''}`;
}

export const summaries: Dialect['summaries'] = {
  count: () => 'count(*)',
  count_present: ({ value }) => `count(${value})`,
  count_distinct: ({ value }) => `count(DISTINCT ${value})`,
  sum: ({ value }) => `sum(${value})::BIGINT`,
  product: ({ value, counter }) => withoutNaN(`product(${value} ORDER BY ${counter})`),
  quantile: ({ value, constant }) => withoutNaN(`quantile_cont(${value}, ${constant}) + 0`),
  min: extreme('min'),
  max: extreme('max'),
  first: ({ value, counter }) => `arg_min(${value}, ${counter})`,
};

const power = (exponent: number): string => `pow(2, ${exponent})`;

/** Floats are added as integers of 128 bits, whose sum is exact in any order. 35 bits are left for the carries. */
export const floatSums: FloatSums = {
  quick(value, otherwise) {
    const largest = `max(abs(${value}))`;
    const isUnusual = `${largest} >= ${power(32)} OR ${largest} > 0 AND ${largest} < ${power(-10)}`;
    return `CASE WHEN ${isUnusual} THEN ${otherwise} ELSE sum(TRY_CAST(${value} * ${power(60)} AS HUGEINT))::DOUBLE / ${power(60)} END`;
  },
  scale(value, partition) {
    const largest = `max(CASE WHEN isfinite(${value}) THEN abs(${value}) END) OVER (${partition})`;
    return `pow(2, 90 - ceil(log2(greatest(${largest}, ${power(-930)}))))`;
  },
  scaled(value, scale) {
    const scaled = `${value} * ${scale}`;
    const whole = `sum(TRY_CAST(trunc(${scaled}) AS HUGEINT))::DOUBLE`;
    const rest = `sum(TRY_CAST((${scaled} - trunc(${scaled})) * ${power(90)} AS HUGEINT))::DOUBLE / ${power(90)}`;
    return withoutNaN(
      `coalesce(sum(${value}) FILTER (isinf(${value})), (${whole} + ${rest}) / min(${scale}))`,
    );
  },
};
