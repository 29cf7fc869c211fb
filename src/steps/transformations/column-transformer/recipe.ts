// What a column transformer is to do, before it has seen any rows.
import { attempt, type KeyPath, type Problem, rejectMistakes } from '../../../errors.js';
import type { Expression } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import type { Mapping } from '../../../yaml/mapping.js';
import {
  anything,
  flag,
  list,
  mapping,
  object,
  optional,
  required,
  text,
  type ValueOf,
} from '../../../yaml/option.js';
import { type ColumnList, columnList, parseColumnList, type WrittenColumns } from '../../column-list.js';
import { atOption } from '../at-option.js';
import { markAsRead } from '../mark-as-read.js';
import { classNamed } from './classes.js';
import type { Transformer } from './transformer-class.js';

export const transformersOption = list(
  object({
    class_name: required(
      text,
      'StandardScaler, MinMaxScaler, MaxAbsScaler, RobustScaler, OneHotEncoder, OrdinalEncoder, SimpleImputer, passthrough or drop.',
    ),
    columns: required(columnList, 'The columns that it takes: names or selectors.'),
    kwds: optional(mapping(anything), "The class's options, with scikit-learn's names."),
  }),
);

/** The options of scikit-learn's ColumnTransformer besides `transformers`. */
export const layoutOptions = {
  remainder: optional(
    text,
    'What becomes of the other columns: drop, the default, or passthrough, or a class.',
  ),
  verbose_feature_names_out: optional(
    flag,
    'Whether a name starts with its transformer, as in standardscaler__age. By default true.',
  ),
  sparse_threshold: optional(anything, 'No effect.'),
  n_jobs: optional(anything, 'No effect.'),
  verbose: optional(anything, 'No effect.'),
};

/** One entry of `transformers`, in the one spelling in which entries are compared and stored. */
export interface Entry {
  readonly class_name: string;
  readonly columns: readonly string[];
  readonly kwds: Mapping;
  /** Until `withColumnsOf` has found their columns. */
  readonly selectors?: { readonly written: WrittenColumns; readonly list: ColumnList };
}

export interface Recipe {
  readonly transformers: readonly Entry[];
  readonly remainder: string;
  readonly verbose_feature_names_out: boolean;
}

/** An entry, or the remainder, ready to work. */
interface Part {
  readonly entry: Entry;
  readonly transformer: Transformer;
  /** What the names of its columns start with. */
  readonly prefix: string;
  readonly at: KeyPath;
}

/** Throws the mistakes of all entries at once. */
export function entriesOf(given: ValueOf<typeof transformersOption>): Entry[] {
  const problems: Problem[] = [];
  const entries = given.flatMap(
    ({ class_name, columns, kwds = {} }, index) =>
      attempt(problems, (): Entry => {
        const found = atOption(['transformers', index, 'class_name'], () => classNamed(class_name));
        const list = atOption(['transformers', index, 'columns'], () => parseColumnList(columns));
        const at = ['transformers', index, 'kwds'];
        const entry = {
          class_name: found.name,
          columns: list.names,
          kwds: atOption(at, () => found.declared(kwds)),
        };
        if (list.hasSelectors) return { ...entry, selectors: { written: columns, list } };
        atOption(at, () => found.create(kwds, list.names));
        return entry;
      }) ?? [],
  );
  rejectMistakes(problems);
  return entries;
}

/** A fit keeps the columns that the selectors find in its own table, whatever table it is applied to. */
export function withColumnsOf(frame: Frame, recipe: Recipe): Recipe {
  const transformers = recipe.transformers.map(({ selectors, ...entry }, index) =>
    selectors
      ? { ...entry, columns: atOption(['transformers', index, 'columns'], () => selectors.list.of(frame)) }
      : entry,
  );
  return { ...recipe, transformers };
}

export function remainderOf(given: string): string {
  return atOption(['remainder'], () => classNamed(given).name);
}

/** Equal for entries that differ only in the order of their `kwds`. */
export function fingerprint(entries: readonly Entry[]): string {
  const inOrder = (kwds: Mapping) =>
    Object.keys(kwds)
      .sort()
      .map((key) => [key, kwds[key]]);
  return JSON.stringify(
    entries.map(({ class_name, columns, selectors, kwds }) => [
      class_name,
      selectors?.written ?? columns,
      inOrder(kwds),
    ]),
  );
}

/** The columns of a table that no entry takes, unless they are dropped. */
export function remainingColumns({ transformers, remainder }: Recipe, frame: Frame): string[] {
  const taken = new Set(transformers.flatMap(({ columns }) => columns));
  return remainder === 'drop' ? [] : frame.names.filter((name) => !taken.has(name));
}

/** The entries and then the remainder. A class that comes twice is numbered, as by make_column_transformer. */
export function partsOf(recipe: Recipe, remaining: readonly string[]): Part[] {
  const part = (entry: Entry, name: string, at: KeyPath): Part => ({
    entry,
    transformer: classNamed(entry.class_name).create(entry.kwds, entry.columns),
    prefix: recipe.verbose_feature_names_out ? `${name}__` : '',
    at,
  });
  const parts = recipe.transformers.map((entry, index, all) => {
    const sameClass = all.filter(({ class_name }) => class_name === entry.class_name);
    const number = sameClass.length > 1 ? `-${sameClass.indexOf(entry) + 1}` : '';
    return part(entry, entry.class_name.toLowerCase() + number, ['transformers', index, 'columns']);
  });
  return [
    ...parts,
    part({ class_name: recipe.remainder, columns: remaining, kwds: {} }, 'remainder', ['remainder']),
  ];
}

/** Checks that a table suits the parts. Gives the table that they make of it, unless only the rows can tell. */
export function traceParts(parts: readonly Part[], frame: Frame): Frame | undefined {
  const traced = parts.map(({ entry, transformer, prefix, at }) =>
    atOption(at, () => {
      frame.require(entry.columns);
      const values = transformer.trace(frame);
      for (const [, value] of values ?? []) frame.typeOf(value);
      return values?.map(([name, value]): Named<Expression> => [prefix + name, value]);
    }),
  );
  const known = traced.filter((values) => values !== undefined);
  return known.length === traced.length ? markAllAsRead(parts, frame).select(known.flat()) : undefined;
}

export function markAllAsRead(parts: readonly Part[], frame: Frame): Frame {
  return markAsRead(
    frame,
    parts.flatMap(({ entry }) => entry.columns),
  );
}

export const exampleRecipe = {
  transformers: [{ class_name: 'StandardScaler', columns: ['age', 'cost'] }],
  remainder: 'passthrough',
};
