// Lets a check of dates work on a column that stayed text, as one with a few impossible dates does.
import { convert } from '../../expression/convert.js';
import { timeParser, timeTypeOf } from '../../expression/date-format.js';
import { fitArgument, typedColumn } from '../../expression/resolve.js';
import { call, cast, column, type Expression, isPresent } from '../../expression/tree.js';
import type { ColumnType, Field } from '../../expression/types.js';
import { childOf } from '../../source/mapping.js';
import { either, flag, mapping, optional, text, type ValuesOf } from '../../source/option.js';
import type { RowRule } from '../rule.js';
import type { ColumnSubject } from '../subject.js';

export const dateReadingOptions = {
  date_format: optional(
    either(text, mapping(text)),
    'For dates held as text: their strftime codes, for all columns or by name.',
  ),
  skip_unreadable: optional(
    flag,
    'Whether text that does not fit "date_format" passes. By default it fails.',
  ),
};

type DateReading = ValuesOf<typeof dateReadingOptions>;

export interface Dates {
  readonly value: Expression;
  readonly type: ColumnType;
  /** A reason, for a row whose text is not a date. */
  readonly unreadable?: Expression;
}

/** Throws for a column that is not dates, and has no format to make it so. */
export function readDates(field: Field, { date_format, skip_unreadable }: DateReading): Dates {
  const dateFormat = typeof date_format === 'string' ? date_format : childOf(date_format, field.name);
  if (typeof dateFormat !== 'string' || field.type !== 'string') {
    const value = fitArgument(typedColumn(field), 'time');
    return { value, type: value.type };
  }
  // A bad format is to be a mistake now, and not once rows are read.
  timeParser(dateFormat);
  const type = timeTypeOf(dateFormat);
  const iso = convert({ name: field.name, type: 'string' }, type);
  const parsed = cast(call('parse_time', call('trim', column(field.name)), dateFormat), type);
  const value = call('coalesce', parsed, iso.value);
  const lost = call('and', call('is_missing', parsed), iso.lost);
  const unreadable = call('if', lost, `${field.name} is not a date of the form ${dateFormat}`, null);
  return { value, type, ...(!skip_unreadable && { unreadable }) };
}

/** The rule, failing also the rows whose dates could not be read. */
export function withUnreadable(dates: readonly Dates[], rule: RowRule): RowRule {
  const reasons = dates.flatMap(({ unreadable }) => unreadable ?? []);
  if (reasons.length === 0) return rule;
  const reason = call('coalesce', ...reasons);
  return {
    ...rule,
    fails: call('or', isPresent(reason), rule.fails),
    reason: call('coalesce', reason, rule.reason),
  };
}

/** For a check of any type of value. Given a `date_format`, `ruleFor` sees the column as dates. */
export function overDates(
  subject: ColumnSubject,
  reading: DateReading,
  ruleFor: (subject: ColumnSubject) => RowRule,
): RowRule {
  if (reading.date_format === undefined) return ruleFor(subject);
  const dates = readDates(subject.field, reading);
  const field = { name: subject.field.name, type: dates.type };
  return withUnreadable([dates], ruleFor({ ...subject, field, value: dates.value }));
}
