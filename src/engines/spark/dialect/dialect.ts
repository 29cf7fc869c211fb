import { type Dialect, NotSql } from '../../sql/dialect.js';
import { cast } from './casts.js';
import { costs } from './costs.js';
import { decimalFunctions } from './decimals.js';
import { exactSum, sumInOrder } from './float-sums.js';
import { isShortLiteral, literal, text, typeName } from './literals.js';
import { differingFunctions, mathematicalFunctions } from './mathematics.js';
import { numberFunctions } from './numbers.js';
import { patternFunctions } from './patterns/functions.js';
import { strftimeFunctions } from './strftime.js';
import { summaries, total } from './summaries.js';
import { hmac, textFunctions } from './text.js';
import { timeFunctions } from './time.js';
import { zoneFunctions } from './zones.js';

/** Before `sparkDialectFor` fits it to a run. */
export const sparkDialect: Dialect = {
  capabilities: {
    rowOrder: {
      kind: 'partitioned',
      sortedId: 'monotonically_increasing_id()',
      rangeOf: (id) => `shiftright(${id}, 33)`,
      rowNumber: (id, starts) =>
        `(array(${starts.map((start) => `${start}L`).join(', ')})[CAST(shiftright(${id}, 33) AS INT)] + (${id} & ${2 ** 33 - 1}))`,
    },
    storage: {
      kind: 'cluster',
      maxNamedQueries: 40,
      // The partition's number counts as nondeterministic, so the optimiser moves no filter past it.
      inPlace: (value) => `CASE WHEN spark_partition_id() >= 0 THEN ${value} END`,
      evaluates: (columns) => `hash(${columns.join(', ')}, spark_partition_id()) >= ${-(2 ** 31)}`,
    },
  },
  typeName,
  literal,
  isShortLiteral,
  elementAt: (literals, index) => `get(array(${literals.join(', ')}), CAST(${index} AS INT))`,
  cast,
  scalars: {
    ...numberFunctions,
    ...mathematicalFunctions,
    ...decimalFunctions,
    ...textFunctions,
    ...patternFunctions,
    ...timeFunctions,
    ...strftimeFunctions,
    ...zoneFunctions,
    hmac_sha256: {
      unsupported:
        'its key stays out of Spark\'s plans and logs, unless "spark" has "expose_pseudonym_key: true"',
    },
  },
  summaries,
  floatSums: { quick: exactSum, general: { inOrder: sumInOrder } },
  total,
  joins: {
    inner: 'JOIN',
    left: 'LEFT JOIN',
    right: 'RIGHT JOIN',
    full: 'FULL JOIN',
    semi: 'LEFT SEMI JOIN',
    anti: 'LEFT ANTI JOIN',
  },
  lastPresent: (value) => `last(${value}, true)`,
  firstPresent: (value) => `first(${value}, true)`,
  nthSmallest(value, nth, over) {
    if (over.includes('UNBOUNDED'))
      throw new NotSql('Spark would sort all the earlier rows again for each row');
    return `get(sort_array(collect_list(${value}) ${over}), (${nth})::INTEGER - 1)`;
  },
  costs,
  inLongList: (value, members) => `(${value} IN (${members.join(', ')}))`,
  namedQuery: (name, select) => `${name} AS (${select})`,
  optimiserBarrier: (column) => column,
  forceEvaluation: (column) => `(max(xxhash64(${column})) % 2)`,
  fail: (message) => `raise_error(${text(message)})`,
};

/** `exposesKey` lets the server see the key of `pseudonymise`. */
export function sparkDialectFor(exposesKey: boolean): Dialect {
  const scalars = { ...sparkDialect.scalars, ...differingFunctions() };
  return { ...sparkDialect, scalars: exposesKey ? { ...scalars, hmac_sha256: hmac } : scalars };
}
