// Pairs the rows of two tables, and keeps those that differ.
import { call, column, type Expression, isPresent, over, summary } from '../../frame/expression/tree.js';
import type { Field } from '../../frame/expression/types.js';
import { type Frame, position } from '../../frame/frame.js';
import type { Named } from '../../frame/lowering.js';
import { type Comparable, comparable, holdsFloats, isClose, isSame, partsOf } from './equality.js';
import { mapSides, type Side, type Sides } from './table-diff.js';

/** A column that both tables have. */
export interface SharedColumn extends Comparable {
  readonly name: string;
  /** Under their working names, which differ, so that one frame can hold both. */
  readonly fields: Sides<Field>;
}

export interface Aligned {
  /** The shared columns under their working names, and each row's number. */
  readonly frames: Sides<Frame>;
  readonly columns: readonly SharedColumn[];
}

export interface Differences {
  readonly added: Frame;
  readonly removed: Frame;
  /** With a key: the pairs that differ, and whether each does in a column. */
  readonly changed?: { readonly pairs: Frame; readonly flags: ReadonlyMap<SharedColumn, string> };
}

const SOME_USES = 4;

export function rowNumber(side: Side): string {
  return `${side} row`;
}

export function align(tables: Sides<Frame>): Aligned {
  const names = tables.after.names.filter((name) => tables.before.has(name));
  const frames = mapSides(tables, (table, side) =>
    table
      .groupBy([])
      .forgetSort()
      .select([
        [rowNumber(side), call('add', position, 1)],
        ...names.map((name, index): Named<Expression> => [`${side} ${index}`, column(name)]),
      ]),
  );
  const columns = names.map((name, index) => {
    const fields = mapSides(frames, (frame, side) => frame.field(`${side} ${index}`));
    return { name, fields, ...comparable(fields) };
  });
  return { frames, columns };
}

/** The key must be unique in both tables. */
export async function matchByKey(
  { frames, columns }: Aligned,
  key: readonly SharedColumn[],
  tolerance: number,
): Promise<Differences> {
  const others = columns.filter((each) => !key.includes(each));
  const flags = new Map(others.map((each, index) => [each, `differs ${index}`]));
  const pairs = paired(frames, key.flatMap(partsOf)).derive(
    [...flags].map(([each, flag]) => [flag, differsIn(each, tolerance)]),
  );
  const [isAdded, isRemoved] = [lacks('before'), lacks('after')];
  const kept = await pairs
    .filter(call('or', isAdded, isRemoved, ...[...flags.values()].map(column)))
    .materialise(SOME_USES);
  return {
    added: kept.filter(isAdded),
    removed: kept.filter(isRemoved),
    changed: { pairs: kept.filter(call('not', call('or', isAdded, isRemoved))), flags },
  };
}

/** A row that one table has three times and the other once has two copies left over. */
export async function matchAsMultiset({ frames, columns }: Aligned, tolerance: number): Promise<Differences> {
  let left = await leftOver(frames, columns, []);
  const floats = tolerance > 0 ? columns.filter(({ fields }) => holdsFloats(fields)) : [];
  if (floats.length > 0) {
    // Rows that agree on all else are paired in the order of their floats.
    const sorted = mapSides(left, (frame, side) =>
      frame.sort(floats.map(({ fields }) => ({ by: column(fields[side].name) }))).forgetSort(),
    );
    const exact = columns.filter((each) => !floats.includes(each));
    const apart = await leftOver(
      sorted,
      exact,
      floats.map((each) => differsIn(each, tolerance)),
    );
    left = mapSides(apart, (frame, side) => frame.sort([{ by: column(rowNumber(side)) }]));
  }
  return { added: left.after, removed: left.before };
}

/** The rows that have no partner with the same values in `on`, or whose partner meets one of the `mismatches`. */
async function leftOver(
  frames: Sides<Frame>,
  on: readonly SharedColumn[],
  mismatches: readonly Expression[],
): Promise<Sides<Frame>> {
  const parts = on.flatMap(partsOf);
  const copy = mapSides(frames, (_, side) => `${side} copy`);
  const numbered = mapSides(frames, (frame, side) => {
    const values = parts.map((part) => part[side]);
    return frame.derive([[copy[side], over(values, summary('row_number'))]]);
  });
  const kept = await paired(numbered, [...parts, mapSides(copy, column)])
    .filter(call('or', lacks('before'), lacks('after'), ...mismatches))
    .materialise(SOME_USES);
  return mapSides(frames, ({ names }, side) => kept.filter(isPresent(column(rowNumber(side)))).select(names));
}

function paired(frames: Sides<Frame>, on: readonly Sides<Expression>[]): Frame {
  return frames.before.join(frames.after, {
    type: 'full',
    on: on.map(({ before, after }) => [before, after]),
    missingMatches: true,
  });
}

function lacks(side: Side): Expression {
  return call('is_missing', column(rowNumber(side)));
}

function differsIn(shared: SharedColumn, tolerance: number): Expression {
  const isTolerant = tolerance > 0 && holdsFloats(shared.fields);
  return call(
    'not',
    isTolerant ? call('or', isSame(shared), isClose(shared.fields, tolerance)) : isSame(shared),
  );
}
