import type { Dialect } from '../../sql/dialect.js';
import { cast } from './casts.js';
import { literal, text, typeName } from './literals.js';
import { numberSpellings } from './numbers.js';
import { floatSums, summaries } from './summaries.js';
import { textSpellings } from './text.js';
import { timeSpellings } from './time.js';

export const duckDbDialect: Dialect = {
  typeName,
  literal,
  cast,
  scalars: { ...numberSpellings, ...textSpellings, ...timeSpellings },
  summaries,
  floatSums,
  joins: {
    inner: 'JOIN',
    left: 'LEFT JOIN',
    right: 'RIGHT JOIN',
    full: 'FULL JOIN',
    semi: 'SEMI JOIN',
    anti: 'ANTI JOIN',
  },
  rowId: 'rowid',
  inlined: 'NOT MATERIALIZED',
  veiled: (column) => `least(${column})`,
  touch: (column) => `(max(hash(${column})) % 2)::BIGINT`,
  fail: (message) => `error(${text(message)})`,
};
