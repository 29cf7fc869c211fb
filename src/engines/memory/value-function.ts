import { resolverFor } from '../../frame/expression/resolve.js';
import { column, type Expression, type Typed } from '../../frame/expression/tree.js';
import type { Cell, ColumnType } from '../../frame/expression/types.js';
import { castScalar } from './casts.js';
import { comparisonScalars } from './comparison-scalars.js';
import { numberScalars } from './number-scalars.js';
import type { ScalarFactory } from './scalar.js';
import { textScalars } from './text-scalars.js';
import { timeScalars } from './time-scalars.js';

type Evaluate = (input: Cell) => Cell;

/** Turns a rule about a column into a plain, synchronous function of one value, with the memory engine's scalars. */
export function valueFunction(type: ColumnType, rule: (value: Expression) => Expression): Evaluate {
  const scalars: Readonly<Record<string, ScalarFactory>> = {
    ...numberScalars,
    ...comparisonScalars,
    ...textScalars,
    ...timeScalars,
  };
  const built = new Map<Typed, Evaluate>();

  function build(part: Typed): Evaluate {
    if (part.kind === 'column') return (input) => input;
    if (part.kind === 'literal') return () => part.value;
    const evaluate = built.get(part) ?? rememberingLast(apply(part, part.args.map(build)));
    built.set(part, evaluate);
    return evaluate;
  }

  function apply(part: Extract<Typed, { args: unknown }>, args: readonly Evaluate[]): Evaluate {
    if (part.kind === 'call') {
      if (part.name === 'and' || part.name === 'or') return logic(part.name === 'or', args);
      if (part.name === 'if') return (input) => args[args[0]?.(input) === true ? 1 : 2]?.(input) ?? null;
      if (part.name === 'is_missing') return (input) => args[0]?.(input) === null;
    }
    const scalar =
      part.kind === 'cast'
        ? castScalar(part.args[0], part.type, part.strict)
        : scalars[part.name]?.(part.args);
    if (!scalar) throw new Error('the rule uses a function that only an engine has');
    return (input) => {
      const cells = args.map((argument) => argument(input));
      return cells.includes(null) ? null : Reflect.apply(scalar, undefined, cells);
    };
  }

  const resolve = resolverFor({
    field: (name) => ({ name, type }),
    summarise() {
      throw new Error('a rule about one value has no summary');
    },
  });
  return build(resolve(rule(column('value'))));
}

function logic(deciding: boolean, args: readonly Evaluate[]): Evaluate {
  return (input) => {
    let result: boolean | null = !deciding;
    for (const argument of args) {
      const value = argument(input);
      if (value === deciding) return deciding;
      if (value === null) result = null;
    }
    return result;
  };
}

function rememberingLast(evaluate: Evaluate): Evaluate {
  let lastInput: Cell | undefined;
  let result: Cell = null;
  return (input) => {
    if (input !== lastInput) {
      result = evaluate(input);
      lastInput = input;
    }
    return result;
  };
}
