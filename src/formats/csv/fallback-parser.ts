// Parses with csv-parse whatever the scanner does not. csv-parse defines what a record is.
import { Parser } from 'csv-parse';
import { codeOf } from '../../errors.js';
import { escapePattern } from '../../yaml/escape-pattern.js';
import { MAX_FIELD_BYTES } from '../limits.js';
import { Byte } from '../text/byte.js';
import { countLineEnds } from '../text/lines.js';
import type { RowBlock } from './row-block.js';
import { longRowError, quoteError } from './row-errors.js';
import { type CsvSyntax, hideLiterals, recordSplitter, separatorsOf, showLiterals } from './syntax.js';

export class FallbackParser {
  /**
   * Replaced after each chunk that gave records. A parser builds an Error for every record that is not as long as its
   * first, and copies a buffer the size of its longest field for every irregular quote.
   */
  private parser: Parser | undefined;
  private readonly split: ReturnType<typeof recordSplitter>;
  /** A line that csv-parse gives no record for. The group is its comment. */
  private readonly skippedLine: RegExp;
  /** Records not yet in the block, each with its end in `pending`. */
  private readonly records: [fields: readonly string[], end: number][] = [];
  /** All that follows the last line that was dealt with. */
  private pending: Buffer[] = [];
  private heldEscapes = '';
  private bytes = Buffer.allocUnsafe(1 << 12);
  private used = 0;

  constructor(
    private readonly syntax: CsvSyntax,
    private readonly block: RowBlock,
    private line: number,
  ) {
    this.split = recordSplitter(syntax);
    const comment = syntax.comment ? `(${escapePattern(syntax.comment)}[^\\r\\n]*)?` : '';
    const spaces = syntax.isWhitespace ? '[ \\t]*' : syntax.skipInitialSpace ? ' *' : '';
    this.skippedLine = new RegExp(`${spaces}${comment}(?:\\r\\n?|\\n)`, 'y');
  }

  /** As `Scanner.feed`. */
  async *feed(chunk?: Buffer): AsyncGenerator<RowBlock> {
    const { block } = this;
    const error = await this.parse(chunk);
    if (this.records.length > 0 || !chunk || this.isRowTooLong) yield* this.takeRecords(!chunk);
    if (block.isLast) return;
    if (this.isRowTooLong) throw longRowError(block.fileName, this.line);
    if (!error) return;
    if (codeOf(error) !== 'CSV_QUOTE_NOT_CLOSED') throw error;
    if (this.line <= block.lastLine) throw quoteError('unclosed', block.fileName, this.line);
  }

  private get isRowTooLong(): boolean {
    return this.pending.reduce((sum, { length }) => sum + length, 0) > MAX_FIELD_BYTES;
  }

  /** Resolves to the error, if there is one. */
  private parse(chunk: Buffer | undefined): Promise<unknown> {
    const fresh = this.withLiteralsHidden(chunk);
    this.pending.push(fresh);
    const input = this.parser ? fresh : Buffer.concat(this.pending);
    const parser = this.parser ?? this.newParser();
    this.parser = parser;
    return new Promise((done) =>
      chunk ? parser.write(input, done) : parser.end(input, () => done(parser.errored)),
    );
  }

  private newParser(): Parser {
    const { quote, comment, skipInitialSpace } = this.syntax;
    const parser = new Parser({
      delimiter: separatorsOf(this.syntax),
      quote: quote ?? false,
      escape: quote ?? null,
      comment,
      ltrim: skipInitialSpace,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      // Its `lines` counts CRLF in a quoted field twice, so lines are counted from the bytes.
      on_record: (fields: string[], { bytes }) => {
        this.records.push([fields, bytes]);
        return null;
      },
    });
    // `parse` takes errors from the callbacks.
    return parser.on('error', () => {});
  }

