import { type Expression, partsOf } from '../../frame/expression/tree.js';
import { expressionAt } from '../../steps/validations/declare-check.js';
import type { Bound } from '../../steps/validations/operands.js';
import type { ColumnDemand } from './constraints.js';

/** Demands that might help to make an expression true: to be at, above or below what a column is compared with. */
export function guessesFor(source: string): ColumnDemand[] {
  const argsOf = (part: Expression) => ('args' in part ? part.args : []);
  return [...partsOf(expressionAt(source, 'expr'), argsOf)].flatMap((part) =>
    argsOf(part).flatMap((own) =>
      own.kind === 'column'
        ? argsOf(part).flatMap((other) => (other === own ? [] : guessesFrom(own.name, other)))
        : [],
    ),
  );
}

function guessesFrom(name: string, other: Expression): ColumnDemand[] {
  if (other.kind === 'column')
    return [[name, { kind: 'copy', column: other.name }], ...eitherSide(name, { column: other.name })];
  if (other.kind !== 'literal' || other.value === null || other.value === '') return [];
  const text = String(other.value);
  return [
    [name, { kind: 'among', values: [text] }],
    ...eitherSide(name, typeof other.value === 'number' ? other.value : text),
  ];
}

function eitherSide(name: string, bound: Bound): ColumnDemand[] {
  return ([1, -1] as const).map((side) => [name, { kind: 'limit', side, bound, isOpen: true }]);
}
