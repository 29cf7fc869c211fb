// The first records of a file, from which its layout is worked out.
import { MAX_FIELD_BYTES } from '../limits.js';
import { countLineEnds, fromLine } from '../text/lines.js';
import type { TextFile } from '../text/text-file.js';
import { longRowError } from './row-errors.js';
import { type CsvSyntax, hideLiterals, recordSplitter, type SplitRecord, showLiterals } from './syntax.js';

export interface Head {
  readonly text: string;
  readonly firstLine: number;
  /** Whether the file ends here. */
  readonly isWhole: boolean;
}

export interface HeadRecord extends Omit<SplitRecord, 'end'> {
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
export async function readHead(source: TextFile, firstLine: number, lines: number): Promise<Head> {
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

/** The whole records in the head, until `limit` of them hold something. Comments are left out. */
export function headRecords(head: Head, syntax: CsvSyntax, limit: number): HeadRecord[] {
  const text = hideLiterals(head.text, syntax);
  const split = recordSplitter(syntax);
  const records: HeadRecord[] = [];
  for (let at = 0, line = head.firstLine, left = limit; at < text.length && left > 0; ) {
    const { fields: written, end, fault, hasLooseQuote } = split(text, at);
    if (end === text.length && !head.isWhole && !(fault && left === limit)) break;
    const fields = text !== head.text ? written.map((field) => showLiterals(field, syntax)) : written;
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
      records.push({ fields, line, nextLine, filled, extent, fault, hasLooseQuote });
    if (filled > 0) left--;
    at = end;
    line = nextLine;
  }
  return records;
}

/** The number of fields that most of the records have; of two as common, the larger. */
export function usualCount(records: readonly HeadRecord[]): number {
  const tally = new Map<number, number>();
  for (const { fields } of records) tally.set(fields.length, (tally.get(fields.length) ?? 0) + 1);
  return [...tally].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0] ?? 0;
}
