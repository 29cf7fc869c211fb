import type { FullType } from '../../frame/expression/types.js';
import type { Vector } from '../../frame/table/vector.js';
import type { Groups } from './grouping.js';

/** What a summary is computed from. */
export interface SummaryInput extends FullType {
  readonly groups: Groups;
  readonly values: Vector;
  /** The second argument: a column, or the same constant in every row. */
  readonly second: Vector;
}

/** Gives one value for each group. */
export type Aggregator = (input: SummaryInput) => Vector;
