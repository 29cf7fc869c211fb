// Works out the layout of a CSV file, and warns of rows around its table that are not data.

import type { Log } from '../../log.js';
import { counted } from '../../messages.js';
import { footerWarning } from '../footer.js';
import { headerWarning } from '../non-data-rows.js';
import type { TextFile } from '../text/text-file.js';
import { detectNumberConvention } from './detect.js';
import { detectColumns } from './detect-columns.js';
import { lastRows } from './last-rows.js';
import type { CsvLayout } from './layout.js';
import type { CsvReadOptions } from './options.js';
import { commonestFieldCount } from './sample.js';
import { withUnnamedColumns } from './unnamed-columns.js';

export async function detectLayout(source: TextFile, options: CsvReadOptions, log: Log): Promise<CsvLayout> {
  const { name } = source.file;
  const start = await detectColumns(source, options, log);
  const { title, header, rows } = start;
  const layout = await layoutOf(source, start, options);
  const { names, paddedCount } = layout;
  if (paddedCount > names.length && rows.every(({ extent }) => extent <= names.length)) {
    log.info(`${name}: dropped ${counted(paddedCount - names.length, 'empty column')} at the end`);
  }
  const atStart = header && headerWarning({ title, header, rows }, name, options);
  if (atStart) log.warn(atStart);
  if (options.skipfooter !== 0 && options.nrows === undefined && names.length > 1 && rows.length > 1) {
    const tail = await lastRows(source, layout);
    const atEnd = footerWarning(tail.rows, tail.lastLine, `"${name}"`);
    if (atEnd) log.warn({ message: atEnd.message, hint: atEnd.hint });
  }
  return layout;
}

export async function layoutOf(
  source: TextFile,
  {
    sample,
    syntax,
    skippedLines,
    header,
    firstRecord,
    rows,
    names,
  }: Awaited<ReturnType<typeof detectColumns>>,
  options: CsvReadOptions,
): Promise<CsvLayout> {
  const isPadded = rows.length > 0 && rows.every(({ fields }) => fields.length === rows[0]?.fields.length);
  const width = firstRecord?.fields.length ?? 0;
  // Python on Windows ends lines with CR CR LF, which puts an empty line after each.
  const blanksAreValues = !sample.text.includes('\r\r\n') && !options.skip_blank_lines;
  const named = (names: readonly string[]): CsvLayout => ({
    ...syntax,
    names,
    paddedCount: Math.max(names.length, width, isPadded ? commonestFieldCount(rows) : 0),
    dataLine: header?.nextLine ?? sample.firstLine,
    skippedLines,
    footerLines: options.skipfooter ?? 0,
    keepsEmptyRows:
      options.skip_blank_lines === false ? 'all' : blanksAreValues && names.length === 1 ? 'between' : 'none',
    onBadLines: options.on_bad_lines ?? 'error',
    maxRows: options.nrows ?? Infinity,
    convention: detectNumberConvention(rows, syntax.sep),
  });
  // Where the first rows lack the unnamed fields, a later row that has one is too long, unless short rows are filled.
  const rowsHaveThem = options.on_bad_lines === 'pad' || rows.some(({ fields }) => fields.length === width);
  if (options.names || width <= names.length || !rowsHaveThem) return named(names);
  return named(await withUnnamedColumns(source, named(names), width));
}
