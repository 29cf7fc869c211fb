// Which record is the header, and what the columns are called.

import { configurationError, runError } from '../../errors.js';
import type { Log } from '../../log.js';
import { counted, quoted } from '../../messages.js';
import { headerRows, joinedHeader, namesFromHeader } from '../column-names.js';
import { looksLikeValue } from '../non-data-rows.js';
import { findHeader } from './detect.js';
import type { CsvReadOptions } from './options.js';
import type { SampleRecord } from './sample.js';

export function headerIndex(
  records: readonly SampleRecord[],
  options: CsvReadOptions,
  name: string,
  log: Log,
): number {
  const { header = 'infer', skiprows, names } = options;
  const first = records.findIndex(({ filled }) => filled > 0);
  const last = Math.max(0, ...headerRows(header));
  if (last > 0) {
    const record = countedRecords(records, options)[last];
    return record ? records.indexOf(record) : -1;
  }
  if (header !== 'infer' || skiprows !== undefined || names) return first;
  const index = findHeader(records);
  if (index > first) {
    const message = `${name}: the header is on line ${records[index]?.line}, and what is above it is skipped as a title`;
    const couldBeHeader = records
      .slice(0, index)
      .some(({ filled, fields }) => filled > 1 && !fields[0]?.startsWith('#'));
    if (couldBeHeader || isSparseHeader(records.slice(first), index - first))
      log.warn({ message, hint: 'set "skiprows" to confirm it, or "header: 0" if it is wrong' });
    else log.info(`${message} ("header" overrides this)`);
  }
  return index;
}

/** As pandas counts them for `header`: a row of empty cells is a row, and an empty line is not. */
function countedRecords(records: readonly SampleRecord[], options: CsvReadOptions): SampleRecord[] {
  return records.filter(
    ({ filled, fields }) => filled > 0 || fields.length > 1 || options.skip_blank_lines === false,
  );
}

/** The last row of the header, with the names of all its rows. */
export function wholeHeader(
  last: SampleRecord,
  records: readonly SampleRecord[],
  options: CsvReadOptions,
): SampleRecord {
  const rows = headerRows(options.header);
  if (rows.length < 2) return last;
  const candidates = countedRecords(records, options);
  const fields = joinedHeader(rows.map((row) => candidates[row]?.fields ?? []));
  return { ...last, fields, extent: fields.findLastIndex(Boolean) + 1 };
}

/** `id,,` right above rows of words may as well be a header that leaves some columns unnamed. */
function isSparseHeader(records: readonly SampleRecord[], titles: number): boolean {
  const [firstRecord, next] = records;
  if (titles > 1 || !firstRecord || firstRecord.fields.length !== next?.fields.length) return false;
  return !records.some(({ fields }) => fields.some(looksLikeValue));
}

export function columnNames(
  firstRecord: SampleRecord | undefined,
  rows: readonly SampleRecord[],
  hasHeader: boolean,
  options: CsvReadOptions,
  name: string,
  log: Log,
): string[] {
  const fields = firstRecord?.fields ?? [];
  if (options.names) {
    const names = options.names.map(String);
    const repeated = names.filter((column, index) => names.indexOf(column) < index);
    if (repeated.length > 0)
      throw configurationError(`"names" repeats ${quoted(repeated)}`, { at: ['names'] });
    const isShort = names.length > fields.length && options.on_bad_lines !== 'pad';
    if (firstRecord && (names.length < firstRecord.extent || isShort)) {
      throw runError(
        `"names" has ${counted(names.length, 'name')}, but "${name}" has ${counted(fields.length, 'column')}`,
        {
          position: { file: name, line: firstRecord.line },
          hint: 'name every column, and choose among them with "usecols"',
        },
      );
    }
    if (!hasHeader && names.some((column, index) => column === fields[index] && /\D/.test(column))) {
      log.warn({
        message: `the first row of "${name}" looks like a header, but is read as data`,
        hint: 'add "header: 0"',
      });
    }
    return names;
  }
  if (!hasHeader) return fields.map((_, position) => String(position));
  const width = Math.min(
    fields.length,
    Math.max(firstRecord?.extent ?? 0, ...rows.map(({ extent }) => extent)),
  );
  return namesFromHeader(fields.slice(0, width || fields.length), name, log);
}
