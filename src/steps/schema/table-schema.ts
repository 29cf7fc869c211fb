// A schema as data, whichever of pandera's layouts it was written in.

import type { Dtype } from '../../formats/typing/dtype.js';
import type { ColumnType } from '../../frame/expression/types.js';
import type { BoundedPattern } from '../../frame/patterns/bounded-pattern.js';
import type { Mapping } from '../../yaml/mapping.js';
import type { DataValue, Options } from '../../yaml/option.js';
import type { Locator } from './locator.js';

/** The names that a schema may use, which the validations define. */
export interface Vocabulary {
  readonly checks: readonly KnownCheck[];
  /** `on_failure` and the like, which a table or a column passes on to its checks. */
  readonly policyOptions: Options;
}

export interface KnownCheck {
  readonly id: string;
  readonly aliases?: readonly string[];
  readonly options: Options;
  readonly shorthand?: string;
}

export interface CheckEntry {
  readonly id: string;
  /** As the step of the same id takes them. */
  readonly options: Mapping;
  /** The reason to give for a failing row, instead of the check's own. */
  readonly reason?: string;
  readonly locate: Locator;
}

export interface NamedDtype extends Dtype {
  readonly spelling: string;
  /** Where `type` says too little: a duration is held as seconds, a time of day as text, and a period not at all. */
  readonly kind?: 'duration' | 'time' | 'unchecked';
}

export interface ColumnSchema {
  readonly name: string;
  /** Its name in the file, where that differs. */
  readonly alias?: string;
  /** Set where `name` is a regular expression. */
  readonly pattern?: BoundedPattern;
  /** Any of these. None allows every type. */
  readonly dtypes: readonly NamedDtype[];
  readonly nullable: boolean;
  readonly required: boolean;
  readonly coerce: boolean;
  readonly default?: NonNullable<DataValue>;
  readonly isIndex: boolean;
  readonly dropsInvalidRows: boolean;
  /** `unique: true` is among them. */
  readonly checks: readonly CheckEntry[];
  /** Those of a struct. */
  readonly fields: readonly ColumnSchema[];
  /** Those of a list. */
  readonly items?: ColumnSchema;
  readonly policy: Mapping;
  readonly locate: Locator;
}

export interface IndexSchema {
  /** Of the levels that have one, in order. These are among the table's columns. */
  readonly names: readonly string[];
  /** Each is called by its position, and stands for the column that pandas would hold there. */
  readonly unnamed: readonly ColumnSchema[];
  readonly strict: boolean;
  readonly ordered: boolean;
  /** Of several levels together. */
  readonly checks: readonly CheckEntry[];
}

/** A setting that is absent is left to the schemas that this one extends. */
export interface TableSettings {
  readonly strict?: boolean | 'filter';
  readonly ordered?: boolean;
  readonly coerce?: boolean;
  readonly addsMissingColumns?: boolean;
  readonly dropsInvalidRows?: boolean;
  /** The type of every column. */
  readonly dtypes?: readonly NamedDtype[];
}

export interface TableSchema extends TableSettings {
  readonly columns: readonly ColumnSchema[];
  readonly index?: IndexSchema;
  readonly checks: readonly CheckEntry[];
  readonly policy: Mapping;
  readonly locate: Locator;
}

export function describes(
  { name, pattern }: Pick<ColumnSchema, 'name' | 'pattern'>,
  candidate: string,
): boolean {
  return pattern ? pattern.test(candidate) : name === candidate;
}

/** `unknown` for a dtype such as `object`, which says nothing of its values. */
export function promisedType({ type, holdsAnything }: Dtype): ColumnType {
  return holdsAnything ? 'unknown' : type;
}

/** A column of the child replaces the parent's of that name, where it stood. The checks of the table add up. */
export function extend(parent: TableSchema, child: TableSchema): TableSchema {
  return {
    columns: [
      ...new Map([...parent.columns, ...child.columns].map((column) => [column.name, column])).values(),
    ],
    checks: [...parent.checks, ...child.checks],
    policy: { ...parent.policy, ...child.policy },
    locate: child.locate,
    index: child.index ?? parent.index,
    strict: child.strict ?? parent.strict,
    ordered: child.ordered ?? parent.ordered,
    coerce: child.coerce ?? parent.coerce,
    addsMissingColumns: child.addsMissingColumns ?? parent.addsMissingColumns,
    dropsInvalidRows: child.dropsInvalidRows ?? parent.dropsInvalidRows,
    dtypes: child.dtypes ?? parent.dtypes,
  };
}
