// pandas' `validate`: which side of a join must have each key once.
import { configurationError, type Problem, StagerunError } from '../../../errors.js';
import { call, type Expression, over, summary } from '../../../frame/expression/tree.js';
import { type Frame, position } from '../../../frame/frame.js';
import { oneOf, optional, type ValueOf } from '../../../yaml/option.js';
import type { RunContext } from '../../step.js';
import { offendingRows } from '../offending-rows.js';
import { type On, parseKeys } from './join-keys.js';
import { isFunctionText } from './values.js';

export const validateOption = optional(
  oneOf('1:1', '1:m', 'm:1', 'm:m', 'one_to_one', 'one_to_many', 'many_to_one', 'many_to_many'),
  'Fails if a key is repeated on a side marked 1, as in pandas. "m:1" means that the other table has each key once.',
);

type Validate = (left: Frame, right: Frame, context: RunContext) => Promise<void>;

export function parseValidation(
  given: ValueOf<typeof validateOption> | undefined,
  on: On,
): Validate | undefined {
  if (given === undefined) return undefined;
  if (isFunctionText(on)) {
    throw configurationError('"validate" needs keys in "on", not an expression', {
      hint: 'name the keys, and filter the rows after the join',
      at: ['validate'],
    });
  }
  const keysOf = parseKeys(on);
  const isUnique = given.split(/:|_to_/).map((side) => side === '1' || side === 'one');
  return async (left, right, context) => {
    const pairs = keysOf(left, right);
    const problems: Problem[] = [];
    for (const [side, frame] of [left, right].entries()) {
      const keys = pairs.flatMap((pair) => pair[side] ?? []);
      const rows = isUnique[side] ? await repeatedKeys(frame.groupBy([]), keys, context) : undefined;
      if (rows === undefined) continue;
      problems.push({
        message: `the join is not ${given}: table "${frame.key}" repeats a key in ${rows}`,
        hint: 'keep one row for each key with a drop_duplicates step first, or add a key to "on"',
        at: ['validate'],
      });
    }
    if (problems.length > 0) throw new StagerunError('run', problems);
  };
}

/** The rows of one key are listed together. As in pandas, missing keys repeat each other. */
async function repeatedKeys(
  frame: Frame,
  keys: readonly Expression[],
  context: RunContext,
): Promise<string | undefined> {
  const distinct = await frame
    .groupBy(keys.map((key, index) => [String(index), key]))
    .aggregate([])
    .count();
  if (distinct === (await frame.count())) return undefined;
  const together = frame.sort([{ by: over(keys, summary('min', position)) }]);
  return offendingRows(together, call('greater', over(keys, summary('count')), 1), keys, context);
}
