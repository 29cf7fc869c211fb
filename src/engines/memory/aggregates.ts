import { Bits } from '../../frame/expression/bits.js';
import { compareCells } from '../../frame/expression/order.js';
import type { AggregateFunction } from '../../frame/expression/signatures.js';
import type { Cell } from '../../frame/expression/types.js';
import { vectorOf } from '../../frame/table/builder.js';
import { checkHeapForArray, watchHeap } from '../../frame/table/memory.js';
import { toValue } from '../../frame/table/values.js';
import {
  BooleanVector,
  CellVector,
  hasNoMissing,
  LongDecimalVector,
  NumberVector,
  presenceIn,
  selectionOf,
  type Vector,
} from '../../frame/table/vector.js';
import type { Aggregator, SummaryInput } from './aggregate-types.js';
import { forEachGroup, type Groups, groupRows } from './grouping.js';
import { floatsOf, numberAggregators } from './number-aggregates.js';

function countWhere({ ids, count }: Groups, holds: (row: number) => boolean): Vector {
  const counts = new Float64Array(count);
  for (let row = 0; row < ids.length; row++) {
    const group = ids[row] ?? 0;
    if (holds(row)) counts[group] = (counts[group] ?? 0) + 1;
  }
  return new NumberVector(counts);
}

function countRows(groups: Groups): Vector {
  if (groups.count === 1) return new NumberVector(Float64Array.of(groups.ids.length));
  return countWhere(groups, () => true);
}

function countPresent({ groups, values }: SummaryInput): Vector {
  // A check counts its failing rows so, and mostly has none.
  const { source } = selectionOf(values);
  if (source instanceof BooleanVector && !source.values.includes(0) && !source.values.includes(1))
    return new NumberVector(new Float64Array(groups.count));
  return hasNoMissing(values) ? countRows(groups) : countWhere(groups, presenceIn(values));
}

/** The value of the row that no other row of its group beats. Of equals, the first. */
function best(
  { groups, values }: SummaryInput,
  beats: (value: Cell, holder: Cell, row: number, holderRow: number) => boolean,
): Vector {
  const winners = new Int32Array(groups.count).fill(-1);
  for (let row = 0; row < values.length; row++) {
    const group = groups.ids[row] ?? 0;
    const holder = winners[group] ?? -1;
    const value = values.get(row);
    if (value !== null && (holder < 0 || beats(value, values.get(holder), row, holder))) winners[group] = row;
  }
  return values.take(winners);
}

/** The least value of each group for -1, and the greatest for 1. */
function extreme(input: SummaryInput, sign: -1 | 1): Vector {
  const { groups, values } = input;
  if (values instanceof LongDecimalVector) {
    const { units } = values;
    return best(
      input,
      (_value, _holder, row, other) => sign * compareCells(units.get(row), units.get(other)) > 0,
    );
  }
  if (!(values instanceof NumberVector))
    return best(input, (value, holder) => sign * compareCells(value, holder) > 0);
  const extremes = new Float64Array(groups.count).fill(Number.NaN);
  for (let row = 0; row < values.length; row++) {
    const group = groups.ids[row] ?? 0;
    const value = values.values[row] ?? Number.NaN;
    const holder = extremes[group] ?? Number.NaN;
    if (Number.isNaN(holder) || sign * value > sign * holder) extremes[group] = value;
  }
  return new NumberVector(extremes);
}

function groupsOfEqualValues({ groups, values }: SummaryInput): Groups {
  const keys = groups.count > 1 ? [new NumberVector(Float64Array.from(groups.ids)), values] : [values];
  return groupRows(keys, values.length);
}

function countDistinct(input: SummaryInput): Vector {
  const { ids } = groupsOfEqualValues(input);
  const isPresent = presenceIn(input.values);
  let seen = 0;
  return countWhere(input.groups, (row) => ids[row] === seen && ++seen > 0 && isPresent(row));
}

function mode(input: SummaryInput): Vector {
  const equals = groupsOfEqualValues(input);
  const sizes = floatsOf(countRows(equals).take(equals.ids));
  return best(input, (_value, _holder, row, holderRow) => (sizes[row] ?? 0) > (sizes[holderRow] ?? 0));
}

function list(input: SummaryInput): Vector {
  const { groups, values } = input;
  const lists: Cell[] = [];
  const isPresent = presenceIn(values);
  const valueAt = (row: number): Cell => {
    watchHeap();
    return toValue(values.get(row), input);
  };
  forEachGroup(groups, (rows) => {
    checkHeapForArray(rows.length);
    lists.push(Array.from(rows.filter(isPresent), valueAt));
  });
  return new CellVector(lists);
}

function bitsAt({ groups: { ids, count }, values, second }: SummaryInput): Vector {
  const sets = Array.from({ length: count }, (): Bits | undefined => undefined);
  const positions = floatsOf(values);
  for (let row = 0; row < positions.length; row++) {
    const position = positions[row] ?? Number.NaN;
    if (Number.isNaN(position)) continue;
    const group = ids[row] ?? 0;
    sets[group] ??= Bits.none(Number(second.get(0)));
    sets[group].set(position);
  }
  return vectorOf(
    'string',
    sets.map((bits) => bits?.toString() ?? null),
  );
}

export const aggregators: Readonly<Record<AggregateFunction, Aggregator>> = {
  ...numberAggregators,
  count: ({ groups }) => countRows(groups),
  count_present: countPresent,
  count_distinct: countDistinct,
  min: (input) => extreme(input, -1),
  max: (input) => extreme(input, 1),
  first: (input) => best(input, () => false),
  mode,
  list,
  bits_at: bitsAt,
};
