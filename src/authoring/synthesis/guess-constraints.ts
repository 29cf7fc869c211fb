import { type Expression, partsOf } from '../../frame/expression/tree.js';
import { expressionAt } from '../../steps/validations/declare-check.js';
import type { ColumnConstraint, Limit } from './constraints.js';

/** Constraints that might help to make an expression true: to be at, above or below what a column is compared with. */
export function guessConstraints(source: string): ColumnConstraint[] {
  const argsOf = (part: Expression) => ('args' in part ? part.args : []);
  return [...partsOf(expressionAt(source, 'expr'), argsOf)].flatMap((part) =>
    argsOf(part).flatMap((own) =>
      own.kind === 'column'
        ? argsOf(part).flatMap((other) => (other === own ? [] : guessesFrom(own.name, other)))
        : [],
    ),
  );
}

function guessesFrom(name: string, other: Expression): ColumnConstraint[] {
  if (other.kind === 'column')
    return [[name, { kind: 'copy', column: other.name }], ...eitherSide(name, { column: other.name })];
  if (other.kind !== 'literal' || other.value === null || other.value === '') return [];
  const text = String(other.value);
  return [
    [name, { kind: 'one_of', values: [text] }],
    ...eitherSide(name, typeof other.value === 'number' ? other.value : text),
  ];
}

function eitherSide(name: string, bound: Limit['bound']): ColumnConstraint[] {
  return ([1, -1] as const).map((side) => [name, { kind: 'limit', side, bound, isOpen: true }]);
}
