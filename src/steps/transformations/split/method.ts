import type { Expression } from '../../../frame/expression/tree.js';
import { type Frame, scratchName } from '../../../frame/frame.js';
import type { RunContext } from '../../step.js';

/** The working column that is true in the rows that go left, and false in the others. */
export const LEFT = scratchName('left');

/** A way to choose each row's side. */
export interface Method {
  /** What it computes from the table's columns, under the option that names each. */
  readonly reads: Readonly<Record<string, Expression>>;
  /** The same rows with `LEFT`, cheap to read once for each side. Other working columns may come with it. */
  assignSides(frame: Frame, context: RunContext): Promise<Frame>;
}
