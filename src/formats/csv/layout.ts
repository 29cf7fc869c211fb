// Everything that must be known about a CSV file before its rows are read, from the options and the head of the file.

import { runError } from '../../errors.js';
import type { Log } from '../../log.js';
import { counted } from '../../phrases.js';
import { checkColumnCount } from '../limits.js';
import { oddEnd, oddTop } from '../odd-rows.js';
import type { TextFile } from '../text/text-file.js';
import type { NumberHabit } from '../typing/rules.js';
import { chooseSyntax } from './choose-syntax.js';
import { detectHabit, hasInitialSpaces, SAMPLE_RECORDS } from './detect.js';
import { quoteError } from './faults.js';
import { type Head, type HeadRecord, headRecords, readHead, usualCount } from './head.js';
import { columnNames, headerIndex } from './header.js';
import { lastRow } from './last-row.js';
import type { CsvReadOptions } from './options.js';
import { defaultSeparator } from './options.js';
import type { CsvSyntax } from './syntax.js';

/** Plain data. Lines are counted from 1. */
export interface CsvLayout extends CsvSyntax {
  readonly names: readonly string[];
  /** Rows may also have this many fields, if those beyond the names are blank. */
  readonly paddedCount: number;
  /** The line after the header. */
  readonly dataLine: number;
  readonly skippedLines: readonly number[];
  readonly footerLines: number;
  /** `between`: in a file of one column, an empty line is a missing value, unless no value follows it. */
  readonly keepsEmptyRows: 'none' | 'between' | 'all';
  readonly onBadLines: 'error' | 'warn' | 'skip';
  readonly maxRows: number;
  readonly habit: NumberHabit;
}

const SEPARATOR_NAMES: Readonly<Record<string, string>> = {
  '\t': 'tabs',
  ';': 'semicolons',
  '|': 'pipes',
  ',': 'commas',
};

export async function detectLayout(source: TextFile, options: CsvReadOptions, log: Log): Promise<CsvLayout> {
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
  const isPadded = rows.length > 0 && rows.every(({ fields }) => fields.length === rows[0]?.fields.length);
  const paddedCount = Math.max(names.length, top?.fields.length ?? 0, isPadded ? usualCount(rows) : 0);
  if (paddedCount > names.length && rows.every(({ extent }) => extent <= names.length)) {
    log.info(`${name}: dropped ${counted(paddedCount - names.length, 'empty column')} at the end`);
  }
  const isWhole = options.skipfooter === undefined && options.nrows === undefined;
  const oddRows = [
    hasHeader && top && oddTop(top, rows, name, options),
    isWhole && names.length > 1 && rows.length > 1 && oddEnd(lastRow(source, syntax), `"${name}"`),
  ];
  for (const problem of oddRows) if (problem) log.warn(problem);
  // Python on Windows ends lines with CR CR LF, which puts an empty line after each.
  const blanksAreValues = names.length === 1 && !head.text.includes('\r\r\n') && !options.skip_blank_lines;
  return {
    ...syntax,
    names,
    paddedCount,
    dataLine: hasHeader && top ? top.nextLine : head.firstLine,
    skippedLines,
    footerLines: options.skipfooter ?? 0,
    keepsEmptyRows: options.skip_blank_lines === false ? 'all' : blanksAreValues ? 'between' : 'none',
    onBadLines: options.on_bad_lines ?? 'error',
    maxRows: options.nrows ?? Infinity,
    habit: detectHabit(rows, syntax.sep),
  };
}
