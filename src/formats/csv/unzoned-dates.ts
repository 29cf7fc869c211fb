import type { Problem } from '../../errors.js';
import { timeTypeOf } from '../../frame/expression/strftime.js';
import { type Field, zoneOf } from '../../frame/expression/types.js';
import { unzonedWarning } from '../../frame/expression/zoned.js';
import type { DataFile } from '../format.js';

/** Warnings for the instants whose days `date_format` writes in UTC, with no offset to show it. */
export function unzonedDates(
  fields: readonly Field[],
  { format, options }: Pick<DataFile, 'format' | 'options'>,
): Problem[] {
  const unzoned = fields.filter((field) => field.type === 'instant' && !zoneOf(field));
  const pattern = format === 'csv' || format === 'tsv' ? options.date_format : undefined;
  if (unzoned.length === 0 || typeof pattern !== 'string' || timeTypeOf(pattern) === 'instant') return [];
  return unzoned.map(({ name }) => ({ ...unzonedWarning(name, 'day'), at: ['date_format'] }));
}
