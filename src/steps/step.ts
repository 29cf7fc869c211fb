import type { Problem } from '../errors.js';
import type { Field } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import type { Origins } from '../frame/origins.js';
import type { Log } from '../log.js';
import { anything, type Options, oneOrMany, optional, text } from '../yaml/option.js';

/** All that is said about a step. Checking `params.yaml`, the editor's schema, `stagerun steps` and the docs read this. */
export interface StepDeclaration {
  readonly id: string;
  readonly aliases?: readonly string[];
  /** One line. */
  readonly summary: string;
  /** Without those that every step takes. */
  readonly options: Options;
  /** Set where other keys are allowed, and go to a user's function. */
  readonly takesOtherOptions?: boolean;
  /** Options that work on the table in `test/support/example-table.ts`. */
  readonly example: Readonly<Record<string, unknown>>;
}

export const optionsOfEveryStep = {
  description: optional(text, 'What the step is for. It is shown in the log.'),
  include: optional(
    oneOrMany(text),
    'The tables that it applies to: regular expressions that match a whole key.',
  ),
  exclude: optional(oneOrMany(text), 'The tables that it leaves alone, likewise.'),
};

/** Every transformation takes these too. */
export const contractOptions = {
  input_schema: optional(anything, 'A schema that each table must meet before the step.'),
  output_schema: optional(anything, 'A schema that each table must meet after the step.'),
};

/** Tables by key, in order. */
export type Tables = ReadonlyMap<string, Frame>;

/** The columns that a step will look for in a data file, and the options with which it will load it. */
export interface FileNeeds {
  readonly columns: readonly string[];
  readonly options?: Readonly<Record<string, unknown>>;
}

/** What a step may use while a stage is planned. No rows are read then, and inputs may not exist yet. */
export interface PlanContext {
  /** The foreach item, if there is one, with its keys and numbers as written. */
  readonly item: unknown;
  /** Declares a file that the step reads, so that DVC is told. Takes the path as written; gives an absolute one. */
  dependOn(path: string, needs?: FileNeeds): string;
  /** Declares a file that the step writes with `RunContext.writeFile`. */
  produce(path: string): void;
  /** What an `import_from` names. Its module, and the files that this imports, become dependencies. */
  importExport(reference: string): Promise<unknown>;
  /** For an option that is accepted, but does less than it says. */
  warn(problem: Problem): void;
}

export interface RunContext {
  readonly log: Log;
  readonly origins: Origins;
  /** One object for the whole run of an item, under which steps can keep things for later ones in a WeakMap. */
  readonly stage: object;
  /** The columns of the step's output schema, if it has one. */
  readonly declaredOutput?: readonly Field[];
  /** A table that the step declared in `otherTables`. */
  table(key: string): Frame;
  /** Reads a file that the step declared with `dependOn`, with options as `load` takes them. */
  load(path: string, options?: Readonly<Record<string, unknown>>): Promise<Frame>;
  /** The file appears with the stage's other outputs, or not at all. */
  writeFile(path: string, content: string): Promise<void>;
  /** Whether a column's values must stay out of logs, messages and reports. */
  isSensitive(column: string): boolean;
  /** Tells of a new column's name that holds values of these columns. It is masked if one of them is sensitive. */
  noteName(name: string, sources: readonly string[]): void;
}

/** What `trace` may use. Its frames have columns but no rows, and types may be `unknown`. */
export type TraceContext = Pick<RunContext, 'stage' | 'table'>;

export function hasId({ id, aliases }: Pick<StepDeclaration, 'id' | 'aliases'>, wanted: string): boolean {
  return id === wanted || aliases?.includes(wanted) === true;
}
