// Pairs the rows of two tables, by keys or by an expression over both.
import { configurationError } from '../../../errors.js';
import { truthy } from '../../../frame/expression/syntax/operators.js';
import { parseEqualities, parseExpression, type Row } from '../../../frame/expression/syntax/parse.js';
import { column, columnsOf, type Expression } from '../../../frame/expression/tree.js';
import { withSummaries } from '../../../frame/expression/with-summaries.js';
import { type Frame, position, scratchName } from '../../../frame/frame.js';
import type { JoinType } from '../../../frame/relation.js';
import { checkKeyTypes, type KeyPair, type On, parseKeys } from './join-keys.js';
import { isFunctionText } from './values.js';

const LEFT_ROW = scratchName('left row');
const RIGHT_ROW = scratchName('right row');

export interface Pairing {
  /** The left table's columns, then the right table's under the names that `theirs` gives. */
  readonly frame: Frame;
  readonly theirs: Row;
  /** The keys that have one name in both tables. */
  readonly sharedKeys: readonly string[];
}

type Pair = (left: Frame, right: Frame, type: JoinType) => Pairing;

export function parsePairing(on: On): Pair {
  if (!isFunctionText(on)) return pairByKeys(parseKeys(on));
  rejectSummaries(parseExpression(on, [column, column]));
  return (left, right, type) => {
    const { renamed, theirs } = disambiguate(left, right);
    const ours: Row = (name) => column(left.field(name).name);
    const predicate = truthy(parseExpression(on, [ours, theirs]));
    // Without keys from the expression, every pair of rows would have to be tried.
    const keys = parseEqualities(on, [ours, theirs]).flatMap(([a, b]) =>
      [[a, b] as const, [b, a] as const].filter(([x, y]) => readsOnly(x, left) && readsOnly(y, renamed)),
    );
    const [first, second] = [left.derive([[LEFT_ROW, position]]), renamed.derive([[RIGHT_ROW, position]])];
    const matches = first
      .join(second, { type: 'inner', on: checkKeyTypes(keys, left, renamed) })
      .filter(predicate);
    const by = (name: string): KeyPair[] => [[column(name), column(name)]];
    if (type === 'semi' || type === 'anti')
      return {
        frame: first.join(matches, { type, on: by(LEFT_ROW) }).drop([LEFT_ROW]),
        theirs,
        sharedKeys: [],
      };
    const frame = first
      .join(matches, { type: type === 'left' || type === 'full' ? 'left' : 'inner', on: by(LEFT_ROW) }, [
        RIGHT_ROW,
      ])
      .join(second, { type, on: by(RIGHT_ROW) }, renamed.names);
    return { frame, theirs, sharedKeys: [] };
  };
}

/** An aggregate in a join would run over the pairs of rows, not over either table. */
export function rejectSummaries(expression: Expression): Expression {
  return withSummaries(expression, () => {
    throw configurationError('a join cannot have an aggregate or a window function', {
      hint: 'compute it in a derive step before or after the join',
    });
  });
}

export function pairByKeys(keysOf: (left: Frame, right: Frame) => readonly KeyPair[]): Pair {
  return (left, right, type) => {
    const on = keysOf(left, right);
    const { newNames, theirs } = disambiguate(left, right);
    const added = [...newNames].map(([name, newName]) => [newName, column(name)] as const);
    const sharedKeys = on.flatMap(([a, b]) =>
      a.kind === 'column' && b.kind === 'column' && a.name === b.name ? [a.name] : [],
    );
    return { frame: left.join(right, { type, on }, added), theirs, sharedKeys };
  };
}

/** Renames the right table's columns that clash with the left's, to names that still make sense in a message. */
function disambiguate(left: Frame, right: Frame) {
  const taken = new Set([...left.names, ...right.names]);
  const newNames = new Map(
    right.names.map((name) => {
      let free = name;
      while (left.has(name) && taken.has(free)) free = `${right.key}.${free}`;
      taken.add(free);
      return [name, free];
    }),
  );
  const theirs: Row = (name) => column(newNames.get(right.field(name).name) ?? name);
  return { newNames, renamed: right.rename(newNames), theirs };
}

function readsOnly(expression: Expression, frame: Frame): boolean {
  const names = columnsOf([expression]);
  return names.length > 0 && names.every((name) => frame.has(name));
}
