import type { Dialect } from '../../sql/dialect.js';
import { forceEvaluation, optimiserBarrier } from '../optimiser.js';
import { cast } from './casts.js';
import { costs } from './costs.js';
import { decimalFunctions } from './decimals.js';
import { isShortLiteral, literal, text, typeName } from './literals.js';
import { numberFunctions } from './numbers.js';
import { strftimeFunctions } from './strftime.js';
import { floatSums, summaries, total } from './summaries.js';
import { textFunctions } from './text.js';
import { timeFunctions } from './time.js';
import { zoneFunctions } from './zones.js';

export const duckDbDialect: Dialect = {
  capabilities: { rowOrder: { kind: 'stored', rowId: 'rowid' }, storage: { kind: 'local' } },
  typeName,
  literal,
  isShortLiteral,
  elementAt: (literals, index) => `[${literals.join(', ')}][${index} + 1]`,
  cast,
  scalars: {
    ...numberFunctions,
    ...decimalFunctions,
    ...textFunctions,
    ...timeFunctions,
    ...strftimeFunctions,
    ...zoneFunctions,
  },
  summaries,
  floatSums,
  total,
  joins: {
    inner: 'JOIN',
    left: 'LEFT JOIN',
    right: 'RIGHT JOIN',
    full: 'FULL JOIN',
    semi: 'SEMI JOIN',
    anti: 'ANTI JOIN',
  },
  lastPresent: (value) => `last_value(${value} IGNORE NULLS)`,
  firstPresent: (value) => `first_value(${value} IGNORE NULLS)`,
  nthSmallest: (value, nth, over) =>
    `nth_value(${value}, (${nth})::BIGINT ORDER BY ${value} NULLS LAST) ${over}`,
  costs,
  inLongList: (value, members) => `(${value} IN (VALUES (${members.join('), (')})))`,
  namedQuery: (name, select) => `${name} AS NOT MATERIALIZED (${select})`,
  optimiserBarrier,
  forceEvaluation,
  fail: (message) => `error(${text(message)})`,
};
