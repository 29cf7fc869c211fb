import { configurationError, runError } from '../../../errors.js';
import { type Frame, position } from '../../../frame/frame.js';
import { counted } from '../../../messages.js';
import { flag, integer, optional, text } from '../../../yaml/option.js';
import { columnName } from '../../column-names.js';
import type { RunContext } from '../../step.js';
import { withIntegers } from '../by-position.js';
import { ignoringGroups } from '../pandas/ignoring-groups.js';
import { declareTransformation, eachTableWithRows } from '../transformation.js';
import { type Classes, rowsByClass, traceClasses } from './classes.js';
import { generatorFor, randomState } from './random-state.js';
import { groupFolds, plainFolds, stratifiedFolds } from './sklearn-splits.js';

export const kfold = declareTransformation({
  id: 'kfold',
  summary:
    "Adds the fold, from 0, in which scikit-learn's KFold, StratifiedKFold or GroupKFold tests each row.",
  options: {
    n_splits: optional(integer({ minimum: 2 }), 'The number of folds. By default 5.'),
    shuffle: optional(flag, 'Whether to shuffle first. By default false.'),
    random_state: randomState,
    stratify: optional(columnName, 'A column of classes, for StratifiedKFold.'),
    groups: optional(columnName, 'A column, for GroupKFold: rows that agree on it share a fold.'),
    as: optional(text, 'The name of the new column. By default fold.'),
  },
  example: { n_splits: 2, shuffle: true, random_state: 42 },
  prepare({ n_splits: folds = 5, shuffle = false, random_state, stratify, groups, as = 'fold' }) {
    if (random_state !== undefined && !shuffle) {
      throw configurationError('"random_state" has no effect without "shuffle: true"', {
        hint: 'add that, or remove "random_state"',
        at: ['random_state'],
      });
    }
    if (stratify !== undefined && groups !== undefined)
      throw configurationError('"stratify" and "groups" do not go together', {
        hint: 'remove one of them',
        at: ['groups'],
      });
    const name = stratify ?? groups;
    const inAnyOrder = stratify !== undefined;
    const classes: Classes | undefined =
      name === undefined
        ? undefined
        : { option: inAnyOrder ? 'stratify' : 'groups', names: [String(name)], inAnyOrder };

    async function foldsOf(frame: Frame, context: RunContext): Promise<number[]> {
      const random = shuffle ? generatorFor(random_state) : undefined;
      const need = (count: number, what: string): void => {
        if (count >= folds) return;
        throw runError(`table "${frame.key}" has ${what}, too few for ${folds} folds`, {
          hint: 'lower "n_splits"',
          at: ['n_splits'],
        });
      };
      const count = await frame.count();
      need(count, counted(count, 'row'));
      if (!classes) return plainFolds(count, folds, random);
      const members = await rowsByClass(frame, classes, context);
      if (groups !== undefined) {
        need(members.length, `${counted(members.length, 'group')} of "${groups}"`);
        return groupFolds(members, folds, random);
      }
      const largest = members.reduce((most, { length }) => Math.max(most, length), 0);
      need(largest, `at most ${counted(largest, 'row')} in a class of "${stratify}"`);
      const rare = members.filter(({ length }) => length < folds).length;
      if (rare > 0) {
        context.log.warn({
          message: `${counted(rare, 'class', 'classes')} of "${stratify}" cannot be in every fold, with fewer than ${folds} rows`,
          hint: 'lower "n_splits", or merge rare classes with a replace step first',
          at: ['stratify'],
        });
      }
      return stratifiedFolds(members, folds, random);
    }

    const trace = (frame: Frame): Frame => traceClasses(frame, classes).derive([[as, position]]);
    const step = eachTableWithRows(async (frame, context) => {
      trace(frame);
      return withIntegers(frame, as, await foldsOf(frame, context));
    }, trace);
    return ignoringGroups('kfold', '"stratify" or "groups"', step);
  },
});
