import { configurationError, rejectMistakes, runError } from '../../../errors.js';
import { call, column, type Expression } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import { integer, number, oneOf, optional, required, text, type ValuesOf } from '../../../yaml/option.js';
import { columnName } from '../../column-names.js';
import type { RunContext } from '../../step.js';
import { atOption } from '../at-option.js';
import { MAX_SEED } from '../numpy-random.js';
import { offendingRows } from '../offending-rows.js';
import { declareTransformation } from '../transformation.js';
import { byHash } from './by-hash.js';
import { byPeriods, FREQUENCIES } from './by-periods.js';
import { byShuffle } from './by-shuffle.js';
import { LEFT, type Method } from './method.js';
import { rejectSeveral } from './one-table.js';

const options = {
  by: required(
    oneOf('id', 'random', 'date_time', 'hash'),
    "What decides a row's side: id, random, date_time or hash.",
  ),
  left_split_key: required(text, 'The key of the first table, such as train.'),
  right_split_key: required(text, 'The key of the table that holds the rest.'),
  size: required(number({ minimum: 0, maximum: 1 }), 'The share of the ids, rows or periods that goes left.'),
  id_col: optional(columnName, 'By id or hash: rows that agree on this column stay together.'),
  seed: optional(
    integer({ minimum: 0, maximum: MAX_SEED }),
    'By id, random or hash: another seed gives another split. By default 0.',
  ),
  stratify: optional(columnName, 'By id or random: a column of classes, each of which keeps its share.'),
  date_time_col: optional(columnName, 'By date_time: the column of dates.'),
  freq: optional(oneOf(...FREQUENCIES), 'By date_time: the calendar period, from h (hours) to Y (years).'),
};

type Options = ValuesOf<typeof options>;

/** The options that only some methods take. */
const TAKEN_BY: readonly (readonly [keyof Options, readonly Options['by'][]])[] = [
  ['id_col', ['id', 'hash']],
  ['seed', ['id', 'random', 'hash']],
  ['stratify', ['id', 'random']],
  ['date_time_col', ['date_time']],
  ['freq', ['date_time']],
];

export const split = declareTransformation({
  id: 'split',
  summary: 'Splits a table in two: by shuffled ids or rows, by calendar periods, or by a hash of the id.',
  options,
  example: { by: 'id', id_col: 'id', size: 0.75, seed: 42, left_split_key: 'train', right_split_key: 'test' },
  prepare(given) {
    rejectClashes(given);
    const { left_split_key: left, right_split_key: right } = given;
    // Throws for a missing option.
    methodOf(given);
    const checked = (frame: Frame): Frame => {
      const read = Object.entries(methodOf(withIndexAsIds(given, frame)).reads);
      for (const [option, value] of read) atOption([option], () => frame.filter(call('is_missing', value)));
      return frame.filter(call('or', true, ...read.map(([, value]) => call('is_missing', value))));
    };
    return {
      async run(selected, context) {
        rejectSeveral(selected, [left, right]);
        const [frame] = selected.values();
        if (!frame) return new Map();
        checked(frame);
        const chosen = withIndexAsIds(given, frame);
        await rejectMissing(frame, chosen, context);
        if (chosen.id_col !== given.id_col)
          context.log.info(`with no "id_col", the ids are the index, "${chosen.id_col}"`);
        if (chosen.by === 'id' && chosen.id_col === undefined) {
          context.log.warn({
            message: `with no "id_col", table "${frame.key}" is split by row, so one id may land on both sides; after a sort, or with an index of several columns, this is not the split that dvc-stage gives`,
            hint: 'name the column of ids in "id_col", or write "by: random" for this same split',
          });
        }
        const withSides = await methodOf(chosen).assignSides(frame, context);
        const side = (holds: Expression, key: string) =>
          [key, withSides.filter(holds).select(frame.names).named(key)] as const;
        return new Map([side(column(LEFT), left), side(call('not', column(LEFT)), right)]);
      },
      trace(selected) {
        rejectSeveral(selected, [left, right]);
        return new Map(
          [...selected.values()].flatMap((frame) =>
            [left, right].map((key) => [key, frame && checked(frame).named(key)] as const),
          ),
        );
      },
    };
  },
});

function rejectClashes(given: Options): void {
  const inapplicable = TAKEN_BY.filter(
    ([option, methods]) => given[option] !== undefined && !methods.includes(given.by),
  );
  rejectMistakes(
    inapplicable.map(([option, methods]) => ({
      message: `"${option}" does not go with "by: ${given.by}"`,
      hint: `remove it, or split by ${methods.join(' or ')}`,
      at: [option],
    })),
  );
  if (given.left_split_key !== given.right_split_key) return;
  throw configurationError(`both sides of the split have the key "${given.left_split_key}"`, {
    hint: 'give them two keys, such as train and test',
    at: ['right_split_key'],
  });
}

/** With no `id_col`, dvc-stage takes the index for the ids. */
function withIndexAsIds(given: Options, { index }: Frame): Options {
  return given.by === 'id' && index.length === 1 ? { ...given, id_col: given.id_col ?? index[0] } : given;
}

function methodOf({ by, size, seed = 0, id_col, stratify, date_time_col, freq }: Options): Method {
  const needed = <Value>(value: Value | undefined, option: string): Value => {
    if (value !== undefined) return value;
    throw configurationError(`missing option "${option}"`, { hint: `"by: ${by}" needs it` });
  };
  if (by === 'hash') return byHash(String(needed(id_col, 'id_col')), size, seed);
  if (by === 'date_time')
    return byPeriods(String(needed(date_time_col, 'date_time_col')), needed(freq, 'freq'), size);
  return byShuffle({ id: id_col?.toString(), stratify: stratify?.toString(), size, seed });
}

async function rejectMissing(frame: Frame, given: Options, context: RunContext): Promise<void> {
  const option = given.by === 'date_time' ? 'date_time_col' : 'id_col';
  const name = given[option]?.toString();
  const rows =
    name === undefined
      ? undefined
      : await offendingRows(frame, call('is_missing', column(name)), name, context);
  if (rows === undefined) return;
  throw runError(`table "${frame.key}" cannot be split, because column "${name}" has no value in ${rows}`, {
    hint: `remove those rows first, with {id: dropna, subset: [${JSON.stringify(name)}]}`,
    at: [option],
  });
}
