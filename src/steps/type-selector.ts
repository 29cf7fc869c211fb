// The selector {type: number}.
import { AsyncLocalStorage } from 'node:async_hooks';
import { configurationError } from '../errors.js';
import { type Field, isDecimal, isNumeric, isTemporal } from '../frame/expression/types.js';
import { warn } from '../frame/expression/warnings.js';
import type { Frame } from '../frame/frame.js';
import { suggest } from '../messages.js';
import { ownValue } from '../yaml/mapping.js';

/** As in pandas, a column with no values is one of floats, a date is a datetime, and a categorical is nothing else. */
const TYPES: Readonly<Record<string, (field: Field) => boolean>> = {
  number: ({ type }) => isNumeric(type) || type === 'empty',
  integer: ({ type }) => type === 'integer',
  float: ({ type }) => type === 'float' || type === 'empty',
  decimal: ({ type }) => isDecimal(type),
  string: ({ type }) => type === 'string',
  boolean: ({ type }) => type === 'boolean',
  date: ({ type }) => type === 'date',
  datetime: ({ type }) => isTemporal(type),
  category: () => false,
  list: ({ type }) => type === 'list',
  struct: ({ type }) => type === 'struct',
};

export function isTypeName(name: string): boolean {
  return Object.hasOwn(TYPES, name);
}

class TypesNotKnown extends Error {}

/** For a trace. Undefined where a selector needs types that only the rows can tell. */
export function ifTypesAreKnown<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof TypesNotKnown) return undefined;
    throw error;
  }
}

const listeners = new AsyncLocalStorage<() => void>();

/** Tells whether `action` selects by type. Every column must then be loaded, since one that is skipped has no type. */
export function selectsByType(action: () => void): boolean {
  let selects = false;
  listeners.run(() => {
    selects = true;
  }, action);
  return selects;
}

export function pickerOfTypes(types: readonly string[]): (frame: Frame) => string[] {
  const tests = types.map((type) => {
    const test = ownValue(TYPES, type);
    if (test) return test;
    throw configurationError(`columns cannot be selected by the type "${type}"`, {
      mention: type,
      hint: suggest(type, Object.keys(TYPES), 'types'),
    });
  });
  // Until a file's rows are read, only its annotations tell of a categorical.
  const isWanted = (field: Field): boolean =>
    field.categories || field.annotations?.indexType
      ? types.includes('category')
      : tests.some((test) => test(field));
  return ({ fields }) => {
    listeners.getStore()?.();
    if (fields.some(({ type }) => type === 'unknown'))
      throw new TypesNotKnown('the types of the columns are not known yet');
    for (const field of fields) {
      const { name, unparsed } = field;
      if (!unparsed || isWanted(field)) continue;
      if (!isWanted({ name, type: unparsed.looksLike === 'number' ? 'float' : 'date' })) continue;
      warn({
        message: `column "${name}" looks like ${unparsed.looksLike}s, but was read as text, so "type: ${types.join(', ')}" does not select it`,
        hint: unparsed.hint,
      });
    }
    return fields.filter(isWanted).map(({ name }) => name);
  };
}
