import { castTo, sharedType, typedColumn } from './expression/resolve.js';
import type { Expression, Typed } from './expression/tree.js';
import { HIDDEN } from './expression/type-errors.js';
import { commonType, digitsOf, type FullType, isDecimal } from './expression/types.js';
import { type Lowering, type Named, project } from './lowering.js';
import type { JoinType, Relation } from './relation.js';

export interface Matching {
  readonly type: JoinType;
  readonly on: readonly (readonly [ours: Expression, theirs: Expression])[];
  /** Whether a missing key matches another. By default it matches nothing. */
  readonly missingMatches?: boolean;
}

/** Our columns and then `added`, with each pair of keys cast to one type. */
export function join(
  ours: Lowering,
  theirs: Lowering,
  { type, on, missingMatches = false }: Matching,
  added: readonly Named<Expression>[],
): Relation {
  const ownFields = ours.relation.fields;
  const keys = on.map(([ourKey, theirKey], index) => {
    const pair = [ours.resolve(ourKey), theirs.resolve(theirKey)] as const;
    const field = { name: `${HIDDEN}key ${index}`, ...keyType(pair) };
    return { field, left: castTo(pair[0], field, true), right: castTo(pair[1], field, true) };
  });
  const values = added.map(([name, value]): Named<Typed> => [name, theirs.resolve(value)]);
  const left = ours.relation;
  const right = project(theirs.relation, [
    ...values,
    ...keys.map((key): Named<Typed> => [key.field.name, key.right]),
  ]);
  const joined: Relation = {
    kind: 'join',
    left,
    right,
    type,
    on: keys.map((key) => [key.left, typedColumn(key.field)]),
    missingMatches,
    fields: type === 'semi' || type === 'anti' ? left.fields : [...left.fields, ...right.fields],
  };
  return project(joined, [...ownFields, ...right.fields.slice(0, values.length)]);
}

/** Where no decimal has room for the digits of both keys, they meet as text, which is the same for equal numbers. */
function keyType(pair: readonly [Typed, Typed]): FullType {
  const type = commonType(pair[0].type, pair[1].type);
  const isTooSmall =
    type &&
    isDecimal(type) &&
    pair.some((key) => key.type !== 'empty' && digitsOf(key.type).whole > digitsOf(type).whole);
  return isTooSmall ? { type: 'string' } : sharedType(pair);
}
