// A frame's groups as ordinary columns, to carry them through work that would lose them.
import { column } from '../../../frame/expression/tree.js';
import { type Frame, scratchName } from '../../../frame/frame.js';

export const groupColumn = (name: string): string => scratchName(`group ${name}`);

export function withGroupColumns(frame: Frame): Frame {
  return frame.derive(frame.groups.map(([name, key]) => [groupColumn(name), key]));
}

export function regrouped(frame: Frame, names: readonly string[]): Frame {
  return frame.groupBy(names.map((name) => [name, column(groupColumn(name))])).drop(names.map(groupColumn));
}
