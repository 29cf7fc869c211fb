// Reads an entry of dvc.yaml as DVC does, into the stages that DVC makes of it.
import { Interpolation } from '../config/interpolation.js';
import { combinationsOf, nameOf } from '../config/matrix.js';
import type { Params } from '../config/params.js';
import { inside, isVisibleToDvc, type Scope, type Source, tryToFollow, valueIn } from '../config/scope.js';
import type { KeyPath } from '../errors.js';
import { holdsText, type Mapping, valueAt, without } from '../yaml/mapping.js';
import { isMapping, toList } from '../yaml/option.js';
import { parseYaml, type YamlFile } from '../yaml/yaml-file.js';
import { isPythonSource, readVarsFile } from './vars-file.js';
import { yamlText } from './yaml-text.js';

export interface ResolvedStage {
  /** `name`, or `name@item`. */
  readonly label: string;
  readonly fields: Mapping;
}

const resolved = new WeakMap<YamlFile, Map<string, ResolvedStage[]>>();

export function resolveEntry(params: Params, dvc: YamlFile, name: string): ResolvedStage[] {
  const byName = resolved.get(dvc) ?? new Map<string, ResolvedStage[]>();
  const stages = byName.get(name) ?? resolveAnew(params, dvc, name);
  resolved.set(dvc, byName.set(name, stages));
  return stages;
}

function resolveAnew(params: Params, file: YamlFile, name: string): ResolvedStage[] {
  const entry = { file, at: ['stages', name] };
  const written = valueIn(entry);
  if (!isMapping(written)) return [{ label: name, fields: {} }];
  if (!('foreach' in written || 'matrix' in written || holdsText(written, '${')))
    return [{ label: name, fields: written }];
  const variables = variablesOf(params, file, name);
  const scope = { file, dvc: { variables } };
  const stage = (label: string, { at }: Source, own: Partial<Scope>): ResolvedStage => {
    const fields = new Interpolation({ ...scope, ...own }).fill(at);
    return { label, fields: isMapping(fields) ? without(fields, ['matrix']) : {} };
  };
  if ('matrix' in written) {
    return combinationsOf(inside(entry, 'matrix'), scope).map((combination) => {
      const itemKey = nameOf(combination, scope);
      return stage(`${name}@${itemKey}`, entry, { itemKey, axes: new Map(combination) });
    });
  }
  if (!('foreach' in written)) return [stage(name, entry, {})];
  const items = tryToFollow(scope, inside(entry, 'foreach'));
  const values = valueIn(items);
  if (!Array.isArray(values) && !isMapping(values)) return [];
  const isNamedByValue = Array.isArray(values) && values.every((value) => typeof value !== 'object');
  const keys = Object.keys(values).filter((key) => !items.isLiteral || isVisibleToDvc(inside(items, key)));
  return keys.map((key) => {
    const item = inside(items, key);
    const itemName = isNamedByValue ? new Interpolation(scope).fillText(item) : key;
    const itemKey = isMapping(values) ? key : undefined;
    return stage(`${name}@${itemName}`, inside(entry, 'do'), { item, itemKey });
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

/** DVC fills the placeholders in dvc.yaml, but not those in the values that they name. */
function variablesOf(params: Params, dvc: YamlFile, entry: string): Source[] {
  const fromFile = (source: string, wdir?: string): Source[] =>
    toList(readVarsFile(params, source, wdir)).map((file) => ({ file, at: [], isLiteral: true }));
  const listedAt = (at: KeyPath, wdir?: string): Source[] =>
    toList(valueAt(dvc.value, at)).flatMap((source, index) =>
      typeof source === 'string'
        ? fromFile(source, wdir)
        : [{ file: dvc, at: [...at, index], isLiteral: true }],
    );
  const fields = fieldsPathOf(dvc, entry);
  const wdir = String(valueAt(dvc.value, [...fields, 'wdir']) ?? '.');
  return [...fromFile('params.yaml'), ...listedAt(['vars']), ...listedAt([...fields, 'vars'], wdir)];
}

/** The Python file among the `vars` that may hold a value which the entry lacks here. */
export function unreadVarsOf(params: Params, dvc: YamlFile, entry: string): string | undefined {
  const lists = [['vars'], [...fieldsPathOf(dvc, entry), 'vars']];
  const source = lists.flatMap((at) => toList(valueAt(dvc.value, at))).find(isPythonSource);
  if (source === undefined) return undefined;
  const stages = resolveEntry(params, dvc, entry);
  return stages.length === 0 || stages.some(({ fields }) => holdsText(fields, '\0')) ? source : undefined;
}

function fieldsPathOf(dvc: YamlFile, entry: string): KeyPath {
  const at = ['stages', entry];
  return valueAt(dvc.value, [...at, 'do']) === undefined ? at : [...at, 'do'];
}
