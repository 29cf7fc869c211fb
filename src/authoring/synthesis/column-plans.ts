// How each column is to be made.
import { column } from '../../frame/expression/tree.js';
import { cellsOf } from '../../frame/table/vector.js';
import { silentLog } from '../../log.js';
import { loadSingleFile } from '../../run/single-file.js';
import type { Choose } from './choose.js';
import { type ColumnDemand, columnNeededBy, type Demand, demandsOf, ofKind } from './constraints.js';
import { guessesFor } from './guess-constraints.js';
import type { Scale } from './numbers-and-times.js';
import type { Blueprint, BlueprintColumn, Wish } from './table-spec.js';
import { type Source, sourceOf } from './value-generator.js';
import { scaleOf } from './value-type.js';

const MISSING_SHARE = 0.1;
const MOST_IN_POOL = 1_000_000;

export interface Design {
  readonly name: string;
  readonly source: Source;
  /** For rows that fail: each also meets a check that has a `when`, or a guess at an `assert`. */
  readonly alternatives: readonly Source[];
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

export async function designsFor(blueprint: Blueprint, rows: number, choose: Choose): Promise<Design[]> {
  const wishes = await Promise.all(blueprint.wishes.flatMap(withCodes));
  const always = wishes.filter(({ options }) => options.when === undefined);
  const sure = byColumn(withImpliedBounds(always.flatMap(demandsOf)));
  const guesses = wishes.flatMap(({ options }) => (options.expr ? guessesFor(options.expr) : []));
  const conditional = wishes.filter((wish) => !always.includes(wish)).map(demandsOf);
  const sometimes = [...conditional, ...guesses.map((guess) => [guess])].map(byColumn);
  const scales = scalesOf(
    blueprint.columns,
    (name) => sure(name),
    (name) => sometimes.flatMap((of) => of(name)),
  );
  return blueprint.columns.map(({ name, nullable }) => {
    const own = (...ids: string[]) =>
      always.filter(({ id, columns }) => ids.includes(id) && columns.includes(name));
    const room = own('unique', 'is_sorted', 'cardinality').length > 0 ? Math.max(4 * rows, 1) : 1;
    const subject = { name, room, scale: scales(name), scaleOf: scales };
    const pool = poolFor(own('cardinality'), sourceOf(subject, sure(name)), rows, choose);
    const demands = [...pool, ...sure(name)];
    const extras = sometimes.map((of) => of(name)).filter((extra) => extra.length > 0);
    const mayBeMissing = nullable && own('not_null', 'notnull', 'isnull').length === 0;
    const [sorting] = own('is_sorted');
    const source = sourceOf(subject, demands);
    const usesAll = own('unique_values_eq', 'cardinality').length > 0;
    const spare = rows - (usesAll ? (source.choices?.length ?? 0) : 0);
    const isNested = ['list', 'struct'].includes(subject.scale.type);
    return {
      name,
      source,
      alternatives: extras.map((extra) => sourceOf(subject, [...extra, ...demands])),
      tiedTo: demands.flatMap((demand) => columnNeededBy(demand) ?? []),
      mayBeMissing: mayBeMissing && own('null_fraction').length === 0,
      missing: mayBeMissing ? (isNested ? rows : missingCount(own('null_fraction'), rows, spare)) : 0,
      order: sorting && (sorting.options.descending ? -1 : 1),
      usesAll,
    };
  });
}

/** A lookup with its file's codes in place of the path. */
function withCodes(wish: Wish): (Wish | Promise<Wish>)[] {
  const { path, lookup_column } = wish.options;
  if (wish.id !== 'lookup' || path === undefined) return [wish];
  return wish.columns.map(async (name) => {
    const codes = await loadSingleFile(path, { dtype: 'str' }, { log: silentLog });
    const from = String(lookup_column ?? (codes.has(name) ? name : codes.names[0]));
    const { columns } = await codes.select([['code', column(from)]]).collect();
    const values = columns.flatMap(({ vector }) => cellsOf(vector)).map((code) => String(code ?? '').trim());
    return { ...wish, columns: [name], options: { ...wish.options, values } };
  });
}

function byColumn(demands: readonly ColumnDemand[]): (name: string) => Demand[] {
  const lists = new Map<string, Demand[]>();
  for (const [name, demand] of demands) lists.set(name, [...(lists.get(name) ?? []), demand]);
  return (name) => lists.get(name) ?? [];
}

/** Where `a < b` and `b <= 10`, `a` must leave room for `b` by staying below 10. */
function withImpliedBounds(demands: readonly ColumnDemand[]): ColumnDemand[] {
  const of = byColumn(demands);
  const implied = demands.flatMap(([name, demand]): ColumnDemand[] => {
    if (demand.kind !== 'past' && (demand.kind !== 'limit' || columnNeededBy(demand) !== undefined))
      return [];
    const side = demand.kind === 'limit' ? demand.side : -1;
    const reached = new Map([[name, false]]);
    for (const [from, isOpen] of reached) {
      for (const tie of of(from)) {
        const other = columnNeededBy(tie);
        const follows = tie.kind === 'copy' || (tie.kind === 'limit' && tie.side !== side && !tie.slack);
        if (other !== undefined && follows && !reached.has(other))
          reached.set(other, isOpen || (tie.kind === 'limit' && tie.isOpen === true));
      }
    }
    return [...reached].slice(1).map(([other, isOpen]) => [other, isOpen ? { ...demand, isOpen } : demand]);
  });
  return [...demands, ...implied];
}

/** A column that nothing else describes is like the one that it is tied to. */
function scalesOf(
  columns: readonly BlueprintColumn[],
  sure: (name: string) => Demand[],
  possible: (name: string) => Demand[],
): (name: string) => Scale {
  const known = new Map(
    columns.map((one) => [
      one.name,
      scaleOf(one, sure(one.name)) ?? scaleOf(one, ofKind(possible(one.name), 'limit')),
    ]),
  );
  const scales = new Map(
    columns.map(({ name }): [string, Scale] => {
      const others = [...sure(name), ...possible(name)].flatMap((demand) => columnNeededBy(demand) ?? []);
      const [like] = [name, ...others].flatMap((other) => known.get(other) ?? []);
      return [name, like ?? { type: others.length > 0 ? 'integer' : 'string' }];
    }),
  );
  return (name) => scales.get(name) ?? { type: 'string' };
}

/** A list of as many values as `cardinality` asks for. */
function poolFor(limits: readonly Wish[], source: Source, rows: number, choose: Choose): Demand[] {
  if (limits.length === 0) return [];
  const { least, most } = rangeOf(limits);
  const size = Math.min(most, Math.max(least, Math.ceil(rows / 2)), rows, MOST_IN_POOL);
  const values = new Set(source.choices?.slice(0, size));
  for (let tries = source.choices ? 0 : 20 * size + 100; tries > 0 && values.size < size; tries--)
    values.add(source.draw({ choose, cellOf: () => null, reach: 1 }));
  return [{ kind: 'among', values: [...values] }];
}

function missingCount(limits: readonly Wish[], rows: number, spare: number): number {
  const { least, most } = rangeOf(limits);
  let count = Math.max(0, Math.min(Math.ceil(rows * MISSING_SHARE), rows - 1, spare));
  // The check divides, so a product could be one off.
  if (count / rows > most) count = Math.ceil(rows * most);
  if (count / rows > most) count--;
  if (count / rows < least) count = Math.floor(rows * least);
  return count / rows < least ? count + 1 : count;
}

/** What all of these checks of a count or a share allow. */
export function rangeOf(limits: readonly Wish[]): { least: number; most: number } {
  const ends = (key: 'min_value' | 'max_value') =>
    limits.flatMap(({ options }) => options.exact_value ?? options[key] ?? []).map(Number);
  return { least: Math.max(0, ...ends('min_value')), most: Math.min(...ends('max_value')) };
}
