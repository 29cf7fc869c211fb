// Finds the value that a placeholder names.
import { configurationError, type KeyPath, problemsOf } from '../errors.js';
import { counted, nearest, suggest } from '../messages.js';
import { valueAt } from '../yaml/mapping.js';
import { isMapping, toList } from '../yaml/option.js';
import type { YamlFile } from '../yaml/yaml-file.js';
import { keysOf, soleExpressionOf } from './placeholder.js';

const maxNesting = 32;

/** Where a value is written. */
export interface Source {
  readonly file: YamlFile;
  readonly at: KeyPath;
  /** Set where a `${…}` in the value is plain text. */
  readonly isLiteral?: boolean;
}

export interface Scope {
  /** The file whose placeholders are filled. */
  readonly file: YamlFile;
  /** The value of `${item}`. */
  readonly item?: Source;
  /** In a matrix, the members of `${item}`. */
  readonly axes?: ReadonlyMap<string, Source>;
  /** The value of `${key}`, in a matrix or a foreach over a mapping. */
  readonly itemKey?: string;
  /** Gathers where each top-level value that is looked up is written. */
  readonly references?: KeyPath[];
  /** Set for an entry of dvc.yaml, which is read by DVC's rules. */
  readonly dvc?: {
    /** params.yaml and the `vars`. Placeholders name their values, and not those of `file`. */
    readonly variables: readonly Source[];
  };
}

export function valueIn({ file, at }: Source): unknown {
  return valueAt(file.value, at);
}

export function inside(source: Source, key: string | number): Source {
  return { ...source, at: [...source.at, key] };
}

/** DVC drops the keys that are not text when it loads values. */
export function isVisibleToDvc({ file, at }: Source): boolean {
  return !file.hasNonTextKey(at);
}

/** The value that `expression` names. Throws if there is none. `nesting` counts the placeholders that led here. */
export function findValue(scope: Scope, expression: string, nesting = 0): Source {
  const fail = (reason: string, hint?: string) =>
    configurationError(`"\${${expression}}" ${reason}`, { hint, mention: expression });
  const keys = keysOf(expression);
  if (keys.length === 0) {
    throw fail('is not a placeholder', 'write ${name}, ${a.b} or ${list[0]}, or \\${ for the text itself');
  }
  if (nesting > maxNesting) throw fail('refers to itself', 'give it a value that is not a placeholder');
  const { item, axes, dvc } = scope;
  const isItem = keys[0] === 'item' && (item ?? axes) !== undefined && seesItem(scope, nesting);
  const itemStart = axes ? axes.get(keys[1] ?? '') : item;
  if (isItem && axes && !itemStart) {
    const members = [...axes.keys()].map((axis) => `item.${axis}`);
    throw fail('names no list of the matrix', suggest(keys.slice(0, 2).join('.'), members, 'names'));
  }
  // DVC merges its variables, so a key may be in any of them.
  let found = isItem ? toList(itemStart) : (dvc?.variables ?? [{ file: scope.file, at: [] }]);
  for (const written of keys.slice(isItem ? (axes ? 2 : 1) : 0)) {
    const parents = found.map((holder) => {
      const parent = follow(scope, holder, nesting + 1);
      if (parent !== holder) scope.references?.push(holder.at);
      return parent;
    });
    found = parents
      .map((parent) => {
        const list = valueIn(parent);
        if (!Array.isArray(list) || !/^-\d+$/.test(written)) return inside(parent, written);
        // Which item is the last depends on the whole list.
        if (!isItem) scope.references?.push(parent.at);
        return inside(parent, list.length + Number(written));
      })
      .filter((child) => valueIn(child) !== undefined && (!dvc || isVisibleToDvc(child)));
    if (parents[0] && found.length === 0) throw fail('has no value', hintFor(written, parents[0], scope));
  }
  const [first] = found;
  if (!first) throw fail('has no value');
  if (!isItem) scope.references?.push(first.at);
  return first;
}

/** Where a value is really written: at `source`, unless that is one placeholder. Throws if that names nothing. */
export function follow(scope: Scope, source: Source, nesting = 0): Source {
  const expression = source.isLiteral ? undefined : soleExpressionOf(valueIn(source));
  if (expression === undefined || isItemKey(scope, expression, nesting)) return source;
  return follow(scope, findValue(scope, expression, nesting), nesting + 1);
}

/** Likewise, but stays at `source` if it names nothing. */
export function tryToFollow(scope: Scope, source: Source): Source {
  try {
    return follow(scope, source);
  } catch (error) {
    problemsOf(error);
    return source;
  }
}

export function isItemKey(scope: Scope, expression: string, nesting: number): boolean {
  return expression === 'key' && scope.itemKey !== undefined && seesItem(scope, nesting);
}

/** DVC fills the placeholders of the items before there is an `item` or a `key`. */
function seesItem({ dvc }: Scope, nesting: number): boolean {
  return !dvc || nesting === 0;
}

function hintFor(key: string, source: Source, { item }: Scope): string {
  const [parent, path] = [valueIn(source), source.at];
  if (Array.isArray(parent)) return `the list has ${counted(parent.length, 'item')}, counted from 0`;
  if (!isMapping(parent)) return `${path.join('.')} is a single value, with no "${key}" inside it`;
  if (path.length > 0) return suggest(key, Object.keys(parent), 'keys there');
  if (key === 'd') return 'in an expression, write \\${ so that it is not read as a placeholder';
  if (key === 'item') return '${item} needs a "foreach" or a "matrix" in the stage';
  if (key === 'key')
    return '${key} works in the "path" and "sheet_name" of "write", in a "matrix", and in a "foreach" over a mapping';
  const names = [...Object.keys(parent), ...(item ? ['item'] : [])];
  const hint = suggest(key, names, 'top-level keys');
  return nearest(key, names) ? hint : `add "${key}" at the top level of the file; ${hint}`;
}
