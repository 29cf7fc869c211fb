// Finds the value that a placeholder names.
import { configurationError, type KeyPath } from '../errors.js';
import { counted, nearest, suggest } from '../messages.js';
import { childOf, valueAt } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';
import type { YamlFile } from '../yaml/yaml-file.js';
import { keysOf, soleExpressionOf } from './placeholder.js';

const maxNesting = 32;

export interface Scope {
  readonly file: YamlFile;
  /** Where the value of `${item}` is written. */
  readonly itemAt?: KeyPath;
  /** The value of `${key}`, in a foreach over a mapping. */
  readonly itemKey?: string;
  /** Gathers where each top-level value that is looked up is written. */
  readonly references?: KeyPath[];
}

/** Where the value that `expression` names is written. Throws if there is none. */
export function findValue(scope: Scope, expression: string, nesting = 0): KeyPath {
  const fail = (reason: string, hint: string) =>
    configurationError(`"\${${expression}}" ${reason}`, { hint, mention: expression });
  const keys = keysOf(expression);
  if (keys.length === 0) {
    throw fail('is not a placeholder', 'write ${name}, ${a.b} or ${list[0]}, or \\${ for the text itself');
  }
  if (nesting > maxNesting) throw fail('refers to itself', 'give it a value that is not a placeholder');
  const isItem = keys[0] === 'item' && scope.itemAt !== undefined;
  let path = (isItem && scope.itemAt) || [];
  for (const written of keys.slice(isItem ? 1 : 0)) {
    const holder = path;
    path = follow(scope, holder, nesting + 1);
    if (path !== holder) scope.references?.push(holder);
    const parent = valueAt(scope.file.value, path);
    const isFromEnd = Array.isArray(parent) && /^-\d+$/.test(written);
    // Which item is the last depends on the whole list.
    if (isFromEnd && !isItem) scope.references?.push(path);
    const key = isFromEnd ? parent.length + Number(written) : written;
    if (childOf(parent, key) === undefined) throw fail('has no value', hintFor(written, parent, path, scope));
    path = [...path, key];
  }
  if (!isItem) scope.references?.push(path);
  return path;
}

/** Where the value at `path` is really written: there, unless it is one placeholder. */
export function follow(scope: Scope, path: KeyPath, nesting = 0): KeyPath {
  const expression = soleExpressionOf(valueAt(scope.file.value, path));
  if (expression === undefined || (expression === 'key' && scope.itemKey !== undefined)) return path;
  return follow(scope, findValue(scope, expression, nesting), nesting + 1);
}

function hintFor(key: string, parent: unknown, path: KeyPath, { itemAt }: Scope): string {
  if (Array.isArray(parent)) return `the list has ${counted(parent.length, 'item')}, counted from 0`;
  if (!isMapping(parent)) return `${path.join('.')} is a single value, with no "${key}" inside it`;
  if (path.length > 0) return suggest(key, Object.keys(parent), 'keys there');
  if (key === 'd') return 'in an expression, write \\${ so that it is not read as a placeholder';
  if (key === 'item') return '${item} needs a "foreach" in the stage';
  if (key === 'key') return '${key} works in "write.path", and in a "foreach" over a mapping';
  const names = [...Object.keys(parent), ...(itemAt ? ['item'] : [])];
  const hint = suggest(key, names, 'top-level keys');
  return nearest(key, names) ? hint : `add "${key}" at the top level of the file; ${hint}`;
}
