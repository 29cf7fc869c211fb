import { NumberBuilder } from '../../frame/table/builder.js';
import { counted } from '../../messages.js';
import { checkColumnCount } from '../limits.js';
import { RawColumn, type RawTable } from '../raw-column.js';
import type { Parser } from './parser.js';
import { Token } from './tokens.js';

interface NamedColumn {
  readonly name: string;
  column: RawColumn;
  /** The key as JSON usually writes it. */
  readonly written: Uint8Array;
}

/** Collects rows that are objects, whose keys may differ, or lists of one length. */
export class Rows {
  private readonly byName = new Map<string, NamedColumn>();
  /** The columns in the order of the latest row, which the next row is likely to share. */
  private readonly order: NamedColumn[] = [];
  private lines = new NumberBuilder();
  private opener: number | undefined;

  constructor(private readonly parser: Parser) {}

  get count(): number {
    return this.lines.length;
  }

  read(): void {
    const { parser } = this;
    const [row, first] = [this.count, parser.peek()];
    const isFirst = this.opener === undefined;
    this.opener ??= first === Token.openList ? Token.openList : Token.openObject;
    if (first !== this.opener) {
      parser.value();
      throw parser.error(
        `has a row that is not ${this.opener === Token.openList ? 'a list, as the first is' : 'an object'}`,
        'a row is written as {"column": value, …}',
      );
    }
    this.lines.pushNumber(parser.line);
    if (first === Token.openList) this.readList(row, isFirst);
    else parser.items(first, (index) => this.readMember(row, index));
  }

  finish(): RawTable {
    const lines = this.lines.finish();
    return {
      names: [...this.byName.keys()],
      columns: [...this.byName.values()].map(({ column }) => column),
      rowCount: this.count,
      lineOf: (row) => Number(lines.get(row)),
    };
  }

  /** As `finish`, and goes on with no rows in the same columns. */
  takeBatch(): RawTable {
    const table = this.finish();
    this.lines = new NumberBuilder();
    for (const named of this.byName.values()) named.column = new RawColumn();
    return table;
  }

  private readMember(row: number, index: number): void {
    const { parser } = this;
    const likely = this.order[index];
    const named = likely && parser.takeKey(likely.written) ? likely : this.named(parser.key());
    this.order[index] = named;
    if (named.column.lastRow === row) throw parser.repeated(named.name);
    parser.cell(named.column, row);
  }

  private readList(row: number, isFirst: boolean): void {
    const { parser, order } = this;
    const width = order.length;
    let length = 0;
    parser.items(Token.openList, (index) => {
      order[index] ??= this.named(String(index));
      parser.cell(order[index].column, row);
      length++;
    });
    if (isFirst || length === width) return;
    throw parser.error(
      `has a row of ${counted(length, 'value')}, but the first has ${width}`,
      'write null for a missing value',
    );
  }

  private named(name: string): NamedColumn {
    const known = this.byName.get(name);
    if (known) return known;
    checkColumnCount(this.parser.fileName, this.byName.size + 1);
    const named = { name, column: new RawColumn(), written: Buffer.from(JSON.stringify(name)) };
    this.byName.set(name, named);
    return named;
  }
}
