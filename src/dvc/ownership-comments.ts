// An ownership comment tells the optional fields that we wrote, and so may remove, from those added by hand.
import type { KeyPath } from '../errors.js';
import type { Mapping } from '../yaml/mapping.js';
import { toList } from '../yaml/option.js';
import { type DvcFile, fieldsOf, outputLists } from './dvc-file.js';

/** Users' files hold this text, so it cannot change. */
const ownershipComment = ' # set by stagerun';

/** These need no comment. */
export const alwaysOwned = ['cmd', 'wdir', 'matrix', 'deps', 'params', 'outs'];

/** The optional fields, and the items of `metrics` and `plots`, as paths inside the entry's fields. */
export function optionalParts(fields: Mapping): KeyPath[] {
  return Object.entries(fields).flatMap(([field, value]): KeyPath[] => {
    if (alwaysOwned.includes(field)) return [];
    return outputLists.includes(field) ? toList(value).map((_, index) => [field, index]) : [[field]];
  });
}

export function ownedParts(dvc: DvcFile, name: string): KeyPath[] {
  const parts = optionalParts(fieldsOf(dvc.entries[name]));
  const lines = parts.length > 0 ? dvc.text.split('\n') : [];
  return parts.filter((part) => lines[lineOf(dvc, name, part)]?.includes(ownershipComment));
}

export function withoutOwnershipComments(text: string): string {
  return text.replaceAll(ownershipComment, '');
}

export function withOwnershipComments(
  dvc: DvcFile,
  partsByEntry: ReadonlyMap<string, readonly KeyPath[]>,
): string {
  const owned = new Set(
    [...partsByEntry].flatMap(([name, parts]) => parts.map((part) => lineOf(dvc, name, part))),
  );
  return dvc.text
    .split('\n')
    .map((line, index) => (owned.has(index) ? line + ownershipComment : line))
    .join('\n');
}

function lineOf({ yaml, entries }: DvcFile, name: string, part: KeyPath): number {
  const inside = fieldsOf(entries[name]) === entries[name] ? [] : ['do'];
  const key = part.length === 1 ? String(part[0]) : undefined;
  return yaml.positionOf(['stages', name, ...inside, ...part], key).line - 1;
}
