// Column lineage: the columns whose values a computed column may reveal.
import type { AggregateFunction, ScalarFunction, WindowFunction } from './expression/signatures.js';
import { argumentsOf, partsOf, type Typed } from './expression/tree.js';
import { HIDDEN } from './expression/type-errors.js';
import type { Field } from './expression/types.js';

type FunctionName = ScalarFunction | AggregateFunction | WindowFunction;

/** They tell whether there are values, or how many, but not which. */
const NON_REVEALING: readonly FunctionName[] = [
  'is_missing',
  'count_present',
  'count_distinct',
  'rolling_count',
];

/** A column's name, those that it had, and those of the columns that it was made from. */
export function ancestryOf({ name, formerNames = [], madeFrom = [] }: Field): string[] {
  return [name, ...formerNames, ...madeFrom].filter((one) => !one.startsWith(HIDDEN));
}

/** Gives the `madeFrom` of values, or of a summary of them, that are computed from these fields. */
export function lineageOver(fields: readonly Field[]) {
  let byName: Map<string, Field> | undefined;
  const revealingArguments = (part: Typed) =>
    part.kind === 'call' && NON_REVEALING.includes(part.name) ? [] : argumentsOf(part);
  return (values: readonly Typed[], summary?: FunctionName): Pick<Field, 'madeFrom'> => {
    if (summary && NON_REVEALING.includes(summary)) return {};
    const names = new Set<string>();
    for (const part of values.flatMap((value) => [...partsOf(value, revealingArguments)])) {
      if (part.kind !== 'column') continue;
      // Only the column of a summary does not carry its field. A wide table is not indexed for the others.
      if (part.field?.name !== part.name) byName ??= new Map(fields.map((field) => [field.name, field]));
      const field = part.field?.name === part.name ? part.field : byName?.get(part.name);
      for (const name of field ? ancestryOf(field) : []) names.add(name);
    }
    return names.size === 0 ? {} : { madeFrom: [...names] };
  };
}
