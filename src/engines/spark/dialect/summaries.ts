import { type ColumnType, isDecimal } from '../../../frame/expression/types.js';
import { type Dialect, NotSql, type SummaryInput } from '../../sql/dialect.js';
import { BITMAP_BYTES } from '../../sql/staged-summaries.js';
import { inOrder } from './float-sums.js';
import { binding, float, typeName } from './literals.js';
import { INFINITY, withoutNaN } from './numbers.js';

function firstWhere(test: string, { value, counter }: SummaryInput): string {
  return `min_by(${value}, CASE WHEN ${test} THEN ${counter} END)`;
}

/** Of the two zeros the first wins. In Spark that would depend on the partitions. */
function extreme(name: string): (of: SummaryInput) => string {
  return (of) => {
    const found = `${name}(${of.value})`;
    return of.type === 'float'
      ? `CASE WHEN ${found} = 0 THEN ${firstWhere(`${of.value} = 0`, of)} ELSE ${found} END`
      : found;
  };
}

/** As `interpolate`, since Spark's own rounds differently. The default engine sorts -0 before 0. */
function quantile({ value, constant }: SummaryInput): string {
  const position = `((size(floats.sorted) - 1) * ${float(constant)})`;
  const [low, high] = ['floor', 'ceil'].map((round) => `get(floats.sorted, ${round}(${position})::INTEGER)`);
  const negatives = `count_if(${value} < 0 OR ${value} = 0 AND pow(${value}, -1) < 0)`;
  const between = `CASE WHEN ${low} = -${INFINITY} THEN ${low} + ${high}
    WHEN ${low} = ${high} THEN abs(${low}) * CASE WHEN ${position} < floats.negatives THEN -1 ELSE 1 END
    ELSE ${low} + (${high} - ${low}) * (${position} % 1) END`;
  const floats = `named_struct('sorted', sort_array(collect_list(${value})), 'negatives', ${negatives})`;
  return withoutNaN(binding('floats', floats, between));
}

export function total(sum: string, type: ColumnType): string {
  return isDecimal(type) ? `TRY_CAST(${sum} AS ${typeName(type)})` : `CAST(${sum} AS BIGINT)`;
}

/** Integers are added in two halves, or it would depend on the partitions whether a sum overflows on its way. */
function sum({ value, type }: SummaryInput): string {
  if (isDecimal(type)) return total(`sum(${value})`, type);
  return total(`sum(${value} div ${2 ** 32})::DECIMAL(19,0) * ${2 ** 32} + sum(${value} % ${2 ** 32})`, type);
}

/** Spark's bitmaps are of one size, and start with the lowest bit of each byte. The compiler asks for no more at a time. */
function bitsAt({ value, constant }: SummaryInput): string {
  if (constant > BITMAP_BYTES) throw new NotSql('the set of bits is too large');
  const bytes = `substring(bitmap_construct_agg(${value} ^ 7), 1, ${constant})`;
  return `CASE WHEN count(${value}) > 0 THEN replace(base64(${bytes}), '\\r\\n') END`;
}

export const summaries: Dialect['summaries'] = {
  count: () => 'count(*)',
  count_present: ({ value }) => `count(${value})`,
  count_distinct: ({ value, type }) => `count(DISTINCT ${value}${type === 'float' ? ' + 0' : ''})`,
  sum,
  product: ({ value, counter }) =>
    `CASE WHEN count(${value}) > 0 THEN ${withoutNaN(`aggregate(${inOrder(value, counter)}, 1D, (so_far, factor) -> so_far * factor)`)} END`,
  quantile,
  min: extreme('min'),
  max: extreme('max'),
  first: (of) => firstWhere(`${of.value} IS NOT NULL`, of),
  bits_at: bitsAt,
};
