// How a CSV file is written and what its columns are called, from the options and the head of the file.
import { runError } from '../../errors.js';
import type { Log } from '../../log.js';
import { checkColumnCount } from '../limits.js';
import type { TextFile } from '../text/text-file.js';
import { chooseSyntax } from './choose-syntax.js';
import { hasInitialSpaces, SAMPLE_RECORDS } from './detect.js';
import { columnNames, headerIndex } from './header.js';
import { type CsvReadOptions, defaultSeparator } from './options.js';
import { quoteError } from './row-errors.js';
import { type Head, type HeadRecord, headRecords, readHead } from './sample.js';
import type { CsvSyntax } from './syntax.js';

const SEPARATOR_NAMES: Readonly<Record<string, string>> = {
  '\t': 'tabs',
  ';': 'semicolons',
  '|': 'pipes',
  ',': 'commas',
};

/** The header, and the first rows below it. `top` is the first record, which may be either. */
export async function findTop(source: TextFile, options: CsvReadOptions, log: Log) {
  const { name } = source.file;
  const { skiprows = [], header } = options;
  const skippedLines = typeof skiprows === 'number' ? [] : skiprows.map((line) => line + 1);
  const firstLine = typeof skiprows === 'number' ? skiprows + 1 : 1;
  const limit =
    SAMPLE_RECORDS + (typeof header === 'number' ? header : 0) + Math.min(skippedLines.length, 1000);
  let head: Head;
  let syntax: CsvSyntax;
  let records: HeadRecord[];
  // Reads further only if empty lines, comments or a field of many lines fill the head.
  for (let lines = 2 * limit; ; lines *= 8) {
    [head, syntax] = chooseSyntax(source, await readHead(source, firstLine, lines), options);
    records = headRecords(head, syntax, limit).filter(({ line }) => !skippedLines.includes(line));
    const whole = records.filter(({ filled, fault }) => filled > 0 && fault !== 'unclosed');
    if (head.isWhole || whole.length > limit - SAMPLE_RECORDS + 1 || lines > 100_000) break;
  }
  if (!(options.sep ?? options.delimiter) && syntax.sep !== defaultSeparator(source.file)) {
    log.info(
      `${name}: fields are parted by ${SEPARATOR_NAMES[syntax.sep] ?? `"${syntax.sep}"`} ("sep" overrides this)`,
    );
  }
  if (syntax.quote === "'" && !options.quotechar) log.info(`${name}: fields are in single quotes`);

  let index = headerIndex(records, options, name, log);
  const keepsSpaces = options.skipinitialspace !== undefined || typeof options.dtype === 'string';
  if (!keepsSpaces && hasInitialSpaces(records.slice(index))) {
    log.info(`${name}: the spaces after separators are dropped ("skipinitialspace: false" keeps them)`);
    const { line } = records[index] ?? {};
    syntax = { ...syntax, skipInitialSpace: true };
    records = headRecords(head, syntax, limit).filter(({ line }) => !skippedLines.includes(line));
    index = records.findIndex((record) => record.line === line);
  }

  const top = records[index];
  const hasHeader = typeof header === 'number' || (header !== null && header !== false && !options.names);
  if (!top && (hasHeader || !options.names)) {
    throw runError(`"${name}" has no header and no rows`, {
      hint:
        firstLine > 1 || header
          ? 'check "skiprows" and "header"'
          : 'check the step or the export that made it',
    });
  }
  if (top?.fault) throw quoteError(top.fault, name, top.line);
  checkColumnCount(name, top?.fields.length ?? 0);
  const rows = records
    .slice(hasHeader ? index + 1 : index)
    .filter(({ filled, fault }) => filled > 0 && !fault);
  const names = columnNames(top, rows, hasHeader, options, name, log);
  return { head, syntax, skippedLines, header: hasHeader ? top : undefined, top, rows, names };
}
