import { castCell } from '../../frame/expression/cast.js';
import { typedColumn } from '../../frame/expression/resolve.js';
import { decimalOrFloat } from '../../frame/expression/too-many-digits.js';
import {
  call,
  cast,
  choose,
  column,
  type Expression,
  firstOf,
  indexIn,
  isIn,
  isPresent,
  literal,
  secretLiteral,
  strictCast,
  summary,
} from '../../frame/expression/tree.js';
import {
  type Cell,
  type ColumnType,
  commonType,
  type Field,
  typeName,
} from '../../frame/expression/types.js';
import { inZoneOf } from '../../frame/expression/zoned.js';
import type { Frame } from '../../frame/frame.js';
import type { Named } from '../../frame/lowering.js';
import type { Log } from '../../log.js';
import type { DataValue } from '../../yaml/option.js';
import { WrittenValue } from '../../yaml/written-value.js';
import { literalFor, scalarFor } from './scalar-cells.js';

/** A cell of the column's type, or null for its missing values, and the value that takes its place. */
export type Swap = readonly [from: Cell, to: DataValue];

/** New values for some cells of a column. No two swaps have the same `from`. */
export interface Substitution {
  readonly field: Field;
  readonly swaps: readonly Swap[];
  /** Where this is not true, a row is left alone. */
  readonly only?: Expression;
  /** Whether the new values came from the data, so that SQL must not show them. */
  readonly isLearnt?: boolean;
}

/** A few tests in turn are quicker than a look-up. */
const SWAPS_IN_A_CHAIN = 8;

/** The new columns, for a trace. Where a new value is not of its column's type, only the rows can tell the result. */
export function traceSubstitutions(substitutions: readonly Substitution[]): Named<Expression>[] {
  return substitutions.map((substitution) => {
    const { name, type } = substitution.field;
    const value = keepsType(substitution)
      ? swapped(substitution, type)
      : call('coalesce', cast(column(name), 'unknown'));
    return [name, value];
  });
}

/** The new columns. A column changes its type only if a value of another type really enters it. */
export async function substitute(
  frame: Frame,
  substitutions: readonly Substitution[],
  log: Log,
): Promise<Named<Expression>[]> {
  const results: Named<Expression>[] = [];
  for (const substitution of substitutions) {
    const { name, type } = substitution.field;
    results.push([
      name,
      keepsType(substitution) ? swapped(substitution, type) : await retyped(frame, substitution, log),
    ]);
  }
  return results;
}

function keepsType({ field: { type }, swaps }: Substitution): boolean {
  return type !== 'unknown' && swaps.every(([, to]) => newValue(to, type).type === type);
}

async function retyped(frame: Frame, substitution: Substitution, log: Log): Promise<Expression> {
  const { field, swaps } = substitution;
  const source = column(field.name);
  const types = swaps.map(([, to]) => (isMissing(to) ? 'empty' : newValue(to, field.type).type));
  const newTypes = [...new Set(types)];
  const [stays, ...enters] = await frame.summarise(
    [
      call('and', isPresent(source), call('not', matching(substitution, swaps))),
      ...newTypes.map((type) =>
        matching(
          substitution,
          swaps.filter((_, index) => types[index] === type),
        ),
      ),
    ].map((holds) => summary('max', holds)),
  );
  const entering = newTypes.filter((_, index) => enters[index]);
  const held = [...entering, ...(stays ? [field.type] : [])].filter((type) => type !== 'empty');
  const shared = held.reduce((a: ColumnType | undefined, b) => a && commonType(a, b), held[0] ?? field.type);
  if (shared === undefined && field.type !== 'string') {
    log.warn({
      message: `column "${field.name}" of table "${frame.key}" was ${typeName(field.type)} and is now text, because a value of another type was put in it`,
      hint: 'name the columns that the value is meant for',
    });
  }
  const used = swaps.filter((_, index) => entering.includes(types[index] ?? 'empty'));
  const values = [typedColumn(field), ...used.map(([, to]) => newValue(to, field.type))];
  return swapped(
    { ...substitution, swaps: used },
    decimalOrFloat(values, shared ?? 'string'),
    stays === true,
  );
}

function isMissing(value: DataValue): boolean {
  return value === null || Number.isNaN(value);
}

/** In Python, 0 and 1 equal false and true. */
function newValue(given: DataValue, type: ColumnType) {
  const value = scalarFor(given, type);
  return (
    literalFor(type === 'boolean' && (value === 0 || value === 1) ? value === 1 : given, type) ??
    literal(value)
  );
}

function matching({ field, only }: Substitution, swaps: readonly Swap[]): Expression {
  const source = column(field.name);
  const members = swaps.flatMap(([from]) => (from === null ? [] : [literal(from, field.type)]));
  const takesMissing = members.length < swaps.length;
  const matches = call(
    'coalesce',
    members.length > 0 ? isIn(source, members) : call('if', isPresent(source), false, null),
    takesMissing,
  );
  return only ? call('and', matches, only) : matches;
}

function swapped(substitution: Substitution, type: ColumnType, keepsOthers = true): Expression {
  const { field, swaps, only } = substitution;
  const others = keepsOthers
    ? strictCast(column(field.name), type)
    : literal(null, type === field.type ? field : type);
  const shownOrNot = substitution.isLearnt ? secretLiteral : literal;
  const target = (to: DataValue): Expression => {
    if (type === 'string' && to instanceof WrittenValue) return shownOrNot(to.text);
    const own = newValue(inZoneOf(field, to), field.type);
    return shownOrNot(castCell(own.value, own.type, type), type);
  };
  const [first] = swaps;
  if (swaps.length === 1 && first?.[0] === null && !only && keepsOthers)
    return call('coalesce', others, target(first[1]));
  if (swaps.length <= SWAPS_IN_A_CHAIN)
    return firstOf(
      swaps.map((swap) => [matching(substitution, [swap]), target(swap[1])]),
      others,
    );
  const listed = swaps.filter(([from]) => from !== null);
  const ofMissing = swaps.filter(([from]) => from === null);
  const found = indexIn(
    column(field.name),
    listed.map(([from]) => literal(from, field.type)),
  );
  const index =
    ofMissing.length > 0 ? call('if', isPresent(column(field.name)), found, listed.length) : found;
  return choose(
    only ? call('if', only, index, null) : index,
    [...listed, ...ofMissing].map(([, to]) => target(to)),
    others,
  );
}
