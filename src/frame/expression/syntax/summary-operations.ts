// arquero's aggregate and window operations.
import {
  call,
  column,
  countWhere,
  type Expression,
  isPresent,
  literal,
  type Operand,
  type Summary,
  summary,
} from '../tree.js';
import { numberOf, type Operation, type Operations, taking } from './operation.js';
import { script, truthy } from './operators.js';

const ONE = literal(1);
const count = summary('count');
/** As `count`, but a rolling frame leaves it alone. */
export const groupSize = summary('count');
const rowNumber = summary('row_number');
const cumulativeShare = call('divide', summary('max_rank'), groupSize);

/** A name in quotes is a column here, as in `op.sum('cost')`. */
function ofColumn(value: Expression): Expression {
  return value.kind === 'literal' && typeof value.value === 'string' ? column(value.value) : value;
}

function ofColumns(columns: number, build: (...values: Expression[]) => Operand): Operation {
  return taking(columns, (...values) => build(...values.map(ofColumn)));
}

function plain(name: Summary['name'], columns = 1): Operation {
  return ofColumns(columns, (...values) => summary(name, ...values));
}

function countOf(argument: Expression, what: string): number {
  return numberOf(argument, what, (n) => Number.isInteger(n) && n >= 1, 'give a whole number from 1');
}

function shifted(name: 'lag' | 'lead'): Operation {
  return taking([1, 3], (value, offset = ONE, otherwise?: Expression) => {
    const rows =
      (name === 'lag' ? 1 : -1) *
      numberOf(offset, `the number of rows in op.${name}`, Number.isInteger, 'give a whole number');
    const moved = summary('lag', ofColumn(value), rows || 0);
    if (!otherwise) return moved;
    const source = call('subtract', rowNumber, rows || 0);
    return call(
      'if',
      call('or', call('less', source, 1), call('greater', source, groupSize)),
      otherwise,
      moved,
    );
  });
}

function filled(name: 'fill_down' | 'fill_up'): Operation {
  return taking([1, 2], (value, otherwise = literal(null)) =>
    call('coalesce', summary(name, ofColumn(value)), otherwise),
  );
}

const entries = (key: Expression, value: Expression): Expression =>
  summary(
    'list',
    call('if', call('and', isPresent(key), isPresent(value)), script('[]', 'list', [key, value]), null),
  );
const objectOfEntries = ofColumns(2, (key, value) => script('object', 'struct', [entries(key, value)]));

export const summaryOperations: Operations = {
  count: plain('count', 0),
  valid: plain('count_present'),
  invalid: ofColumns(1, (value) => call('subtract', count, summary('count_present', value))),
  // arquero counts "missing" as one of the values.
  distinct: ofColumns(1, (value) =>
    call('add', summary('count_distinct', value), call('greater', count, summary('count_present', value))),
  ),
  any: plain('first'),
  // Ours. They skip missing conditions, as pandas' any and all do.
  some: ofColumns(1, (condition) => call('greater', countWhere(truthy(condition)), 0)),
  every: ofColumns(1, (condition) => call('equal', countWhere(call('not', truthy(condition))), 0)),
  mode: plain('mode'),
  sum: plain('sum'),
  product: plain('product'),
  mean: plain('mean'),
  average: plain('mean'),
  variance: plain('variance'),
  variancep: plain('population_variance'),
  stdev: ofColumns(1, (value) => call('sqrt', summary('variance', value))),
  stdevp: ofColumns(1, (value) => call('sqrt', summary('population_variance', value))),
  min: plain('min'),
  max: plain('max'),
  median: ofColumns(1, (value) => summary('quantile', value, 0.5)),
  quantile: taking(2, (value, share) =>
    summary(
      'quantile',
      ofColumn(value),
      numberOf(share, 'the share in op.quantile', (p) => p >= 0 && p <= 1, 'give a number from 0 to 1'),
    ),
  ),
  covariance: plain('covariance', 2),
  covariancep: plain('population_covariance', 2),
  corr: plain('correlation', 2),
  array_agg: plain('list'),
  array_agg_distinct: ofColumns(1, (value) => script('distinct', 'list', [summary('list', value)])),
  entries_agg: ofColumns(2, entries),
  object_agg: objectOfEntries,
  map_agg: objectOfEntries,

  row_number: plain('row_number', 0),
  rank: plain('rank', 0),
  dense_rank: plain('dense_rank', 0),
  avg_rank: taking(0, () => call('divide', call('add', summary('rank'), summary('max_rank')), 2)),
  percent_rank: taking(0, () =>
    call('divide', call('subtract', summary('rank'), 1), call('subtract', groupSize, 1)),
  ),
  cume_dist: taking(0, () => cumulativeShare),
  ntile: taking(1, (tiles) =>
    call('ceil', call('multiply', countOf(tiles, 'the number of tiles in op.ntile'), cumulativeShare)),
  ),
  lag: shifted('lag'),
  lead: shifted('lead'),
  first_value: ofColumns(1, (value) => summary('nth_value', value, 1)),
  last_value: ofColumns(1, (value) => summary('nth_value', value, -1)),
  nth_value: taking(2, (value, nth) =>
    summary('nth_value', ofColumn(value), countOf(nth, 'the row in op.nth_value')),
  ),
  fill_down: filled('fill_down'),
  fill_up: filled('fill_up'),
};
