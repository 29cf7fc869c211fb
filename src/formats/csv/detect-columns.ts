// How a CSV file is written and what its columns are called, from the options and the first lines of the file.

import { runError } from '../../errors.js';
import type { Log } from '../../log.js';
import { headerRows } from '../column-names.js';
import { checkColumnCount } from '../limits.js';
import { noteHeader } from '../non-data-rows.js';
import type { TextFile } from '../text/text-file.js';
import { chooseSyntax } from './choose-syntax.js';
import { hasInitialSpaces, SAMPLE_RECORDS } from './detect.js';
import { columnNames, headerIndex, wholeHeader } from './header.js';
import { type CsvReadOptions, defaultSeparator } from './options.js';
import { quoteError } from './row-errors.js';
import { readSample, type Sample, type SampleRecord, sampleRecords } from './sample.js';
import type { CsvSyntax } from './syntax.js';

const SEPARATOR_NAMES: Readonly<Record<string, string>> = {
  '\t': 'tabs',
  ';': 'semicolons',
  '|': 'pipes',
  ',': 'commas',
};

/** The header, and the first rows below it. `firstRecord` is the header, or the first row if there is none. */
export async function detectColumns(source: TextFile, options: CsvReadOptions, log: Log) {
  const { name } = source.file;
  const { skiprows = [], header } = options;
  const skippedLines = typeof skiprows === 'number' ? [] : skiprows.map((line) => line + 1);
  const firstLine = typeof skiprows === 'number' ? skiprows + 1 : 1;
  const limit = SAMPLE_RECORDS + Math.max(0, ...headerRows(header)) + Math.min(skippedLines.length, 1000);
  let sample: Sample;
  let syntax: CsvSyntax;
  let records: SampleRecord[];
  // Reads further only if empty lines, comments or a field of many lines fill the sample.
  for (let lines = 2 * limit; ; lines *= 8) {
    [sample, syntax] = chooseSyntax(source, await readSample(source, firstLine, lines), options);
    records = sampleRecords(sample, syntax, limit).filter(({ line }) => !skippedLines.includes(line));
    const whole = records.filter(({ filled, fault }) => filled > 0 && fault !== 'unclosed');
    if (sample.isWhole || whole.length > limit - SAMPLE_RECORDS + 1 || lines > 100_000) break;
  }
  if (!(options.sep ?? options.delimiter) && syntax.sep !== defaultSeparator(source.file)) {
    log.info(
      `${name}: fields are separated by ${SEPARATOR_NAMES[syntax.sep] ?? `"${syntax.sep}"`} ("sep" overrides this)`,
    );
  }
  if (syntax.quote === "'" && !options.quotechar) log.info(`${name}: fields are in single quotes`);

  let index = headerIndex(records, options, name, log);
  const keepsSpaces = options.skipinitialspace !== undefined || typeof options.dtype === 'string';
  if (!keepsSpaces && hasInitialSpaces(records.slice(index))) {
    log.info(`${name}: the spaces after separators are dropped ("skipinitialspace: false" keeps them)`);
    const { line } = records[index] ?? {};
    syntax = { ...syntax, skipInitialSpace: true };
    records = sampleRecords(sample, syntax, limit).filter(({ line }) => !skippedLines.includes(line));
    index = records.findIndex((record) => record.line === line);
  }

  const found = records[index];
  const firstRecord = found && wholeHeader(found, records, options);
  const hasHeader = headerRows(header).length > 0 || (header !== null && header !== false && !options.names);
  if (!firstRecord && (hasHeader || !options.names)) {
    throw runError(`"${name}" has no header and no rows`, {
      hint:
        firstLine > 1 || header
          ? 'check "skiprows" and "header"'
          : 'check the step or the export that made it',
    });
  }
  if (firstRecord?.fault) throw quoteError(firstRecord.fault, name, firstRecord.line);
  checkColumnCount(name, firstRecord?.fields.length ?? 0);
  const rows = records
    .slice(hasHeader ? index + 1 : index)
    .filter(({ filled, fault }) => filled > 0 && !fault);
  if (hasHeader && firstRecord) noteHeader(firstRecord, rows, options);
  const names = columnNames(firstRecord, rows, hasHeader, options, name, log);
  return {
    sample,
    syntax,
    skippedLines,
    header: hasHeader ? firstRecord : undefined,
    title: records[index - 1],
    firstRecord,
    rows,
    names,
  };
}
