// Everything that must be known about a CSV file before its rows are read.
import type { NumberConvention } from '../typing/rules.js';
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
  readonly onBadLines: 'error' | 'warn' | 'skip' | 'pad';
  readonly maxRows: number;
  readonly convention: NumberConvention;
}
