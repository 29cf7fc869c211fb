// Everything that must be known about a CSV file before its rows are read, from the options and the head of the file.
import { configurationError, runError } from '../../errors.js';
import type { Log } from '../../log.js';
import { counted, quoted } from '../../phrases.js';
import { namesFromHeader } from '../column-names.js';
import { checkColumnCount } from '../limits.js';
import { wrongContent } from '../sniff.js';
import type { TextFile } from '../text/text-file.js';
import type { NumberHabit } from '../typing/rules.js';
import { detectHabit, detectSeparator, findHeader, hasInitialSpaces, SAMPLE_RECORDS } from './detect.js';
import { quoteError } from './faults.js';
import { type Head, type HeadRecord, headRecords, readHead, usualCount } from './head.js';
import { type CsvReadOptions, unescaped } from './options.js';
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
const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t]*(?:\r\n?|\n)/i;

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
    [head, syntax] = detectSyntax(source, await readHead(source, firstLine, lines), options);
    records = headRecords(head, syntax, limit).filter(({ line }) => !skippedLines.includes(line));
    const whole = records.filter(({ filled, fault }) => filled > 0 && fault !== 'unclosed');
    if (head.isWhole || whole.length > limit - SAMPLE_RECORDS + 1 || lines > 100_000) break;
  }
  if (!(options.sep ?? options.delimiter) && syntax.sep !== defaultSeparator(source)) {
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
  // Python on Windows ends lines with CR CR LF, which puts an empty line after each.
  const blanksAreValues = names.length === 1 && !head.text.includes('\r\r\n') && !options.skip_blank_lines;
  return {
    ...syntax,
    names,
    paddedCount,
    dataLine: (hasHeader ? top?.nextLine : top?.line) ?? head.firstLine,
    skippedLines,
    footerLines: options.skipfooter ?? 0,
    keepsEmptyRows: options.skip_blank_lines === false ? 'all' : blanksAreValues ? 'between' : 'none',
    onBadLines: options.on_bad_lines ?? 'error',
    maxRows: options.nrows ?? Infinity,
    habit: detectHabit(rows, syntax.sep),
  };
}

function defaultSeparator({ file }: TextFile): string {
  return file.format === 'tsv' ? '\t' : ',';
}

/** Also gives the head without Excel's `sep=` line. */
function detectSyntax(source: TextFile, whole: Head, options: CsvReadOptions): [Head, CsvSyntax] {
  const given = options.sep ?? options.delimiter ?? undefined;
  if (/^\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:/.test(whole.text) && given === undefined) {
    throw wrongContent(source.file, {
      kind: 'other',
      description: 'JSON',
      hint: 'set "format: json" or "format: jsonl"',
    });
  }
  if (given !== undefined && /\\s|^\[.+\]|.[+*]$/.test(given)) {
    throw configurationError(`"sep" is text, and cannot be the regular expression "${given}"`, {
      hint: 'for columns lined up with spaces, use "format: custom" with a function of your own',
      at: [options.sep ? 'sep' : 'delimiter'],
    });
  }
  const [sepLine, declared] = SEP_LINE.exec(whole.text) ?? [];
  const head = sepLine
    ? { ...whole, text: whole.text.slice(sepLine.length), firstLine: whole.firstLine + 1 }
    : whole;
  const usualQuote = /^'[^'\r\n]*'(?:[,;|\t]'[^'\r\n]*')+[\r\n]/.test(head.text) ? "'" : '"';
  const quote = options.quoting === 3 ? undefined : (options.quotechar ?? usualQuote);
  const syntax = {
    sep: given === undefined ? (declared ?? defaultSeparator(source)) : unescaped(given),
    quote,
    escape: options.escapechar === quote ? undefined : options.escapechar,
    comment: options.comment,
    skipInitialSpace: options.skipinitialspace ?? false,
  };
  const marks = [syntax.sep, quote, syntax.escape, syntax.comment].filter((mark) => mark !== undefined);
  if (new Set(marks).size < marks.length || marks.some((mark) => /[\r\n]/.test(mark))) {
    throw configurationError(
      `the separator, "quotechar", "escapechar" and "comment" of "${source.file.name}" must differ, and hold no line end`,
    );
  }
  return [head, (given ?? declared) ? syntax : { ...syntax, sep: detectSeparator(head, syntax) }];
}

function headerIndex(
  records: readonly HeadRecord[],
  options: CsvReadOptions,
  name: string,
  log: Log,
): number {
  const { header = 'infer', skiprows, names } = options;
  const first = records.findIndex(({ filled }) => filled > 0);
  if (typeof header === 'number' && header > 0) {
    // As pandas counts them: a row of empty cells is a row, and an empty line is not.
    const counts = ({ filled, fields }: HeadRecord) =>
      filled > 0 || fields.length > 1 || options.skip_blank_lines === false;
    return [...records.keys()].filter((index) => records[index] && counts(records[index]))[header] ?? -1;
  }
  if (header !== 'infer' || skiprows !== undefined || names) return first;
  const index = findHeader(records);
  if (index > first) {
    const message = `${name}: the header is on line ${records[index]?.line}, and what is above it is skipped as a title`;
    const couldBeHeader = records
      .slice(0, index)
      .some(({ filled, fields }) => filled > 1 && !fields[0]?.startsWith('#'));
    if (couldBeHeader)
      log.warn({ message, hint: 'set "skiprows" to confirm it, or "header: 0" if it is wrong' });
    else log.info(`${message} ("header" overrides this)`);
  }
  return index;
}

function columnNames(
  top: HeadRecord | undefined,
  rows: readonly HeadRecord[],
  hasHeader: boolean,
  options: CsvReadOptions,
  name: string,
  log: Log,
): string[] {
  const fields = top?.fields ?? [];
  if (options.names) {
    const names = options.names.map(String);
    const repeated = names.filter((column, index) => names.indexOf(column) < index);
    if (repeated.length > 0)
      throw configurationError(`"names" repeats ${quoted(repeated)}`, { at: ['names'] });
    if (top && (names.length < top.extent || names.length > fields.length)) {
      throw runError(
        `"names" has ${counted(names.length, 'name')}, but "${name}" has ${counted(fields.length, 'column')}`,
        {
          position: { file: name, line: top.line },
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
  const width = Math.min(fields.length, Math.max(top?.extent ?? 0, ...rows.map(({ extent }) => extent)));
  return namesFromHeader(fields.slice(0, width || fields.length), name, log);
}
