// Everything that must be known about a CSV file before its rows are read, from the options and its first lines.

import type { Log } from '../../log.js';
import { counted } from '../../messages.js';
import { headerWarning, lastRowWarning } from '../non-data-rows.js';
import type { TextFile } from '../text/text-file.js';
import type { NumberConvention } from '../typing/rules.js';
import { detectNumberConvention } from './detect.js';
import { detectColumns } from './detect-columns.js';
import { lastRow } from './last-row.js';
import type { CsvReadOptions } from './options.js';
import { commonestFieldCount } from './sample.js';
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
  readonly convention: NumberConvention;
}

export async function detectLayout(source: TextFile, options: CsvReadOptions, log: Log): Promise<CsvLayout> {
  const { sample, syntax, skippedLines, header, firstRecord, rows, names } = await detectColumns(
    source,
    options,
    log,
  );
  const { name } = source.file;
  const isPadded = rows.length > 0 && rows.every(({ fields }) => fields.length === rows[0]?.fields.length);
  const paddedCount = Math.max(
    names.length,
    firstRecord?.fields.length ?? 0,
    isPadded ? commonestFieldCount(rows) : 0,
  );
  if (paddedCount > names.length && rows.every(({ extent }) => extent <= names.length)) {
    log.info(`${name}: dropped ${counted(paddedCount - names.length, 'empty column')} at the end`);
  }
  const isWhole = options.skipfooter === undefined && options.nrows === undefined;
  const warnings = [
    header && headerWarning(header, rows, name, options),
    isWhole && names.length > 1 && rows.length > 1 && lastRowWarning(lastRow(source, syntax), `"${name}"`),
  ];
  for (const problem of warnings) if (problem) log.warn(problem);
  // Python on Windows ends lines with CR CR LF, which puts an empty line after each.
  const blanksAreValues = names.length === 1 && !sample.text.includes('\r\r\n') && !options.skip_blank_lines;
  return {
    ...syntax,
    names,
    paddedCount,
    dataLine: header?.nextLine ?? sample.firstLine,
    skippedLines,
    footerLines: options.skipfooter ?? 0,
    keepsEmptyRows: options.skip_blank_lines === false ? 'all' : blanksAreValues ? 'between' : 'none',
    onBadLines: options.on_bad_lines ?? 'error',
    maxRows: options.nrows ?? Infinity,
    convention: detectNumberConvention(rows, syntax.sep),
  };
}
