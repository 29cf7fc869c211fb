import { configurationError, runError } from '../../../errors.js';
import type { Frame } from '../../../frame/frame.js';
import { counted } from '../../../messages.js';
import { flag, number, optional, text, type ValuesOf } from '../../../yaml/option.js';
import { columnName, columnNames, toNames } from '../../column-names.js';
import type { RunContext } from '../../step.js';
import { takeRows } from '../by-position.js';
import { rejectSeveral } from '../split/one-table.js';
import { declareTransformation } from '../transformation.js';
import { type Classes, rowsByClass, traceClasses } from './classes.js';
import { generatorFor, randomState } from './random-state.js';
import { groupSplit, plainSplit, type Sides, stratifiedSplit } from './sklearn-splits.js';

const size = number({ exclusiveMinimum: 0 });

const options = {
  test_size: optional(size, 'A share below 1, or a number of rows. By default the rest, or 0.25.'),
  train_size: optional(size, 'Likewise. By default the rest.'),
  random_state: randomState,
  shuffle: optional(flag, 'Set it to false to train on the first rows, and test on the next.'),
  stratify: optional(columnNames, 'A column of classes, or several. Each class keeps its share.'),
  groups: optional(
    columnName,
    'A column, for GroupShuffleSplit: rows that agree on it stay together. The sizes then count groups, and the default is 0.2.',
  ),
  train_key: optional(text, 'The key of the first table. By default train.'),
  test_key: optional(text, 'The key of the second table. By default test.'),
};

type Options = ValuesOf<typeof options>;

export const trainTestSplit = declareTransformation({
  id: 'train_test_split',
  summary: 'Splits a table into train and test, with the rows that scikit-learn gives, in its order.',
  options,
  example: { test_size: 0.25, random_state: 42 },
  prepare(given) {
    const { train_key = 'train', test_key = 'test', stratify, groups, shuffle = true, random_state } = given;
    const keys = [train_key, test_key] as const;
    rejectClashes(given, keys);
    const option = groups === undefined ? 'stratify' : 'groups';
    const names = toNames(groups ?? stratify);
    const classes = names.length === 0 ? undefined : { option, names };

    async function sidesOf(frame: Frame, context: RunContext): Promise<Sides<readonly number[]>> {
      const random = generatorFor(random_state);
      if (classes && groups !== undefined) {
        const members = await rowsByClass(frame, classes, context);
        return groupSplit(members, sizesOf(given, members.length, frame.key), random);
      }
      const count = await frame.count();
      const sizes = sizesOf(given, count, frame.key);
      return classes
        ? stratifiedSplit(await classesToSplit(frame, classes, sizes, context), sizes, random)
        : plainSplit(count, sizes, shuffle ? random : undefined);
    }

    return {
      async run(selected, context) {
        rejectSeveral(selected, keys);
        const [frame] = selected.values();
        if (!frame) return new Map();
        traceClasses(frame, classes);
        const { train, test } = await sidesOf(frame, context);
        return new Map([
          [train_key, takeRows(frame, train).named(train_key)],
          [test_key, takeRows(frame, test).named(test_key)],
        ]);
      },
      trace(selected) {
        rejectSeveral(selected, keys);
        return new Map(
          [...selected.values()].flatMap((frame) =>
            keys.map((key) => [key, frame && traceClasses(frame, classes).named(key)] as const),
          ),
        );
      },
    };
  },
});

function rejectClashes(given: Options, [trainKey, testKey]: readonly string[]): void {
  const reject = (option: keyof Options, message: string, hint: string): never => {
    throw configurationError(message, { hint, at: [option] });
  };
  for (const option of ['test_size', 'train_size'] as const) {
    const value = given[option];
    // To Python 1 is a row, and 1.0 an error.
    if (value === undefined || value < 1 || (value > 1 && Number.isInteger(value))) continue;
    reject(
      option,
      `"${option}" must be a share below 1, or a number of rows from 2`,
      'write 0.2 for a fifth',
    );
  }
  const { test_size = 1, train_size = 1 } = given;
  if (test_size < 1 && train_size < 1 && test_size + train_size > 1)
    reject('train_size', '"train_size" and "test_size" add up to more than 1', 'remove one of them');
  for (const option of ['stratify', 'groups'] as const) {
    if (given[option] !== undefined && given.shuffle === false)
      reject(option, `"${option}" does not go with "shuffle: false"`, 'remove one of them');
  }
  if (given.stratify !== undefined && given.groups !== undefined)
    reject('groups', '"stratify" and "groups" do not go together', 'remove one of them');
  if (given.stratify !== undefined && toNames(given.stratify).length === 0)
    reject('stratify', '"stratify" names no column', 'name the column of classes, or remove it');
  if (trainKey === testKey)
    reject('test_key', `both sides of the split have the key "${testKey}"`, 'give them two keys');
}

function sizesOf({ train_size, test_size, groups }: Options, count: number, table: string): Sides<number> {
  const [unit, byDefault] = groups === undefined ? ['row', 0.25] : ['group', 0.2];
  const rowsFor = (size: number | undefined, round: (rows: number) => number) =>
    size !== undefined && size < 1 ? round(size * count) : size;
  const wanted = rowsFor(train_size, Math.floor);
  const test =
    rowsFor(test_size, Math.ceil) ?? (wanted === undefined ? Math.ceil(byDefault * count) : count - wanted);
  const train = wanted ?? count - test;
  if (train > 0 && test > 0 && train + test <= count) return { train, test };
  throw runError(`table "${table}" has ${counted(count, unit)}, too few for a split of these sizes`, {
    hint: `each side needs a ${unit}; change "test_size" or "train_size"`,
  });
}

async function classesToSplit(
  frame: Frame,
  classes: Classes,
  sizes: Sides<number>,
  context: RunContext,
): Promise<number[][]> {
  const members = await rowsByClass(frame, classes, context);
  const alone = members.filter(({ length }) => length < 2).length;
  if (alone > 0) {
    throw runError(
      `table "${frame.key}" cannot be stratified: ${counted(alone, 'class has', 'classes have')} only one row`,
      {
        hint: 'merge rare classes with a replace step first, or put numbers into bands with qcut',
        at: ['stratify'],
      },
    );
  }
  const smaller = Math.min(sizes.train, sizes.test);
  if (smaller >= members.length) return members;
  throw runError(
    `table "${frame.key}" cannot be stratified: it has ${counted(members.length, 'class', 'classes')}, and one side has only ${counted(smaller, 'row')}`,
    { hint: 'change "test_size" or "train_size", or merge some classes', at: ['stratify'] },
  );
}
