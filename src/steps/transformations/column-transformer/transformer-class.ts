import { isDeepStrictEqual } from 'node:util';
import { configurationError } from '../../../errors.js';
import { fitArgument } from '../../../frame/expression/resolve.js';
import { byType, column, type Expression } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { checkOptions } from '../../../yaml/check-options.js';
import { childOf, type Mapping } from '../../../yaml/mapping.js';
import { list, type Options, object, text, type ValuesOf } from '../../../yaml/option.js';
import type { RunContext } from '../../step.js';

export interface Transformed {
  /** The same rows, with any working columns that the values need. */
  readonly frame: Frame;
  readonly values: readonly Named<Expression>[];
  /** For each name that holds a value, the column that the value is from. */
  readonly namedAfter?: ReadonlyMap<string, string>;
}

/** One of scikit-learn's classes, with its `kwds` and its columns. */
export interface Transformer<Learnt = unknown> {
  /** Checks the columns' types. Gives the new columns, unless only the rows can tell them. */
  trace(frame: Frame): readonly Named<Expression>[] | undefined;
  /** What it learns about each column, as JSON can hold it. */
  fit(frame: Frame, context: RunContext): Promise<readonly Learnt[]>;
  transform(frame: Frame, learnt: readonly Learnt[], context: RunContext): Promise<Transformed>;
}

export interface TransformerClass {
  readonly name: string;
  /** `kwds` with each value in the form that its option declares. */
  declared(kwds: Mapping): Mapping;
  /** Checks `kwds`, and throws every mistake in them. */
  create(kwds: Mapping, columns: readonly string[]): Transformer;
  /** Throws unless this is what `fit` gives for these columns. */
  checkLearnt(learnt: unknown, columns: readonly string[]): void;
}

/** What a class learns about one column. */
export type LearntOf<Declared extends Options> = ValuesOf<Declared> & { readonly column: string };

export function declareClass<Kwds extends Options, Learns extends Options>(declaration: {
  readonly name: string;
  readonly kwds: Kwds;
  readonly learns: Learns;
  create(kwds: ValuesOf<Kwds>, columns: readonly string[]): Transformer<LearntOf<Learns>>;
}): TransformerClass {
  const kwdsShape = object(declaration.kwds);
  const learntShape = list(object({ ...declaration.learns, column: text }));
  return {
    name: declaration.name,
    declared: (kwds) => checkOptions(kwdsShape, kwds),
    create: (kwds, columns) => declaration.create(checkOptions(kwdsShape, kwds), columns),
    checkLearnt(learnt, columns) {
      const named = checkOptions(learntShape, learnt, ['learnt']).map((own) => childOf(own, 'column'));
      if (!isDeepStrictEqual(named, columns)) throw configurationError('"learnt" does not match "columns"');
    },
  };
}

/** A column that must hold numbers. Text is an error, never converted. */
export function numbersIn(name: string): Expression {
  return byType([column(name)], (value) => fitArgument(value, 'float'));
}
