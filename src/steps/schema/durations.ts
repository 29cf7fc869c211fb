// A duration is held as seconds. pandera writes one as nanoseconds, and pandas as "1 days 02:30:00".

import { configurationError } from '../../errors.js';
import { call, cast, type Expression } from '../../frame/expression/tree.js';
import { orderedMapping, without } from '../../yaml/mapping.js';
import { type DataValue, isMapping, toList } from '../../yaml/option.js';
import { plainOf, WrittenValue } from '../../yaml/written-value.js';
import { type CheckEntry, describes, type NamedDtype, type TableSchema } from './table-schema.js';

const COMPARISONS =
  /^(?:(?:not_)?equal_to|(?:greater|less)_than(?:_or_equal_to)?|in_range|isin|notin|unique_values_eq)$/;
const OPERANDS = /^(?:\w+_)?values?$/;

const NANOSECONDS_IN: readonly (readonly [unit: RegExp, nanoseconds: number])[] = [
  [/^(?:ns|nanoseconds?|)$/, 1],
  [/^(?:us|microseconds?)$/, 1e3],
  [/^(?:ms|milliseconds?)$/, 1e6],
  [/^(?:s|sec|seconds?)$/, 1e9],
  [/^(?:m|min|minutes?)$/, 60e9],
  [/^(?:h|hr|hours?)$/, 3600e9],
  [/^(?:[dD]|days?)$/, 86_400e9],
  [/^[wW]$/, 604_800e9],
];

/** A bound or a default: nanoseconds, or a number with a unit, such as `90min`. */
export function secondsOf(given: NonNullable<DataValue>, isFromPandera = false): number {
  const written = plainOf(given);
  if (typeof written === 'number') {
    // From a person, a number that would be under a millisecond means seconds, or days.
    if (isFromPandera || written === 0 || Math.abs(written) >= 1e6) return written / 1e9;
    throw configurationError(`the duration ${given} needs a unit`, {
      hint: `write ${written}s for seconds; a number alone is nanoseconds`,
    });
  }
  const [, amount, unit = ''] = /^([-+]?\d+(?:\.\d+)?) *([a-zA-Z]*)$/.exec(String(written)) ?? [];
  const nanoseconds = NANOSECONDS_IN.find(([pattern]) => pattern.test(unit))?.[1];
  if (amount !== undefined && nanoseconds) return (Number(amount) * nanoseconds) / 1e9;
  throw configurationError(`"${written}" is not a duration`, {
    hint: 'write nanoseconds, as pandera does, or one number with a unit, such as 90min, 4h or 28D',
  });
}

export function withBoundsInSeconds(check: CheckEntry, isFromPandera = false): CheckEntry {
  if (!COMPARISONS.test(check.id)) return check;
  const converted = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(converted);
    return value === null || isMapping(value)
      ? value
      : secondsOf(
          typeof value === 'number' || value instanceof WrittenValue ? value : String(value),
          isFromPandera,
        );
  };
  const options = Object.entries(check.options).map(
    ([key, value]) => [key, OPERANDS.test(key) ? converted(value) : value] as const,
  );
  return { ...check, options: orderedMapping(options) };
}

function isDuration(dtypes: readonly NamedDtype[]): boolean {
  return dtypes.length === 1 && dtypes[0]?.kind === 'duration';
}

/** A check of the whole table, with its bounds in seconds for those of its columns that are durations. */
export function tableCheckInSeconds(
  check: CheckEntry,
  table: TableSchema,
  isFromPandera = false,
): CheckEntry[] {
  if (!COMPARISONS.test(check.id)) return [check];
  if (table.dtypes) return [isDuration(table.dtypes) ? withBoundsInSeconds(check, isFromPandera) : check];
  const durations = table.columns.filter(({ dtypes }) => isDuration(dtypes));
  const named = toList(check.options.column ?? check.options.columns);
  if (named.length > 0) {
    const own = named.filter(
      (name) => !isMapping(name) && durations.some((column) => describes(column, String(name))),
    );
    if (own.length === 0) return [check];
    const others = named.filter((name) => !own.includes(name));
    const on = (columns: readonly unknown[]) => ({
      ...check,
      options: { ...without(check.options, ['column']), columns },
    });
    return [withBoundsInSeconds(on(own), isFromPandera), ...(others.length > 0 ? [on(others)] : [])];
  }
  const [first] = durations.filter(({ isIndex }) => !isIndex);
  if (!first) return [check];
  const converted = withBoundsInSeconds(check, isFromPandera);
  const isUnchanged = JSON.stringify(converted.options) === JSON.stringify(check.options);
  if (isUnchanged || table.columns.every((column) => column.isIndex || durations.includes(column)))
    return [converted];
  throw configurationError(
    `"${check.id}" has one bound for the durations of column "${first.name}" and for columns of other types`,
    {
      hint: 'name its "columns", or move it into the checks of each column',
    },
  );
}

const AS_PANDAS_WRITES =
  '^(-?[0-9]{1,6}) days?(?: [+]?([0-9]{2}):([0-5][0-9]):([0-5][0-9])(?:[.]([0-9]{1,6})0*)?)?$';

/** Missing for other text, and for one with nanoseconds, which a float may not hold. */
export function secondsInText(text: Expression): Expression {
  const group = (number: number) => call('regex_extract', text, AS_PANDAS_WRITES, '', number);
  const whole = (digits: Expression) => call('coalesce', cast(digits, 'integer'), 0);
  const seconds = [24, 60, 60].reduce(
    (sum: Expression, size, index) => call('add', call('multiply', sum, size), whole(group(index + 2))),
    cast(group(1), 'integer'),
  );
  const micros = call('add', call('multiply', seconds, 1_000_000), whole(call('pad_end', group(5), 6, '0')));
  return call('divide', micros, 1_000_000);
}
