import type { Field } from '../frame/expression/types.js';
import { checkOptions } from '../yaml/check-options.js';
import { type Option, type Options, object, type ValuesOf } from '../yaml/option.js';
import type { DataFile, FileStream, ReadContext, ReadResult, RowSource } from './format.js';
import { type LoadOptions, sharedReadOptions, sharedWriteOptions } from './shared-options.js';

export interface FormatReader<Values> {
  /**
   * All the file's fields, from its header or metadata alone, with type `unknown` where only the rows could tell.
   * Undefined if even the names need the whole file.
   */
  peek(file: DataFile, options: Values, context: ReadContext): Promise<Field[] | undefined>;
  /**
   * All the file's columns, in its order. The shared options are applied afterwards. To save work, a reader may
   * stop after `nrows`, and leave `empty` the columns that `loadedColumns` omits or marks as not used.
   */
  read(file: DataFile, options: Values, context: ReadContext): Promise<ReadResult>;
  /** As `read`, in batches, which last until `use` ends. Undefined for a file that can only be read whole. */
  stream?<Result>(
    file: DataFile,
    options: Values,
    context: ReadContext,
    use: (rows: FileStream) => Promise<Result>,
  ): Promise<Result | undefined>;
}

interface FormatWriter<Values> {
  /** `rows` holds only the columns to write. */
  write(file: DataFile, options: Values, rows: RowSource): Promise<void>;
}

interface Naming {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** In lower case, with the dot. */
  readonly extensions: readonly string[];
  /** Whether it is text, and so may be inside `.gz`. */
  readonly isText?: boolean;
  /** Whether it is cells under a header, whose names are read by `namesFromHeader`. */
  readonly hasHeader?: boolean;
  /** Whether its reader types every column by the shared options itself, with `typeText`. */
  readonly typesItself?: boolean;
}

interface Declaration<Read extends Options, Write extends Options> extends Naming {
  /** Its own options. The shared ones are added. */
  readonly readOptions: Read;
  readonly writeOptions: Write;
  /** Imported only when a stage needs them. */
  reader(): Promise<FormatReader<ValuesOf<Read> & LoadOptions>>;
  writer(): Promise<FormatWriter<ValuesOf<Write>>>;
}

export interface Format extends Naming {
  /** The shared options too. */
  readonly readOptions: Options;
  readonly writeOptions: Options;
  /** These three give the file as it is. `peekFields` and `readTable` apply the shared options. */
  peek(file: DataFile, context: ReadContext): Promise<Field[] | undefined>;
  read(file: DataFile, context: ReadContext): Promise<ReadResult>;
  stream<Result>(
    file: DataFile,
    context: ReadContext,
    use: (rows: FileStream) => Promise<Result>,
  ): Promise<Result | undefined>;
  write(file: DataFile, rows: RowSource): Promise<void>;
}

export function defineFormat<Read extends Options, Write extends Options>(
  declaration: Declaration<Read, Write>,
): Format {
  const { reader, writer, ...naming } = declaration;
  const readOptions = { ...sharedReadOptions, ...declaration.readOptions };
  const writeOptions = { ...sharedWriteOptions, ...declaration.writeOptions };
  const forReading: Option<ValuesOf<Read> & LoadOptions> = { schema: object(readOptions).schema };
  const forWriting: Option<ValuesOf<Write>> = { schema: object(writeOptions).schema };
  return {
    ...naming,
    readOptions,
    writeOptions,
    peek: async (file, context) =>
      (await reader()).peek(file, checkOptions(forReading, file.options), context),
    read: async (file, context) =>
      (await reader()).read(file, checkOptions(forReading, file.options), context),
    stream: async (file, context, use) =>
      (await reader()).stream?.(file, checkOptions(forReading, file.options), context, use),
    write: async (file, rows) => (await writer()).write(file, checkOptions(forWriting, file.options), rows),
  };
}
