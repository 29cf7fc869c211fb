// What `importExport` gives for a name in a Python module, and what pandera says of a table if that is a schema.
import type { Frame } from '../../frame/frame.js';
import type { Table } from '../../frame/table/table.js';
import type { Mapping } from '../../yaml/mapping.js';

/** The outcome of one rule of the schema. */
export interface PanderaFinding {
  /** The name of the user's check, or ours for the rule, such as `not_null`. */
  readonly check: string;
  readonly columns: readonly string[];
  readonly failed: boolean;
  /** The positions of the rows that fail. Undefined for a verdict on the whole table. */
  readonly rows?: readonly number[];
  /** Whether `drop_invalid_rows` covers it. */
  readonly drops: boolean;
  /** Set for a `Check`: its `error`, or else its name. */
  readonly own?: string;
  /** Which of its column's or its table's checks it is. */
  readonly number?: number;
  readonly warns?: boolean;
  /** Set if the check raised. The text may quote any cell. */
  readonly raised?: { readonly exception: string; readonly place?: string };
  /** Set for `dtype`: the one that is wanted, the one that the column has, and whether `coerce` is set. */
  readonly dtype?: string;
  readonly held?: string;
  readonly coerces?: boolean;
  /** pandera's name for any other rule. */
  readonly rule?: string;
}

export interface PanderaOutcome {
  readonly findings: readonly PanderaFinding[];
  /** The columns that the schema leaves, apart from the index. */
  readonly names: readonly string[];
  /** Those that a parser or a default changed, or that were added. `coerce` has not been applied. */
  readonly changed: Table;
  /** False if a parser dropped or sorted rows. */
  readonly keepsRows: boolean;
}

export abstract class PythonObject {
  /** `name` is for messages. A function that returns the schema gets `options`, of which the user wrote `written`. */
  abstract runAsSchema(
    name: string,
    frame: Frame,
    options: Mapping,
    written: readonly string[],
  ): Promise<PanderaOutcome>;

  /** The columns that the schema declares to be text. */
  abstract textColumns(name: string): Promise<readonly string[]>;
}
