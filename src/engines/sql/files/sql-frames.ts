import type { Field } from '../../../frame/expression/types.js';
import { Frame } from '../../../frame/frame.js';
import type { Executor } from '../../../frame/relation.js';
import type { Compiler } from '../compiler.js';
import { columnIn, type Query } from '../query.js';
import type { Session } from '../session.js';
import type { FileDialect } from './file-dialect.js';

/** Lets the code for files mix SQL of its own with the verbs of a frame. */
export class SqlFrames {
  readonly session: Session;
  /** The columns that are known to need no quotes in a CSV file. A name never passes to other values. */
  readonly unquotedColumns = new Set<string>();

  constructor(
    readonly compiler: Compiler,
    readonly executor: Executor,
    readonly spellings: FileDialect,
  ) {
    this.session = compiler.session;
  }

  frameOf(query: Query, fields: readonly Field[]): Frame {
    return new Frame(this.executor, this.compiler.relationOf(query, fields), '');
  }

  /** The frame with one more column, written in SQL from one that it has. */
  async derive(frame: Frame, field: Field, from: string, sqlOf: (column: string) => string): Promise<Frame> {
    const query = await this.compiler.compile(frame.relation);
    const column = this.session.name(field.name);
    const added = this.session.withColumns(query, [[column, sqlOf(columnIn(query, from))]]);
    const columns = new Map([...query.columns, [field.name, column]]);
    return this.frameOf({ ...added, columns, cost: query.cost + 100 }, [...frame.fields, field]);
  }
}
