// Reads an entry of dvc.yaml as DVC does, into the stages that DVC makes of it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Params } from '../config/params.js';
import { keysOf, scalarText, soleExpressionOf, splitPlaceholders } from '../config/placeholder.js';
import type { KeyPath } from '../errors.js';
import { childOf, type Mapping, orderedMapping, valueAt } from '../source/mapping.js';
import { isMapping, toList } from '../source/option.js';
import { parseYaml, readYamlFile, type YamlFile } from '../source/yaml-file.js';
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

interface Variables {
  readonly roots: readonly Place[];
  readonly item?: Place;
  readonly key?: string;
}

/** A placeholder that DVC could not fill is marked, so that it equals no path. */
export function resolveEntry(params: Params, dvc: YamlFile, name: string): ResolvedStage[] {
  const entry = { file: dvc, at: ['stages', name], isTemplate: true };
  const roots = rootsOf(params, dvc);
  const stage = (label: string, place: Place, variables: Variables): ResolvedStage => {
    const fields = fill(place, variables);
    return { label, fields: isMapping(fields) ? fields : {} };
  };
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
  return toList(list ?? []).flatMap((item) => (isMapping(item) ? Object.keys(item) : [String(item)]));
}

function rootsOf({ folder, fileName, yaml }: Params, dvc: YamlFile): Place[] {
  const fromFile = (name: string): Place[] => {
    const path = join(folder, name);
    if (!/\.(ya?ml|json)$/.test(name) || !existsSync(path)) return [];
    return [{ file: name === fileName ? yaml : readYamlFile(path, name), at: [], isTemplate: false }];
  };
  const listed = toList(childOf(dvc.value, 'vars')).flatMap((source, index) =>
    typeof source === 'string'
      ? fromFile(source.replace(/:.*/, ''))
      : [{ file: dvc, at: ['vars', index], isTemplate: false }],
  );
  return [...fromFile('params.yaml'), ...listed];
}

function fill(written: Place, variables: Variables): unknown {
  const place = follow(written, variables);
  const value = valueIn(place);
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

function find(expression: string, { roots, item }: Variables): Place | undefined {
  const [first, ...rest] = keysOf(expression);
  if (first === undefined) return undefined;
  const starts = first === 'item' && item ? [item] : roots.map((root) => child(root, first));
  return starts
    .map((start) => rest.reduce((place, key) => child(follow(place, { roots }), key), start))
    .find((place) => valueIn(place) !== undefined && isVisible(place));
}

/** DVC drops the keys that are not text when it loads values. */
function isVisible({ file, at }: Place): boolean {
  return !file.hasNonTextKey(at);
}

function child(place: Place, key: string | number): Place {
  return { ...place, at: [...place.at, key] };
}

function valueIn({ file, at }: Place): unknown {
  return valueAt(file.value, at);
}
