// Puts a stage's entries into dvc.yaml, beside what the user wrote there by hand.
import { isDeepStrictEqual } from 'node:util';
import type { Params } from '../config/params.js';
import { configurationError, type KeyPath, StagerunError } from '../errors.js';
import { type Mapping, orderedMapping, valueAt } from '../source/mapping.js';
import { isMapping, toList } from '../source/option.js';
import { type DvcFile, entriesFor, parseDvcFile } from './dvc-file.js';
import { patchYaml } from './patch-yaml.js';
import { pathsIn } from './resolve-entry.js';

/** Tells the optional fields that we wrote, and so may remove, from those added by hand. */
const mark = ' # set by stagerun';
const alwaysOurs = ['cmd', 'wdir', 'matrix', 'deps', 'params', 'outs'];
export const outputLists = ['outs', 'metrics', 'plots'];

/** dvc.yaml with `wanted` in the place of the stage's present entries. */
export function withEntries(
  params: Params,
  dvc: DvcFile,
  stage: string,
  wanted: ReadonlyMap<string, Mapping>,
): DvcFile {
  const present = [...entriesFor(params, dvc, stage).keys()];
  const taken = [...wanted.keys()].find(
    (name) => Object.hasOwn(dvc.entries, name) && !present.includes(name),
  );
  if (taken !== undefined) {
    throw configurationError(`an item of "${stage}" needs the name "${taken}", which another stage has`, {
      hint: 'rename one of them',
      position: dvc.yaml.positionOf(['stages', taken]),
    });
  }
  const merged = [...wanted].map(([name, entry]) => {
    const before = present.includes(name) ? name : present[0];
    return [name, before === undefined ? entry : mergeEntry(dvc, before, entry)] as const;
  });
  const stages = Object.entries(dvc.entries).flatMap(([name, entry]) => {
    if (name === present[0]) return merged;
    return present.includes(name) ? [] : [[name, entry] as const];
  });
  const value = {
    ...(isMapping(dvc.yaml.value) ? dvc.yaml.value : {}),
    stages: orderedMapping(present.length > 0 ? stages : [...stages, ...merged]),
  };
  const patched = parsePatched(dvc, patchYaml(dvc.text.replaceAll(mark, ''), value), value, stage);
  const others = Object.keys(dvc.entries).filter((name) => !present.includes(name));
  const marked = [...others.flatMap((name) => markedIn(dvc, name)), ...optionalPlaces(patched, wanted)];
  return parseDvcFile(withMarks(patched, marked), dvc.yaml.name);
}

/** Where an entry's optional fields, and the items of its `metrics` and `plots`, carry the mark. */
export function markedIn(dvc: DvcFile, name: string): KeyPath[] {
  const { at, fields } = fieldsIn(dvc.entries, name);
  const places = Object.entries(fields).flatMap(([field, value]): KeyPath[] =>
    outputLists.includes(field) ? toList(value).map((_, index) => [...at, field, index]) : [[...at, field]],
  );
  return places.filter((place) => dvc.yaml.positionOf(place).sourceLine?.includes(mark));
}

function mergeEntry(dvc: DvcFile, name: string, entry: Mapping): Mapping {
  const { at, fields: before } = fieldsIn(dvc.entries, name);
  const wanted = isMapping(entry.do) ? entry.do : entry;
  const marked = new Set(markedIn(dvc, name).map((place) => place.slice(at.length).join()));
  const byHand = (list: string) =>
    toList(before[list] ?? []).filter((_, index) => !marked.has(`${list},${index}`));
  const fields: Record<string, unknown> = {
    ...Object.fromEntries(
      Object.entries(before).filter(
        ([field]) => field in wanted || !(alwaysOurs.includes(field) || marked.has(field)),
      ),
    ),
    ...wanted,
  };
  const isIn = (list: unknown, item: unknown) => pathsIn(list).includes(pathsIn([item]).join());
  for (const list of ['metrics', 'plots']) {
    fields[list] = [
      ...toList(wanted[list]),
      ...byHand(list).filter((item) => !isIn(wanted.metrics, item) && !isIn(wanted.plots, item)),
    ];
  }
  // An output keeps the flags that it was given by hand, such as `cache`, and stays among the metrics or plots.
  fields.outs = toList(wanted.outs)
    .filter((item) => !isIn(fields.metrics, item) && !isIn(fields.plots, item))
    .map((item) => (typeof item === 'string' && byHand('outs').find((old) => isIn([old], item))) || item);
  if (isMapping(fields.meta) && 'dvc-stage-version' in fields.meta) {
    const rest = Object.entries(fields.meta).filter(([key]) => key !== 'dvc-stage-version');
    fields.meta = rest.length > 0 ? Object.fromEntries(rest) : [];
  }
  const filled = Object.fromEntries(
    Object.entries(fields).filter(([, value]) => !isDeepStrictEqual(value, [])),
  );
  return wanted === entry ? filled : { foreach: entry.foreach, do: filled };
}

function fieldsIn(entries: Mapping, name: string): { at: KeyPath; fields: Mapping } {
  const at = valueAt(entries, [name, 'do']) === undefined ? [name] : [name, 'do'];
  const fields = valueAt(entries, at);
  return { at: ['stages', ...at], fields: isMapping(fields) ? fields : {} };
}

/** What we wrote comes first in `metrics` and `plots`. */
function optionalPlaces(dvc: DvcFile, wanted: ReadonlyMap<string, Mapping>): KeyPath[] {
  return [...wanted].flatMap(([name, entry]) => {
    const { at } = fieldsIn(dvc.entries, name);
    const fields = Object.entries(isMapping(entry.do) ? entry.do : entry).filter(
      ([field]) => !alwaysOurs.includes(field),
    );
    return fields.flatMap(([field, value]): KeyPath[] =>
      outputLists.includes(field) ? toList(value).map((_, index) => [...at, field, index]) : [[...at, field]],
    );
  });
}

function withMarks({ text, yaml }: DvcFile, places: readonly KeyPath[]): string {
  const lines = new Set(places.map((place) => yaml.positionOf(place).line));
  return text
    .split('\n')
    .map((line, index) => (lines.has(index + 1) ? line + mark : line))
    .join('\n');
}

/** An edit of one entry could reach another through an anchor. */
function parsePatched(dvc: DvcFile, text: string, value: unknown, stage: string): DvcFile {
  try {
    const patched = parseDvcFile(text, dvc.yaml.name);
    if (isDeepStrictEqual(patched.yaml.value, value)) return patched;
  } catch (error) {
    if (!(error instanceof StagerunError)) throw error;
  }
  throw configurationError(`the entry for "${stage}" cannot be changed without changing others`, {
    hint: `remove its anchors and merges, or paste in what "stagerun get-config ${stage}" prints`,
    position: dvc.yaml.positionOf(['stages', stage]),
  });
}
