// Puts entries into dvc.yaml, beside what the user wrote there by hand.
import { isDeepStrictEqual } from 'node:util';
import type { Params } from '../config/params.js';
import { configurationError, StagerunError } from '../errors.js';
import { type Mapping, orderedMapping, valueAt } from '../yaml/mapping.js';
import { isMapping, toList } from '../yaml/option.js';
import {
  type DvcFile,
  entriesFor,
  fieldsOf,
  flagsOf,
  outputLists,
  parseDvcFile,
  tidyPath,
} from './dvc-file.js';
import {
  alwaysOwned,
  optionalParts,
  ownedParts,
  withOwnershipComments,
  withoutOwnershipComments,
} from './ownership-comments.js';
import { patchYaml } from './patch-yaml.js';
import { pathsIn, type ResolvedStage, resolveEntry, resolveNewEntry } from './resolve-entry.js';

/** By name. A stage has one, unless its items need one each. */
export type Entries = ReadonlyMap<string, Mapping>;

/** dvc.yaml, with each stage's entries in the place of its present ones. */
export function withEntries(params: Params, dvc: DvcFile, byStage: ReadonlyMap<string, Entries>): DvcFile {
  let entries = Object.entries(dvc.entries);
  const ownedByEntry = new Map(entries.map(([name]) => [name, ownedParts(dvc, name)]));
  for (const [stage, wanted] of byStage) {
    // The entry with the stage's name is replaced, whatever it runs.
    const named = Object.hasOwn(dvc.entries, stage) ? [stage] : [];
    const present = [...new Set([...named, ...entriesFor(params, dvc, stage).keys()])];
    const [taken] = entries.find(([name]) => wanted.has(name) && !present.includes(name)) ?? [];
    if (taken !== undefined) {
      throw configurationError(`an item of "${stage}" needs the name "${taken}", which another stage has`, {
        hint: 'rename one of them',
        position: dvc.yaml.positionOf(['stages', taken]),
      });
    }
    const merged = [...wanted].map(([name, entry]): [string, unknown] => {
      const before = present.includes(name) ? name : present[0];
      return [name, before === undefined ? entry : mergeEntry(params, dvc, before, entry)];
    });
    const position = present.length > 0 ? entries.findIndex(([name]) => name === present[0]) : entries.length;
    entries = entries.filter(([name]) => !present.includes(name)).toSpliced(position, 0, ...merged);
    for (const name of present) ownedByEntry.delete(name);
    for (const [name, entry] of wanted) ownedByEntry.set(name, optionalParts(fieldsOf(entry)));
  }
  const value = { ...(isMapping(dvc.yaml.value) ? dvc.yaml.value : {}), stages: orderedMapping(entries) };
  const patched = parsedIfEqual(value, patchYaml(withoutOwnershipComments(dvc.text), value));
  if (patched) return parsedIfEqual(value, withOwnershipComments(patched, ownedByEntry)) ?? patched;
  throw configurationError(`${dvc.yaml.name} cannot be updated without changing its other stages`, {
    hint: 'remove the anchors and merges from the entry, or paste in what "stagerun get-config" prints',
  });
}

function mergeEntry(params: Params, dvc: DvcFile, name: string, entry: Mapping): Mapping {
  const [before, wanted] = [fieldsOf(dvc.entries[name]), fieldsOf(entry)];
  const owned = new Set(ownedParts(dvc, name).map((part) => part.join()));
  const kept = Object.entries(before).filter(
    ([field]) => field in wanted || !(alwaysOwned.includes(field) || owned.has(field)),
  );
  const outputs = mergeOutputs(
    outputsOf(before, resolveEntry(params, dvc.yaml, name)).filter(
      ({ list, index }) => !owned.has(`${list},${index}`),
    ),
    outputsOf(wanted, resolveNewEntry(params, name, entry)),
  );
  const fields: Record<string, unknown> = { ...Object.fromEntries(kept), ...wanted, ...outputs };
  if (isMapping(fields.meta) && 'dvc-stage-version' in fields.meta) {
    const rest = Object.entries(fields.meta).filter(([key]) => key !== 'dvc-stage-version');
    fields.meta = rest.length > 0 ? Object.fromEntries(rest) : [];
  }
  const filled = Object.fromEntries(
    Object.entries(fields).filter(([, value]) => !isDeepStrictEqual(value, [])),
  );
  return wanted === entry ? filled : { foreach: entry.foreach, do: filled };
}

interface Output {
  readonly list: string;
  readonly index: number;
  /** A path, or `{path: flags}`. */
  readonly item: unknown;
  /** As it is written, and as it is for each item of the stage. */
  readonly paths: readonly string[];
}

function outputsOf(fields: Mapping, resolved: readonly ResolvedStage[]): Output[] {
  return outputLists.flatMap((list) =>
    toList(fields[list] ?? []).map((item, index) => {
      const filled = resolved.map((stage) => valueAt(stage.fields, [list, index]));
      return { list, index, item, paths: pathsIn([item, ...filled]).map(tidyPath) };
    }),
  );
}

/** An output keeps the flags that it was given by hand, and its place among the metrics or plots. Ours come first. */
function mergeOutputs(byHand: readonly Output[], wanted: readonly Output[]): Mapping {
  const byPath = (outputs: readonly Output[]) =>
    new Map(outputs.flatMap((output) => output.paths.map((path) => [path, output])));
  const [old, ours] = [byPath(byHand), byPath(wanted)];
  const sameOutputIn = (outputs: ReadonlyMap<string, Output>, { paths }: Output) =>
    paths.flatMap((path) => outputs.get(path) ?? [])[0];
  const withFlags = ({ item }: Output, same: Output | undefined) => {
    const [path, another] = pathsIn([item]);
    if (path === undefined || another !== undefined || !isMapping(same?.item)) return item;
    return { [path]: { ...flagsOf(same.item), ...flagsOf(item) } };
  };
  const itemsIn = (list: string) => [
    ...wanted
      .filter((output) => output.list === list)
      .flatMap((output) => {
        const same = sameOutputIn(old, output);
        if (list !== 'outs') return [output.item];
        return same && same.list !== 'outs' ? [] : [withFlags(output, same)];
      }),
    ...byHand
      .filter((output) => output.list === list && list !== 'outs')
      .flatMap((output) => {
        const same = sameOutputIn(ours, output);
        if (same === undefined) return [output.item];
        return same.list === 'outs' ? [withFlags(same, output)] : [];
      }),
  ];
  return Object.fromEntries(outputLists.map((list) => [list, itemsIn(list)]));
}

/** An edit of one entry could reach another through an anchor. */
function parsedIfEqual(value: unknown, text: string): DvcFile | undefined {
  try {
    const file = parseDvcFile(text, 'dvc.yaml');
    return isDeepStrictEqual(file.yaml.value, value) ? file : undefined;
  } catch (error) {
    if (error instanceof StagerunError) return undefined;
    throw error;
  }
}
