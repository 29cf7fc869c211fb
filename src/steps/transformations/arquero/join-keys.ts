// The `on` of joins and lookups.
import { configurationError, restated } from '../../../errors.js';
import { sharedType, typedColumn } from '../../../frame/expression/resolve.js';
import { column, type Expression } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import { either, isList, list, oneOrMany, optional, toList, type ValueOf } from '../../../yaml/option.js';
import { columnReference } from '../../selection.js';
import { parseKey } from './values.js';

export const onOption = optional(
  either(columnReference, list(oneOrMany(columnReference), { minItems: 1 })),
  'A column of both tables; [ours, theirs]; or [[a, b]] for several. By default the columns that they share.',
);
export type On = ValueOf<typeof onOption> | undefined;
export type KeyPair = readonly [ours: Expression, theirs: Expression];

export function parseKeys(on: On): (left: Frame, right: Frame) => KeyPair[] {
  if (on === undefined) return (left, right) => checkKeyTypes(sharedColumns(left, right), left, right);
  const sides = isList(on) ? on : [on];
  const [ours = [], theirs = ours] = sides.map((side) => toList(side));
  if (sides.length > 2 || ours.length !== theirs.length || ours.length === 0) {
    throw configurationError('"on" must pair each key of one table with a key of the other', {
      at: ['on'],
      hint: `for several keys that both tables have, write on: [[${sides.flat().join(', ')}]]`,
    });
  }
  const [ourKeys, theirKeys] = [ours.map(parseKey), theirs.map(parseKey)];
  return (left, right) => {
    rejectAmbiguity(sides, left, right);
    const pairs = ourKeys.map((key, index): KeyPair => [key(left), (theirKeys[index] ?? key)(right)]);
    return checkKeyTypes(pairs, left, right);
  };
}

function sharedColumns(left: Frame, right: Frame): KeyPair[] {
  const shared = left.names.filter((name) => right.has(name));
  if (shared.length > 0) return shared.map((name) => [column(name), column(name)]);
  throw configurationError(`tables "${left.key}" and "${right.key}" have no column in common`, {
    hint: 'name the key of each, as in on: [ward, code]',
  });
}

/** To arquero `[a, b]` is one key with two names. To pandas it is two keys. */
function rejectAmbiguity([a, b]: readonly unknown[], left: Frame, right: Frame): void {
  if (typeof a !== 'string' || typeof b !== 'string' || a === b) return;
  if (![a, b].every((name) => left.has(name) && right.has(name))) return;
  throw configurationError(`on: [${a}, ${b}] can be read in two ways, as both tables have both columns`, {
    mention: a,
    hint: `write [[${a}, ${b}]] for two keys, or [[${a}], [${b}]] to match our "${a}" with their "${b}"`,
  });
}

/** Frame would find a clash of types too, but could not name the tables. */
export function checkKeyTypes(pairs: KeyPair[], left: Frame, right: Frame): KeyPair[] {
  for (const [ours, theirs] of pairs) {
    if (ours.kind !== 'column' || theirs.kind !== 'column') continue;
    const keys = [left.field(ours.name), right.field(theirs.name)].map(typedColumn);
    try {
      sharedType(keys);
    } catch (error) {
      const lead = `cannot match table "${left.key}" with "${right.key}"`;
      throw restated(error, (problem) => ({ ...problem, message: `${lead}: ${problem.message}` }));
    }
  }
  return pairs;
}
