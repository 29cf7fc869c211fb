import { call, column } from '../../frame/expression/tree.js';
import type { Frame } from '../../frame/frame.js';

/** For a trace: the same columns, with these marked as read, so that they are loaded for the run. */
export function markAsRead(frame: Frame, names: readonly string[]): Frame {
  return frame.filter(call('or', true, ...names.map((name) => call('is_missing', column(name)))));
}
