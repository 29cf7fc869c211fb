// Reads through csv-parse, the authority on what a record is.
import { Parser } from 'csv-parse';
import { codeOf } from '../../errors.js';
import { MAX_FIELD_BYTES } from '../limits.js';
import { countLineEnds } from '../text/lines.js';
import { longRowError, quoteError } from './faults.js';
import type { RowBlock } from './row-block.js';
import { type CsvSyntax, hideEscapes, recordSplitter, showEscapes } from './syntax.js';

export class CarefulParser {
  private readonly parser: Parser;
  private readonly split: ReturnType<typeof recordSplitter>;
  /** Records not yet in the block, each with the count of bytes up to its end. */
  private readonly records: [fields: readonly string[], end: number][] = [];
  /** What was fed since the last of the records in the block, which ended at `offset`. */
  private pending: Buffer[] = [];
  private offset = 0;
  private fed = 0;
  private heldEscapes = '';
  private bytes = Buffer.allocUnsafe(1 << 12);
  private used = 0;

  constructor(
    private readonly syntax: CsvSyntax,
    private readonly block: RowBlock,
    private line: number,
  ) {
    this.split = recordSplitter(syntax);
    this.parser = new Parser({
      delimiter: syntax.sep,
      quote: syntax.quote ?? false,
      escape: syntax.quote ?? null,
      comment: syntax.comment,
      ltrim: syntax.skipInitialSpace && syntax.sep.trim() !== '',
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      on_record: (fields: string[], { bytes }) => {
        this.records.push([fields, bytes]);
        return null;
      },
    });
    // `feed` takes errors from the callbacks.
    this.parser.on('error', () => {});
  }

  /** As `Scanner.feed`. */
  async *feed(chunk?: Buffer): AsyncGenerator<RowBlock> {
    const { block, parser } = this;
    const input = this.withEscapesHidden(chunk);
    this.pending.push(input);
    this.fed += input.length;
    const error = await new Promise((done) =>
      chunk ? parser.write(input, done) : parser.end(input, () => done(parser.errored)),
    );
    if (this.records.length > 0) {
      const source = Buffer.concat(this.pending);
      let start = 0;
      for (const [fields, end] of this.records.splice(0)) {
        if (block.isLast) break;
        this.add(fields, source.toString(undefined, start, end - this.offset));
        start = end - this.offset;
        if (block.isFull) yield* this.flush();
      }
      this.pending = [source.subarray(start)];
      this.offset += start;
      yield* this.flush();
    }
    if (block.isLast) return;
    if (this.fed - this.offset > MAX_FIELD_BYTES) throw longRowError(block.fileName, this.line);
    if (!error) return;
    if (codeOf(error) !== 'CSV_QUOTE_NOT_CLOSED') throw error;
    this.passComments(Buffer.concat(this.pending).toString());
    throw quoteError('unclosed', block.fileName, this.line);
  }

  private *flush(): Generator<RowBlock> {
    if (this.block.rowCount > 0) yield this.block;
    this.block.clear();
    this.used = 0;
  }

  /** Always a copy, since csv-parse keeps what it is given. */
  private withEscapesHidden(chunk: Buffer | undefined): Buffer {
    const mark = this.syntax.escape;
    if (mark === undefined) return Buffer.from(chunk ?? []);
    const text = this.heldEscapes + (chunk?.toString() ?? '');
    let end = text.length;
    while (chunk && text[end - 1] === mark) end--;
    end = text.length - ((text.length - end) % 2);
    this.heldEscapes = text.slice(end);
    return Buffer.from(hideEscapes(text.slice(0, end), this.syntax));
  }

  /** The text of a record without the comment lines before it. */
  private passComments(text: string): string {
    const { comment, skipInitialSpace } = this.syntax;
    let rest = text;
    while (comment && (skipInitialSpace ? rest.replace(/^[ \t]+/, '') : rest).startsWith(comment)) {
      rest = rest.replace(/^[^\r\n]*(?:\r\n?|\n)?/, '');
      this.line++;
    }
    return rest;
  }

  private add(parsed: readonly string[], source: string): void {
    const { block, syntax } = this;
    const { quote } = syntax;
    const text = this.passComments(source);
    const { line } = this;
    this.line += countLineEnds(text);
    // To let 5'11" be text, csv-parse also lets a quoted field go on after its quote, and then keeps the quotes.
    const isOdd = quote !== undefined && parsed.some((field) => field.startsWith(quote));
    const { fields, fault } = isOdd ? this.split(text, 0) : { fields: parsed, fault: undefined };
    if (fault && !block.skips(line)) throw quoteError(fault, block.fileName, line);
    if (this.used + 3 * text.length + 4 > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], 2 * (this.used + 3 * text.length));
    }
    if (block.bytes !== this.bytes) block.use(this.bytes);
    const start = this.used;
    let at = 2 * block.width * block.rowCount;
    for (const field of fields.slice(0, block.width)) {
      block.bounds[at++] = this.used;
      this.used += this.bytes.write(showEscapes(field, syntax), this.used);
      block.bounds[at++] = this.used;
    }
    const { rowCount } = block;
    const overflows = fields.slice(block.width).some((field) => /[^\0- ]|[\r\n]/.test(field));
    block.endRecord(fields.length, line, overflows, quote !== undefined && text.startsWith(quote));
    if (block.rowCount === rowCount) this.used = start;
  }
}
