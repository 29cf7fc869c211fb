import { type ColumnType, isDecimal } from '../../../frame/expression/types.js';
import { type Dialect, NotSql, type SummaryInput } from '../../sql/dialect.js';
import { BITMAP_BYTES } from '../../sql/staged-summaries.js';
import { inOrder } from './float-sums.js';
import { binding, float, typeName } from './literals.js';
import { INFINITY, withoutNaN } from './numbers.js';

/** Adding 0 makes a zero positive: which of the two zeros wins would depend on the partitions. */
function extreme(name: string): (of: SummaryInput) => string {
  return ({ value, type }) => `${name}(${value})${type === 'float' ? ' + 0' : ''}`;
}

/** The quantile that lies a `fraction` of the way from one value to the next. Spark's own rounds differently. */
function interpolated(low: string, high: string, fraction: string): string {
  return withoutNaN(
    `CASE WHEN ${low} = -${INFINITY} THEN ${low} + ${high} WHEN ${low} = ${high} THEN ${low} ELSE ${low} + (${high} - ${low}) * ${fraction} END + 0`,
  );
}

function quantile({ value, constant }: SummaryInput): string {
  const position = `((size(sorted) - 1) * ${float(constant)})`;
  const [low = '', high = ''] = ['floor', 'ceil'].map(
    (round) => `get(sorted, ${round}(${position})::INTEGER)`,
  );
  return binding(
    'sorted',
    `sort_array(collect_list(${value}))`,
    interpolated(low, high, `(${position} % 1)`),
  );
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
  first: ({ value, counter }) => `min_by(${value}, CASE WHEN ${value} IS NOT NULL THEN ${counter} END)`,
  bits_at: bitsAt,
};
