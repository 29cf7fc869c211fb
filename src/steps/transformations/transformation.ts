import type { Frame } from '../../frame/frame.js';
import { checkOptions } from '../../yaml/check-options.js';
import { mapOver } from '../../yaml/mapping.js';
import { type Options, object, type ValuesOf } from '../../yaml/option.js';
import type { PlanContext, RunContext, StepDeclaration, Tables, TraceContext } from '../step.js';
import { ifTypesAreKnown } from '../type-selector.js';

/** Tables by key during a trace. Undefined is a table whose columns only its rows can tell. */
export type TracedTables = ReadonlyMap<string, Frame | undefined>;

/** A transformation with its options. The tables that it gives take the place of the selected ones. */
export interface TransformationStep {
  /** Keys of tables that it reads besides the selected ones. */
  readonly otherTables?: readonly string[];
  /** Set where its tables are added, and the selected ones stay. */
  readonly keepsSelected?: boolean;
  /** Schemas that a user's function declares, as `input_schema` and `output_schema` would. */
  readonly contract?: { readonly input?: unknown; readonly output?: unknown };
  /** Set where it cannot become SQL, for the log and `stagerun explain`. */
  readonly inMemoryBecause?: string;
  /** Set where its values may come from inside lists or from a user's code, so that a run searches them for NHS numbers. */
  readonly bringsNewValues?: boolean;
  run(selected: Tables, context: RunContext): Promise<Tables>;
  /**
   * The keys that `run` will give, with their columns where those can be known. It touches no row and no file, and
   * throws for a mistake. It must use every column that `run` needs or give undefined: others are not loaded.
   */
  trace(selected: TracedTables, context: TraceContext): TracedTables;
}

export interface Transformation extends StepDeclaration {
  /** Checks the options, and throws every mistake in them. */
  prepare(
    options: Readonly<Record<string, unknown>>,
    context: PlanContext,
  ): TransformationStep | Promise<TransformationStep>;
}

interface Declaration<Declared extends Options> extends StepDeclaration {
  readonly options: Declared;
  readonly example: NoInfer<ValuesOf<Declared>>;
  prepare(
    options: ValuesOf<Declared>,
    context: PlanContext,
  ): TransformationStep | Promise<TransformationStep>;
}

export function declareTransformation<Declared extends Options>(
  declaration: Declaration<Declared>,
): Transformation {
  const shape = object(declaration.options);
  return {
    ...declaration,
    prepare: (options, context) => declaration.prepare(checkOptions(shape, options), context),
  };
}

/** The usual step: Frame verbs on each table. They need no rows, so they are their own trace. */
export function eachTable(apply: (frame: Frame, context: TraceContext) => Frame): TransformationStep {
  return eachTableWithRows(async (frame, context) => apply(frame, context), apply);
}

/** A step that looks at each table's rows. With no `trace`, the columns are unknown after it. */
export function eachTableWithRows(
  run: (frame: Frame, context: RunContext) => Promise<Frame>,
  trace: (frame: Frame, context: TraceContext) => Frame | undefined = () => undefined,
): TransformationStep {
  return {
    async run(selected, context) {
      const results = new Map<string, Frame>();
      for (const [key, frame] of selected) results.set(key, await run(frame, context));
      return results;
    },
    trace: (selected, context) =>
      mapOver([...selected.keys()], (key) => {
        const frame = selected.get(key);
        return frame && ifTypesAreKnown(() => trace(frame, context));
      }),
  };
}
