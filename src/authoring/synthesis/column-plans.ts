// Plans how each column is generated.

import { cellsOf } from '../../frame/table/vector.js';
import { silentLog } from '../../log.js';
import { loadSingleFile } from '../../run/single-file.js';
import { acceptedCodes } from '../../steps/validations/health/code-file.js';
import type { Choose } from './choose.js';
import {
  type ColumnConstraint,
  type Constraint,
  columnNeededBy,
  constraintsOf,
  ofKind,
} from './constraints.js';
import { guessConstraints } from './guess-constraints.js';
import type { ValueType } from './numbers-and-times.js';
import type { CheckSpec, ColumnSpec, TableSpec } from './table-spec.js';
import { generatorFor, type ValueGenerator } from './value-generator.js';
import { valueTypeOf } from './value-type.js';

const MISSING_SHARE = 0.1;
const MAX_POOL_SIZE = 1_000_000;

export interface ColumnPlan {
  readonly name: string;
  readonly generator: ValueGenerator;
  /** Tried for rows that fail. Each also meets a check that has a `when`, or a guessed constraint of an `assert`. */
  readonly alternatives: readonly ValueGenerator[];
  /** The columns that must be made again when this one is. */
  readonly tiedTo: readonly string[];
  readonly mayBeMissing: boolean;
  /** How many of its values are missing. */
  readonly missing: number;
  /** 1 if its values go up, and -1 if down. */
  readonly order?: 1 | -1;
  /** Whether every one of its choices must occur. */
  readonly usesAll: boolean;
}

export async function planColumns(tableSpec: TableSpec, rows: number, choose: Choose): Promise<ColumnPlan[]> {
  const checkSpecs = await Promise.all(tableSpec.checkSpecs.flatMap(withCodes));
  const always = checkSpecs.filter(({ options }) => options.when === undefined);
  const required = byColumn(withImpliedBounds(always.flatMap(constraintsOf)));
  const guesses = checkSpecs.flatMap(({ options }) => (options.expr ? guessConstraints(options.expr) : []));
  const conditional = checkSpecs.filter((spec) => !always.includes(spec)).map(constraintsOf);
  const optional = [...conditional, ...guesses.map((guess) => [guess])].map(byColumn);
  const valueTypes = valueTypesOf(
    tableSpec.columns,
    (name) => required(name),
    (name) => optional.flatMap((of) => of(name)),
  );
  return tableSpec.columns.map(({ name, nullable }) => {
    const own = (...ids: string[]) =>
      always.filter(({ id, columns }) => ids.includes(id) && columns.includes(name));
    const minDistinct = own('unique', 'is_sorted', 'cardinality').length > 0 ? Math.max(4 * rows, 1) : 1;
    const target = { name, minDistinct, valueType: valueTypes(name), valueTypeOf: valueTypes };
    const pool = poolFor(own('cardinality'), generatorFor(target, required(name)), rows, choose);
    const constraints = [...pool, ...required(name)];
    const extras = optional.map((of) => of(name)).filter((extra) => extra.length > 0);
    const mayBeMissing = nullable && own('not_null', 'notnull', 'isnull').length === 0;
    const [sorting] = own('is_sorted');
    const generator = generatorFor(target, constraints);
    const usesAll = own('unique_values_eq', 'cardinality').length > 0;
    const spare = rows - (usesAll ? (generator.choices?.length ?? 0) : 0);
    const isNested = ['list', 'struct'].includes(target.valueType.type);
    return {
      name,
      generator,
      alternatives: extras.map((extra) => generatorFor(target, [...extra, ...constraints])),
      tiedTo: constraints.flatMap((constraint) => columnNeededBy(constraint) ?? []),
      mayBeMissing: mayBeMissing && own('null_fraction').length === 0,
      missing: mayBeMissing ? (isNested ? rows : missingCount(own('null_fraction'), rows, spare)) : 0,
      order: sorting && (isDescending(sorting, name) ? -1 : 1),
      usesAll,
    };
  });
}

function isDescending({ options: { descending }, columns }: CheckSpec, name: string): boolean {
  return Boolean(Array.isArray(descending) ? descending[columns.indexOf(name)] : descending);
}

