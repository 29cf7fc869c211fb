// Reads an entry of dvc.yaml as DVC does, into the stages that DVC makes of it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Params } from '../config/params.js';
import { keysOf, scalarText, soleExpressionOf, splitPlaceholders } from '../config/placeholder.js';
import type { KeyPath } from '../errors.js';
import { holdsText, type Mapping, orderedMapping, valueAt } from '../yaml/mapping.js';
import { isMapping, toList } from '../yaml/option.js';
import { parseYaml, readYamlFile, type YamlFile } from '../yaml/yaml-file.js';
import { yamlText } from './yaml-text.js';

export interface ResolvedStage {
  /** `name`, or `name@item`. */
  readonly label: string;
  readonly fields: Mapping;
}

interface Place {
  readonly file: YamlFile;
  readonly at: KeyPath;
  /** DVC fills the placeholders in dvc.yaml, but not those in the values that they name. */
  readonly isTemplate: boolean;
}

type Combination = readonly (readonly [axis: string, value: Place])[];

interface Variables {
  readonly roots: readonly Place[];
  readonly item?: Place;
  /** In a `matrix` entry, the members of `item`. */
  readonly combination?: Combination;
  readonly key?: string;
}

const resolved = new WeakMap<YamlFile, Map<string, ResolvedStage[]>>();

/** A placeholder that DVC could not fill is marked, so that it equals no path. */
export function resolveEntry(params: Params, dvc: YamlFile, name: string): ResolvedStage[] {
  const byName = resolved.get(dvc) ?? new Map<string, ResolvedStage[]>();
  const stages = byName.get(name) ?? resolveAnew(params, dvc, name);
  resolved.set(dvc, byName.set(name, stages));
  return stages;
}

function resolveAnew(params: Params, dvc: YamlFile, name: string): ResolvedStage[] {
  const entry = { file: dvc, at: ['stages', name], isTemplate: true };
  const written = valueIn(entry);
  const isLiteral =
    isMapping(written) && !('foreach' in written || 'matrix' in written || holdsText(written, '${'));
  if (isLiteral) return [{ label: name, fields: written }];
  const roots = rootsOf(params, dvc, name);
  const stage = (label: string, place: Place, variables: Variables): ResolvedStage => {
    const fields = fill(place, variables);
    return { label, fields: isMapping(fields) ? fields : {} };
  };
  if (valueIn(child(entry, 'matrix')) !== undefined) {
    return combinationsOf(child(entry, 'matrix'), roots).map((combination) => {
      const key = keyOf(combination, roots);
      return stage(`${name}@${key}`, entry, { roots, combination, key });
    });
  }
  if (valueIn(child(entry, 'foreach')) === undefined) return [stage(name, entry, { roots })];
  const items = follow(child(entry, 'foreach'), { roots });
  const values = valueIn(items);
  if (!Array.isArray(values) && !isMapping(values)) return [];
  const isPlain = Object.values(values).every((value) => typeof value !== 'object');
  const keys = Object.keys(values).filter((key) => items.isTemplate || isVisible(child(items, key)));
  return keys.map((key) => {
    const item = child(items, key);
    const itemName = Array.isArray(values) && isPlain ? textAt(item, { roots }) : key;
    return stage(`${name}@${itemName}`, child(entry, 'do'), {
      roots,
      item,
      key: isMapping(values) ? key : undefined,
    });
  });
}

/** Likewise for an entry that is not yet in dvc.yaml. */
export function resolveNewEntry(params: Params, name: string, entry: Mapping): ResolvedStage[] {
  return resolveEntry(params, parseYaml(yamlText({ stages: { [name]: entry } }), 'dvc.yaml'), name);
}

/** The paths in a list such as `outs`, each item of which is a path or `{path: flags}`. */
export function pathsIn(list: unknown): string[] {
  return toList(list ?? []).flatMap((item) => (isMapping(item) ? Object.keys(item) : String(item)));
}

