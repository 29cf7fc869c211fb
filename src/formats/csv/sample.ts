// The first records of a file, from which its layout is worked out.
import { MAX_FIELD_BYTES } from '../limits.js';
import { countLineEnds, fromLine } from '../text/lines.js';
import type { TextFile } from '../text/text-file.js';
import { longRowError } from './row-errors.js';
import { type CsvSyntax, hideLiterals, recordSplitter, type SplitRecord, showLiterals } from './syntax.js';

export interface Sample {
  readonly text: string;
  readonly firstLine: number;
  /** Whether the file ends here. */
  readonly isWhole: boolean;
}

export interface SampleRecord extends Omit<SplitRecord, 'end'> {
  readonly line: number;
  /** The line after it. */
  readonly nextLine: number;
  /** How many fields are not blank. */
  readonly filled: number;
  /** How many fields there are up to the last that is not blank. */
  readonly extent: number;
}

const ENOUGH_TEXT = 1 << 20;

/** About `lines` lines from `firstLine` on; fewer if they are very long. */
export async function readSample(source: TextFile, firstLine: number, lines: number): Promise<Sample> {
  let text = '';
  let found = 0;
  for await (const chunk of fromLine(source.chunks(), firstLine)) {
    const piece = chunk.toString();
    text += piece;
    found += countLineEnds(piece);
    if (found > lines || (found > 2 && text.length > ENOUGH_TEXT + lines * 1000)) {
      return { text, firstLine, isWhole: chunk.length === source.size && !source.gzip };
    }
    if (text.length > (found + 1) * MAX_FIELD_BYTES) throw longRowError(source.file.name, firstLine + found);
  }
  return { text, firstLine, isWhole: true };
}

/** The complete records in the sample, up to `limit` that are not blank. Comments are left out. */
export function sampleRecords(sample: Sample, syntax: CsvSyntax, limit: number): SampleRecord[] {
  const text = hideLiterals(sample.text, syntax);
  const split = recordSplitter(syntax);
  const records: SampleRecord[] = [];
  for (let at = 0, line = sample.firstLine, left = limit; at < text.length && left > 0; ) {
    const { fields: written, end, fault, hasLiteralQuote } = split(text, at);
    if (end === text.length && !sample.isWhole && !(fault && left === limit)) break;
    const fields = text !== sample.text ? written.map((field) => showLiterals(field, syntax)) : written;
    const nextLine =
      line + countLineEnds(text.slice(at, end)) + (/[\r\n]/.test(text.charAt(end - 1)) ? 0 : 1);
    let filled = fault ? 1 : 0;
    let extent = 0;
    for (let index = 0; index < fields.length; index++) {
      if (fields[index]?.trim() === '') continue;
      filled++;
      extent = index + 1;
    }
    if (fields.length > 0 || fault)
      records.push({ fields, line, nextLine, filled, extent, fault, hasLiteralQuote });
    if (filled > 0) left--;
    at = end;
    line = nextLine;
  }
  return records;
}

/** The number of fields that most of the records have; in a tie, the larger. */
export function commonestFieldCount(records: readonly SampleRecord[]): number {
  const tally = new Map<number, number>();
  for (const { fields } of records) tally.set(fields.length, (tally.get(fields.length) ?? 0) + 1);
  return [...tally].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0] ?? 0;
}
