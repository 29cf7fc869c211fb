// Lets a check of dates work on a column that stayed text, as one with a few impossible dates does.
import { convert } from '../../../frame/expression/convert.js';
import { timeParser, timeTypeOf } from '../../../frame/expression/strftime.js';
import { call, cast, column } from '../../../frame/expression/tree.js';
import type { ColumnType } from '../../../frame/expression/types.js';
import type { Frame } from '../../../frame/frame.js';
import { childOf } from '../../../yaml/mapping.js';
import { either, flag, mapping, optional, text, type ValuesOf } from '../../../yaml/option.js';
import { type Compared, columnOperand, textAsDates, withReasonPrefix } from '../operands.js';

export const dateReadingOptions = {
  date_format: optional(
    either(text, mapping(text)),
    'For dates held as text: their strftime codes, for all columns or by name.',
  ),
  skip_unreadable: optional(flag, 'Whether text that cannot be read as a date passes. By default it fails.'),
};

export type DateReading = ValuesOf<typeof dateReadingOptions>;

/** As `columnOperand`, but text is read by its `date_format` if it has one. */
export function dateOperand(
  { date_format, skip_unreadable }: DateReading,
  frame: Frame,
  name: string,
  isComparedWithDate = false,
): Compared {
  const { type, unparsed } = frame.field(name);
  const format = typeof date_format === 'string' ? date_format : childOf(date_format, name);
  const operand =
    typeof format === 'string' && type === 'string'
      ? parsed(name, format)
      : isComparedWithDate && type === 'string' && !unparsed
        ? textAsDates(name)
        : columnOperand(frame, name);
  return skip_unreadable ? { ...operand, unparsedRule: undefined } : operand;
}

function parsed(name: string, format: string): Compared {
  // Throws for a bad format now, before any row is read.
  timeParser(format);
  const type = timeTypeOf(format);
  const iso = convert({ name, type: 'string' }, type);
  const byFormat = cast(call('parse_time', call('trim', column(name)), format), type);
  return {
    value: call('coalesce', byFormat, iso.value),
    unparsedRule: {
      fails: call('and', call('is_missing', byFormat), iso.lost),
      reason: `is not a date of the form ${format}`,
    },
  };
}

interface Dates extends Compared {
  readonly type: ColumnType;
}

/** Throws for a column that is not dates, and has no format to make it so. */
export function readDates(reading: DateReading, frame: Frame, name: string): Dates {
  const dates = withReasonPrefix(`${name} `, dateOperand(reading, frame, name));
  return { ...dates, type: frame.typeOf(call('add_days', dates.value, 0)) };
}