/** Every choice of one value from each list. The last list changes fastest. */
function combinationsOf(written: Place, roots: readonly Place[]): Combination[] {
  const matrix = follow(written, { roots });
  return Object.keys(valueIn(matrix) ?? {}).reduce<Combination[]>(
    (combinations, axis) => {
      const list = follow(child(matrix, axis), { roots });
      const values = toList(valueIn(list)).map((_, index) => child(list, index));
      return combinations.flatMap((earlier) =>
        values.map((value): Combination => [...earlier, [axis, value]]),
      );
    },
    [[]],
  );
}

/** A value that is a list or a mapping goes by its axis and its index. */
function keyOf(combination: Combination, roots: readonly Place[]): string {
  return combination
    .map(([axis, value]) =>
      typeof valueIn(follow(value, { roots })) === 'object'
        ? `${axis}${value.at.at(-1)}`
        : textAt(value, { roots }),
    )
    .join('-');
}

function rootsOf({ folder, fileName, yaml }: Params, dvc: YamlFile, entry: string): Place[] {
  const fromFile = (name: string): Place[] => {
    const path = join(folder, name);
    if (!/\.(ya?ml|json)$/.test(name) || !existsSync(path)) return [];
    return [{ file: name === fileName ? yaml : readYamlFile(path, name), at: [], isTemplate: false }];
  };
  const listedAt = (...at: KeyPath): Place[] =>
    toList(valueAt(dvc.value, at)).flatMap((source, index) =>
      typeof source === 'string'
        ? fromFile(source.replace(/:.*/, ''))
        : [{ file: dvc, at: [...at, index], isTemplate: false }],
    );
  return [...fromFile('params.yaml'), ...listedAt('vars'), ...listedAt('stages', entry, 'vars')];
}

function fill(written: Place, variables: Variables): unknown {
  const place = follow(written, variables);
  const value = valueIn(place);
  if (!holdsText(value, '${')) return value;
  if (Array.isArray(value)) return value.map((_, index) => fill(child(place, index), variables));
  if (!isMapping(value)) return typeof value === 'string' ? textAt(place, variables) : value;
  const nameOf = (key: string) => (place.isTemplate ? fillText(key, variables) : key);
  return orderedMapping(Object.keys(value).map((key) => [nameOf(key), fill(child(place, key), variables)]));
}

function textAt({ file, at, isTemplate }: Place, variables: Variables): string {
  return isTemplate ? fillText(scalarText(file, at), variables) : scalarText(file, at);
}

function fillText(text: string, variables: Variables): string {
  const pieces = splitPlaceholders(text).map(({ text, expression }) => {
    if (expression === undefined) return text;
    if (expression === 'key' && variables.key !== undefined) return variables.key;
    const place = find(expression, variables);
    return place ? textAt(place, { roots: variables.roots }) : `\0${text}`;
  });
  return pieces.join('');
}

function follow(place: Place, variables: Variables): Place {
  const expression = place.isTemplate ? soleExpressionOf(valueIn(place)) : undefined;
  if (expression === undefined || (expression === 'key' && variables.key !== undefined)) return place;
  const found = find(expression, variables);
  return found ? follow(found, { roots: variables.roots }) : place;
}

function find(expression: string, variables: Variables): Place | undefined {
  const { roots } = variables;
  const [starts, rest] = startsOf(keysOf(expression), variables);
  return starts
    .map((start) => rest.reduce((place, key) => child(follow(place, { roots }), key), start))
    .find((place) => valueIn(place) !== undefined && isVisible(place));
}

/** Where the first keys of a placeholder may lead, and the keys that remain. */
function startsOf(
  [first, ...rest]: readonly string[],
  { roots, item, combination }: Variables,
): [Place[], string[]] {
  if (first === undefined) return [[], []];
  if (first === 'item' && combination)
    return [combination.flatMap(([axis, value]) => (axis === rest[0] ? [value] : [])), rest.slice(1)];
  return [first === 'item' && item ? [item] : roots.map((root) => child(root, first)), rest];
}

/** DVC drops the keys that are not text when it loads values. */
function isVisible({ file, at }: Place): boolean {
  return !file.hasNonTextKey(at);
}

function child(place: Place, key: string | number): Place {
  const list = /^-\d+$/.test(String(key)) && valueIn(place);
  return { ...place, at: [...place.at, Array.isArray(list) ? list.length + Number(key) : key] };
}

function valueIn({ file, at }: Place): unknown {
  return valueAt(file.value, at);
}