  /** Always a copy, since the next chunk may overwrite this one. */
  private withLiteralsHidden(chunk: Buffer | undefined): Buffer {
    const { escape: escapeChar, skipInitialSpace } = this.syntax;
    if (escapeChar === undefined && !skipInitialSpace) return Buffer.from(chunk ?? []);
    const text = this.heldEscapes + (chunk?.toString() ?? '');
    let end = text.length;
    while (chunk && end > 0 && text[end - 1] === escapeChar) end--;
    end = text.length - ((text.length - end) % 2);
    this.heldEscapes = text.slice(end);
    return Buffer.from(hideLiterals(text.slice(0, end), this.syntax));
  }

  private *takeRecords(isEnd: boolean): Generator<RowBlock> {
    const source = Buffer.concat(this.pending);
    let start = 0;
    for (const [fields, end] of this.records.splice(0)) {
      const text = yield* this.skipLines(source.toString(undefined, start, end));
      if (text !== '' && !this.block.isLast) this.add(fields, text);
      if (this.block.isFull) yield* this.flush();
      start = end;
    }
    // A last CR may be half of a CRLF.
    const end = !isEnd && source.at(-1) === Byte.cr ? Math.max(start, source.length - 1) : source.length;
    const rest = yield* this.skipLines(source.toString(undefined, start, end));
    this.pending = [Buffer.from(rest), source.subarray(end)];
    this.parser = undefined;
    yield* this.flush();
  }

  /** Deals with the empty lines and comments that the text starts with, and returns the rest of it. */
  private *skipLines(text: string): Generator<RowBlock, string> {
    const { block, skippedLine } = this;
    for (let at = 0; ; this.line++) {
      skippedLine.lastIndex = at;
      const [whole, comment] = skippedLine.exec(text) ?? [];
      if (whole === undefined || block.isLast) return text.slice(at);
      at += whole.length;
      if (comment === undefined) this.put([''], 0, false);
      if (block.isFull) yield* this.flush();
    }
  }

  private *flush(): Generator<RowBlock> {
    if (this.block.rowCount > 0) yield this.block;
    this.block.clear();
    this.used = 0;
  }

  private add(parsed: readonly string[], text: string): void {
    const { block, line } = this;
    const { quote, skipInitialSpace } = this.syntax;
    const { fields, fault } = this.mayDiffer(parsed, text)
      ? this.split(text, 0)
      : { fields: parsed, fault: undefined };
    if (fault && !block.skips(line)) throw quoteError(fault, block.fileName, line);
    const startsQuoted =
      quote !== undefined && (skipInitialSpace ? text.trimStart() : text).startsWith(quote);
    if (fields.length > 0) this.put(fields, text.length, startsQuoted);
    this.line += countLineEnds(text);
  }

  /** Whether csv-parse may have found the record's end, but not its fields. */
  private mayDiffer(parsed: readonly string[], text: string): boolean {
    const { sep, quote, skipInitialSpace } = this.syntax;
    // It looks for a separator before it trims, so a run of spaces would be many.
    if (skipInitialSpace && sep === ' ') return true;
    // `relax_quotes`, needed for 5'11", also lets a quoted field go on after its closing quote. csv-parse then keeps
    // the quotes, unless a NUL follows.
    return (
      quote !== undefined && (parsed.some((field) => field.startsWith(quote)) || text.includes(`${quote}\0`))
    );
  }

  /** The fields have no more than `length` characters in all. */
  private put(fields: readonly string[], length: number, startsQuoted: boolean): void {
    const { block, syntax } = this;
    if (this.used + 3 * length + 4 > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], 2 * (this.used + 3 * length));
    if (block.bytes !== this.bytes) block.use(this.bytes);
    const start = this.used;
    let at = 2 * block.width * block.rowCount;
    for (const field of fields.slice(0, block.width)) {
      block.bounds[at++] = this.used;
      this.used += this.bytes.write(showLiterals(field, syntax), this.used);
      block.bounds[at++] = this.used;
    }
    const { rowCount } = block;
    const overflows = fields
      .slice(block.width)
      .some((field) => /[^\0- ]|[\r\n]/.test(showLiterals(field, syntax)));
    block.endRecord(fields.length, this.line, overflows, startsQuoted);
    if (block.rowCount === rowCount) this.used = start;
  }
}
