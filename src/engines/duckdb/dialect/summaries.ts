import { type ColumnType, isDecimal } from '../../../frame/expression/types.js';
import type { Dialect, FloatSums, SummaryInput } from '../../sql/dialect.js';
import { literal, typeName } from './literals.js';
import { withoutNaN } from './numbers.js';

const power = (exponent: number): string => `pow(2, ${exponent})`;

/** Adding 0 makes a zero positive: which of the two zeros wins would depend on the threads. */
function extreme(name: string): (of: SummaryInput) => string {
  return ({ value, type }) => `${name}(${value})${type === 'float' ? ' + 0' : ''}`;
}

/** Between two equal values DuckDB may miss them by a rounding error, unless it is halfway. */
function quantile({ value, constant }: SummaryInput): string {
  const [between, near] = ['cont', 'disc'].map(
    (kind) => `quantile_${kind}(${value}, ${literal(constant, 'float')})`,
  );
  if (constant === 0.5) return `${between}`;
  return `CASE WHEN abs(${between} - ${near}) < abs(${between}) * ${power(-51)} THEN ${near} ELSE ${between} END`;
}

export function total(sum: string, type: ColumnType): string {
  return isDecimal(type) ? `TRY_CAST(${sum} AS ${typeName(type)})` : `${sum}::BIGINT`;
}

export const summaries: Dialect['summaries'] = {
  count: () => 'count(*)',
  count_present: ({ value }) => `count(${value})`,
  count_distinct: ({ value }) => `count(DISTINCT ${value})`,
  sum: ({ value, type }) => total(`sum(${value})`, type),
  product: ({ value, counter }) => withoutNaN(`product(${value} ORDER BY ${counter})`),
  quantile: (of) => withoutNaN(`${quantile(of)} + 0`),
  min: extreme('min'),
  max: extreme('max'),
  first: ({ value, counter }) => `arg_min(${value}, ${counter})`,
  bits_at: ({ value, constant }) =>
    `to_base64(bitstring_agg(${value}, 0, ${constant}::BIGINT * 8 - 1)::BLOB)`,
};

/** Floats are added as integers of 128 bits, whose sum is exact in any order. 35 bits are left for the carries. */
export const floatSums: FloatSums = {
  quick(value, otherwise) {
    const largest = `max(abs(${value}))`;
    const isUnusual = `${largest} >= ${power(32)} OR ${largest} > 0 AND ${largest} < ${power(-10)}`;
    // Two casts to 64 bits are quicker than one to 128.
    const high = `TRY_CAST(${value} * ${power(30)} AS BIGINT)`;
    const low = `TRY_CAST((${value} * ${power(30)} - ${high}) * ${power(30)} AS BIGINT)`;
    const total = `(sum(${high}) * ${2 ** 30} + sum(${low}))::DOUBLE / ${power(60)}`;
    return `CASE WHEN ${isUnusual} THEN ${otherwise} ELSE ${total} END`;
  },
  general: {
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
  },
};
