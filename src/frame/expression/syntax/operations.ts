import { configurationError, type StagerunError } from '../../../errors.js';
import { counted, nearest } from '../../../messages.js';
import { type Expression, toExpression } from '../tree.js';
import { calendarOperations } from './calendar-operations.js';
import { numberOperations } from './number-operations.js';
import type { Operation } from './operation.js';
import { isNull } from './operators.js';
import { summaryOperations } from './summary-operations.js';
import { textOperations } from './text-operations.js';
import { timeOperations } from './time-operations.js';

export const operations: ReadonlyMap<string, Operation> = new Map(
  Object.entries({
    ...numberOperations,
    ...timeOperations,
    ...calendarOperations,
    ...textOperations,
    ...summaryOperations,
  }),
);

const REFUSED = new Map([
  ['now', 'it would give other bytes on every run; put the date in params.yaml'],
  ['random', 'it would give other bytes on every run; sample and split take a seed'],
  ['row_object', 'write out the struct, as in ({id: d.id, age: d.age})'],
  ['bins', 'give op.bin its limits and step: op.bin(d.age, 0, 100, 10)'],
]);

/** What JavaScript and pandas call the things that arquero has other names for. */
const OTHER_NAMES = new Map(
  Object.entries({
    tolowercase: 'lower',
    touppercase: 'upper',
    strip: 'trim',
    contains: 'includes',
    isin: 'includes',
    replaceall: 'replace',
    test: 'match',
    len: 'length',
    getfullyear: 'year',
    datediff: 'days_between',
    date_diff: 'days_between',
    to_period: 'date_trunc',
    floor_date: 'date_trunc',
    isocalendar: 'iso_week',
    fiscal_year: 'financial_year',
    getmonth: 'month',
    getdate: 'date',
    day: 'date',
    gettime: 'timestamp',
    all: 'every',
    avg: 'mean',
    std: 'stdev',
    nunique: 'distinct',
    number: 'parse_float',
  }),
);

export const NO_SUCH_OPERATION =
  '"stagerun steps op" lists the functions; a custom step can run any JavaScript';

export function nearestOperation(name: string): string | undefined {
  return OTHER_NAMES.get(name.toLowerCase()) ?? nearest(name, [...operations.keys()]);
}

export function unknownOperation(name: string): StagerunError {
  const refusal = REFUSED.get(name);
  if (refusal)
    return configurationError(`op.${name} cannot be used in a stage`, { mention: name, hint: refusal });
  const match = nearestOperation(name);
  return configurationError(`unknown function op.${name}`, {
    mention: name,
    hint: match ? `did you mean op.${match}?` : NO_SUCH_OPERATION,
  });
}

export function applyOperation(name: string, args: readonly Expression[]): Expression {
  const operation = operations.get(name);
  if (!operation) throw unknownOperation(name);
  const { least, most, build } = operation;
  if (args.length < least || args.length > most) {
    const range = least === most ? '' : most === Infinity ? 'at least ' : `${least} to `;
    const wanted = `${range}${counted(most === Infinity ? least : most, 'argument')}`;
    throw configurationError(`op.${name} takes ${wanted}, not ${args.length}`, {
      mention: name,
      hint: ARITY_HINTS.get(name),
    });
  }
  // JavaScript reads null there as 0, as "null" or as the default, and here it would blank the whole column.
  const optional = most === Infinity ? [] : args.slice(least, WITH_FALLBACK.has(name) ? most - 1 : most);
  if (optional.some(isNull)) {
    throw configurationError(`op.${name} cannot take null or undefined for an option`, {
      mention: name,
      hint: 'give its value, or leave it out if it is the last',
    });
  }
  return toExpression(build(...args));
}

/** Their last argument is a value to fall back on, which may well be null. */
const WITH_FALLBACK = new Set(['recode', 'lag', 'lead', 'fill_down', 'fill_up']);

const ARITY_HINTS = new Map([
  ['count', 'op.count() counts rows, and op.valid(d.x) the values of a column'],
  [
    'age',
    'give the day on which to take it, as in op.age(d.born, d.admitted) or op.age(d.born, "2024-03-31")',
  ],
  ['min', 'for the smaller of two values use op.least'],
  ['max', 'for the larger of two values use op.greatest'],
]);
