import { column, countWhere, summary } from '../../frame/expression/tree.js';
import { type Field, isNumeric, isSameType } from '../../frame/expression/types.js';
import { zonedTypeName } from '../../frame/expression/zones.js';
import type { Frame } from '../../frame/frame.js';
import { Gate } from '../../gate/gate.js';
import { changedCases, rowCases } from './cases.js';
import { repeatedKeyError, sideWithRepeats } from './keys.js';
import {
  type Aligned,
  align,
  type Differences,
  matchAsMultiset,
  matchByKey,
  type SharedColumn,
} from './match-rows.js';
import { shiftsOf } from './shifts.js';
import { awaitSides, mapSides, SIDES, type Sides, type TableDiff } from './table-diff.js';

export const DEFAULT_CASES = 5;

export interface CompareOptions {
  /** Both tables must have it, and no row may repeat it. */
  readonly key?: readonly string[];
  /** With no `key`, the first of these that both tables have and no row repeats. With none, rows are a multiset. */
  readonly likelyKeys?: readonly (readonly string[])[];
  /** How far apart two floats may be. */
  readonly tolerance?: number;
  /** How many rows of each kind to show. */
  readonly cases?: number;
  /** Set where types were inferred from the values, as in CSV. A column is then retyped only if its values need it. */
  readonly typesAreInferred?: boolean;
}

/** The frames must be of one engine, with no `unknown` type. The current gate masks the result. */
export async function compareTables(tables: Sides<Frame>, options: CompareOptions = {}): Promise<TableDiff> {
  const { tolerance = 0, cases: limit = DEFAULT_CASES } = options;
  const gate = Gate.current();
  for (const side of SIDES) tables[side].require(options.key ?? []);
  const aligned = align(tables);
  const { frames, columns } = aligned;
  const key = await keyFor(aligned, options, gate);
  const { added, removed, changed } = await differencesOf(aligned, key, tolerance);

  const sizes = await awaitSides(frames, (frame) => frame.count());
  const flags = [...(changed?.flags ?? [])];
  const counts = await changed?.pairs.summarise(flags.map(([, flag]) => countWhere(column(flag))));
  const changedColumns = flags
    .map(([shared], index) => ({ shared, rows: Number(counts?.[index]) }))
    .filter(({ rows }) => rows > 0);
  const rows = {
    ...sizes,
    added: await added.count(),
    removed: await removed.count(),
    changed: (await changed?.pairs.count()) ?? 0,
  };
  const others = columns.filter((shared) => !key.includes(shared));
  const mayHaveMoved = rows.added + rows.removed > 0 ? others : changedColumns.map(({ shared }) => shared);
  const first = (frame: Frame) => frame.slice(0, columns.length > 0 ? limit : 0);
  const onlyIn = (own: Frame, other: Frame) =>
    own.fields
      .filter(({ name }) => !other.has(name))
      .map((field) => ({ name: gate.name(field.name), type: zonedTypeName(field) }));
  const retyped: TableDiff['columns']['retyped'][number][] = [];
  for (const shared of columns) {
    if (await isRetyped(frames, shared, options))
      retyped.push({ name: gate.name(shared.name), ...mapSides(shared.fields, zonedTypeName) });
  }
  return {
    key: key.map(({ name }) => gate.name(name)),
    rows,
    columns: {
      added: onlyIn(tables.after, tables.before),
      removed: onlyIn(tables.before, tables.after),
      retyped,
      changed: changedColumns.map(({ shared, rows }) => ({ name: gate.name(shared.name), rows })),
      shifts: await shiftsOf(frames, sizes, mayHaveMoved, gate),
    },
    cases: {
      added: await rowCases(first(added), 'after', [...key, ...others], gate),
      removed: await rowCases(first(removed), 'before', [...key, ...others], gate),
      changed: changed ? await changedCases({ ...changed, pairs: first(changed.pairs) }, key, gate) : [],
    },
  };
}

async function keyFor(
  aligned: Aligned,
  { key = [], likelyKeys = [] }: CompareOptions,
  gate: Gate,
): Promise<SharedColumn[]> {
  for (const candidate of key.length > 0 ? [key] : likelyKeys) {
    const names = [...new Set(candidate)];
    const columns = names.flatMap((name) => aligned.columns.find((shared) => shared.name === name) ?? []);
    if (columns.length < names.length) continue;
    const side = await sideWithRepeats(aligned, columns);
    if (!side) return columns;
    if (candidate === key) throw await repeatedKeyError(aligned, columns, side, gate);
  }
  return [];
}

async function differencesOf(
  aligned: Aligned,
  key: readonly SharedColumn[],
  tolerance: number,
): Promise<Differences> {
  if (aligned.columns.length === 0) return { added: aligned.frames.after, removed: aligned.frames.before };
  return key.length > 0 ? matchByKey(aligned, key, tolerance) : matchAsMultiset(aligned, tolerance);
}

async function isRetyped(
  frames: Sides<Frame>,
  { fields, unconverted }: SharedColumn,
  { typesAreInferred }: CompareOptions,
): Promise<boolean> {
  const both = [fields.before, fields.after];
  if (isSameType(fields.before, fields.after) || both.some(({ type }) => type === 'empty')) return false;
  if (!typesAreInferred) return true;
  // Every format can tell a number from a boolean, and either from text.
  const kinds = new Set(both.map(kindOf));
  if (kinds.size > 1) return true;
  if (!unconverted)
    return fields.before.type !== fields.after.type && both.every(({ type }) => type !== 'string');
  const counts = await awaitSides(frames, (frame, side) =>
    frame.summarise([summary('count_present', unconverted[side])]),
  );
  return Number(counts.before[0]) + Number(counts.after[0]) > 0;
}

function kindOf({ type, unparsed }: Field): string {
  if (isNumeric(type) || unparsed?.looksLike === 'number') return 'number';
  return type === 'boolean' ? type : 'other';
}
