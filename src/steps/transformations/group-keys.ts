import { configurationError } from '../../errors.js';
import type { Frame } from '../../frame/frame.js';

/** Groups keep the values that they were made from, so a later rollup would bring back what the step replaced. */
export function rejectGroupKeys(frame: Frame, changed: readonly string[]): Frame {
  const [name] = frame.groups.find(([key]) => changed.includes(key)) ?? [];
  if (name === undefined) return frame;
  throw configurationError(
    `table "${frame.key}" is grouped by "${name}", and its groups would keep the old values`,
    {
      mention: name,
      hint: 'put this step before the groupby, or {id: ungroup} before this step',
    },
  );
}