/** A lookup with its file's codes in place of the path. */
function withCodes(spec: CheckSpec): (CheckSpec | Promise<CheckSpec>)[] {
  const { path } = spec.options;
  if (spec.id !== 'lookup' || path === undefined) return [spec];
  return spec.columns.map(async (name) => {
    const file = await loadSingleFile(path, { dtype: 'str' }, { log: silentLog });
    const { columns } = await (await acceptedCodes(file.named(path), name, spec.options)).collect();
    const values = columns.flatMap(({ vector }) => cellsOf(vector)).map((code) => String(code ?? ''));
    return { ...spec, columns: [name], options: { ...spec.options, values } };
  });
}

function byColumn(constraints: readonly ColumnConstraint[]): (name: string) => Constraint[] {
  const lists = new Map<string, Constraint[]>();
  for (const [name, constraint] of constraints) lists.set(name, [...(lists.get(name) ?? []), constraint]);
  return (name) => lists.get(name) ?? [];
}

/** Where `a < b` and `b <= 10`, `a` must leave room for `b` by staying below 10. */
function withImpliedBounds(constraints: readonly ColumnConstraint[]): ColumnConstraint[] {
  const of = byColumn(constraints);
  const implied = constraints.flatMap(([name, constraint]): ColumnConstraint[] => {
    if (
      constraint.kind !== 'past' &&
      (constraint.kind !== 'limit' || columnNeededBy(constraint) !== undefined)
    )
      return [];
    const side = constraint.kind === 'limit' ? constraint.side : -1;
    const reached = new Map([[name, false]]);
    for (const [from, isOpen] of reached) {
      for (const tie of of(from)) {
        const other = columnNeededBy(tie);
        const follows = tie.kind === 'copy' || (tie.kind === 'limit' && tie.side !== side && !tie.tolerance);
        if (other !== undefined && follows && !reached.has(other))
          reached.set(other, isOpen || (tie.kind === 'limit' && tie.isOpen === true));
      }
    }
    return [...reached]
      .slice(1)
      .map(([other, isOpen]) => [other, isOpen ? { ...constraint, isOpen } : constraint]);
  });
  return [...constraints, ...implied];
}

/** A column with no type of its own takes that of the column that it is compared with. */
function valueTypesOf(
  columns: readonly ColumnSpec[],
  required: (name: string) => Constraint[],
  possible: (name: string) => Constraint[],
): (name: string) => ValueType {
  const known = new Map(
    columns.map((one) => [
      one.name,
      valueTypeOf(one, required(one.name)) ?? valueTypeOf(one, ofKind(possible(one.name), 'limit')),
    ]),
  );
  const valueTypes = new Map(
    columns.map(({ name }): [string, ValueType] => {
      const others = [...required(name), ...possible(name)].flatMap(
        (constraint) => columnNeededBy(constraint) ?? [],
      );
      const [like] = [name, ...others].flatMap((other) => known.get(other) ?? []);
      return [name, like ?? { type: others.length > 0 ? 'integer' : 'string' }];
    }),
  );
  return (name) => valueTypes.get(name) ?? { type: 'string' };
}

/** A list of as many values as `cardinality` asks for. */
function poolFor(
  limits: readonly CheckSpec[],
  generator: ValueGenerator,
  rows: number,
  choose: Choose,
): Constraint[] {
  if (limits.length === 0) return [];
  const { least, most } = rangeOf(limits);
  const size = Math.min(most, Math.max(least, Math.ceil(rows / 2)), rows, MAX_POOL_SIZE);
  const values = new Set(generator.choices?.slice(0, size));
  for (let tries = generator.choices ? 0 : 20 * size + 100; tries > 0 && values.size < size; tries--)
    values.add(generator.draw({ choose, cellOf: () => null, rangeFactor: 1 }));
  return [{ kind: 'one_of', values: [...values] }];
}

function missingCount(limits: readonly CheckSpec[], rows: number, spare: number): number {
  const { least, most } = rangeOf(limits);
  let count = Math.max(0, Math.min(Math.ceil(rows * MISSING_SHARE), rows - 1, spare));
  // The check divides, so a product could be one off.
  if (count / rows > most) count = Math.ceil(rows * most);
  if (count / rows > most) count--;
  if (count / rows < least) count = Math.floor(rows * least);
  return count / rows < least ? count + 1 : count;
}

/** The range of counts or fractions that all these checks allow. */
export function rangeOf(limits: readonly CheckSpec[]): { least: number; most: number } {
  const ends = (key: 'min_value' | 'max_value') =>
    limits.flatMap(({ options }) => options.exact_value ?? options[key] ?? []).map(Number);
  return { least: Math.max(0, ...ends('min_value')), most: Math.min(...ends('max_value')) };
}
