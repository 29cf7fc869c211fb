// DVC finds an earlier run by a hash of the entry, from which it drops every key named `size` or `nfiles`. That is
// meant for the sizes of files, but it reaches the parameters too: after a change to the `size` of a split, DVC would
// put back the old outputs. It never does so for a stage with an output that has `persist: true`.
import type { Item } from '../config/foreach.js';
import type { Params } from '../config/params.js';
import { normalise } from '../config/paths.js';
import { outputPath, type Stage } from '../config/stage.js';
import { valueAt } from '../yaml/mapping.js';
import { watchedBy } from './parameters.js';
import type { StageFiles } from './stage-files.js';
import type { Template } from './templates.js';

const dropped = ['size', 'nfiles'];

export function runCacheMissesChanges(params: Params, stage: Stage): boolean {
  return watchedBy(params, [stage]).some(
    (key) => dropped.includes(key) || holdsDroppedKey(valueAt(params.yaml.value, key.split('.'))),
  );
}

/** Nor may it put back a receipt in place of a write to a database. */
export function receiptsIn({ stage, outputs }: StageFiles): string[] {
  const writes = stage.writes.filter(({ database }) => database);
  return outputs
    .filter(({ path, key = '' }) => writes.some((write) => normalise(outputPath(write, key)) === path))
    .map(({ path }) => path);
}

/** The hash leaves out the stage's name too. An item that no output is named after would get its predecessor's. */
export function runCacheMissesItem({ namedBy, axes }: Item, outputs: readonly Template[]): boolean {
  const parts = axes?.map((axis) => `item.${axis}`) ?? ['item'];
  const namesItem = parts.every((part) => outputs.flat().some(({ expression }) => expression === part));
  return namedBy === 'value' && outputs.length > 0 && !namesItem;
}

/** Each item of a foreach stage asks about the same values. */
const answers = new WeakMap<object, boolean>();

function holdsDroppedKey(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const answer =
    answers.get(value) ??
    Object.entries(value).some(([key, child]) => dropped.includes(key) || holdsDroppedKey(child));
  answers.set(value, answer);
  return answer;
}
