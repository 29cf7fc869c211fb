import type { Field } from '../frame/expression/types.js';
import type { Table } from '../frame/table/table.js';
import type { Log } from '../log.js';
import type { NumberConvention, TypingRules } from './typing/rules.js';

/** A file to read or write, with the options of `load` or `write` that belong to its format. */
export interface DataFile {
  /** Where the bytes are. For an output this is a temporary file, so only `name` tells the extension. */
  readonly path: string;
  /** The path as the user wrote it, for messages. */
  readonly name: string;
  readonly format: string;
  readonly options: Readonly<Record<string, unknown>>;
  /** Set for a file inside the zip file at `path`. */
  readonly member?: Member;
}

export interface Member {
  /** Once it is unpacked. */
  readonly size: number;
  chunks(): AsyncIterable<Buffer>;
}

export interface ReadContext {
  readonly log: Log;
  /** The columns that the stage uses. A reader may leave the others unread, with type `empty`, in their places. */
  readonly usedColumns?: ReadonlySet<string>;
  /** Columns that a schema wants as text: they keep their characters, whatever they look like. */
  readonly textColumns?: (name: string) => boolean;
  /** Set where `stagerun check` has compared the options with the file's column names, and warned of typos. */
  readonly namesAreChecked?: boolean;
  /** Set for one of several files of a table, where the options may name columns that only the others have. */
  readonly isPart?: boolean;
  /** Columns whose values must not appear in a log or a message. */
  readonly isSensitive?: (name: string) => boolean;
}

export interface ReadResult {
  readonly table: Table;
  /** The line of the file, or the row of the sheet, where a row starts. Binary formats have none. */
  readonly lineOf?: (row: number) => number | undefined;
  /** The file of a row, where there are several. */
  readonly fileOf?: (row: number) => string;
  /** What a CSV file shows of how its numbers are written. */
  readonly convention?: NumberConvention;
}

/** Rows on their way to a file. An engine may hold more of them than fit in memory. */
export interface RowSource {
  readonly fields: readonly Field[];
  /** Given for rows that are held in memory. A writer shares many of those among threads. */
  readonly rowCount?: number;
  /**
   * May be called again, by a writer that needs two passes. The bytes written must not depend on batch sizes. A column
   * may be a `SelectedVector`.
   */
  batches(): AsyncIterable<Table>;
}

/** Rows on their way to an engine, which can be read only once. */
export interface RowStream {
  /** Those of every batch. A column whose type only all its rows can tell comes as text, in `cellText`'s spelling. */
  readonly fields: readonly Field[];
  readonly batches: AsyncIterable<Table>;
  /** Asked after the last batch: all the fields again, with the types that such text is to be cast to. */
  finalFields?(): readonly Field[];
}

/** How a column of text is to be typed: the arguments of `typeText`. */
export interface TextReading {
  readonly rules: TypingRules;
  readonly only?: 'time';
}

/** A file's rows as its reader would give them whole. Its `finalFields` have the same types, and add categories. */
export interface FileStream extends RowStream, Pick<ReadResult, 'lineOf'> {
  /** The columns that come as text, which is to be typed from all its rows. */
  readonly readings?: ReadonlyMap<string, TextReading>;
  /** Hears the fields once that is done. */
  noteTypes?(fields: readonly Field[]): void;
}
