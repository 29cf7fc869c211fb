import { sortable } from '../../../frame/expression/convert.js';
import { call, column, type Expression, summary } from '../../../frame/expression/tree.js';
import { type Frame, position, scratchName } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { vectorNamed } from '../../../frame/table/table.js';
import { cellsOf } from '../../../frame/table/vector.js';
import type { Log } from '../../../log.js';
import { counted } from '../../../messages.js';
import { warnOfPaddedIds } from '../padded-ids.js';
import { type Assignment, leftPositions } from './id-assignment.js';
import { LEFT, type Method } from './method.js';
import { NumberSet } from './number-set.js';

interface Shuffle extends Assignment {
  /** With none, the ids are the row positions. */
  readonly id: string | undefined;
  readonly stratify: string | undefined;
}

const ID = scratchName('id');
const CLASS = scratchName('class');
const CLASSES = scratchName('classes');

/** The bits for serial numbers take at most 32 MB, and at most one byte for each row. */
const MAX_SPAN = 2 ** 28;
const MAX_SPAN_PER_ROW = 8;

/** dvc-stage's split: sort the distinct ids, shuffle them as NumPy does, and take the first. */
export function byShuffle(shuffle: Shuffle): Method {
  const { id, stratify } = shuffle;
  return {
    reads: {
      ...(id !== undefined && { id_col: call('least', sortable(column(id))) }),
      ...(stratify !== undefined && { stratify: call('least', sortable(column(stratify))) }),
    },
    assignSides: (frame, { log }) => withSides(frame, shuffle, log),
  };
}

async function withSides(frame: Frame, shuffle: Shuffle, log: Log): Promise<Frame> {
  const { id, stratify } = shuffle;
  if (id === undefined && stratify === undefined) {
    // Materialised so that the rows are numbered once: that may need a sort, or limit an engine to one thread.
    const left = leftPositions([await frame.count()], shuffle);
    return frame.derive([[LEFT, left.contains(position)]]).materialise(2);
  }
  const key = id === undefined ? position : sortable(column(id));
  const isLeft = stratify === undefined && (await bySerialNumber(frame, key, shuffle));
  if (isLeft) return frame.derive([[LEFT, isLeft]]);
  const ids = await distinctIds(frame, key, stratify).materialise();
  if (id !== undefined) await warnOfPaddedIds(ids, ID, { option: 'id_col', name: id }, log);
  if (stratify === undefined) {
    const left = leftPositions([await ids.count()], shuffle);
    return byRank(frame, key, ids.sort([{ by: column(ID) }]), left, shuffle);
  }
  if (id !== undefined) await warnOfMixedIds(ids, id, stratify, log);
  const sorted = ids.sort([{ by: column(CLASS) }, { by: column(ID) }]);
  return byRank(frame, key, sorted, leftPositions(await classSizes(ids), shuffle), shuffle);
}

/** Joins the rows to the ids of the smaller side only, which keeps the join small. */
function byRank(
  frame: Frame,
  key: Expression,
  sortedIds: Frame,
  left: NumberSet,
  { size }: Assignment,
): Promise<Frame> {
  const isLeftSmaller = size < 0.5;
  const smaller = sortedIds
    .derive([[LEFT, left.contains(position)]])
    .filter(call('equal', column(LEFT), isLeftSmaller));
  return frame
    .join(smaller, { type: 'left', on: [[key, column(ID)]] }, [LEFT])
    .derive([[LEFT, call('coalesce', column(LEFT), !isLeftSmaller)]])
    .materialise();
}

/** Integers that lie close together need no sort and no join: a bit for each possible id puts them in order. */
async function bySerialNumber(
  frame: Frame,
  key: Expression,
  assignment: Assignment,
): Promise<Expression | undefined> {
  if (frame.typeOf(key) !== 'integer') return undefined;
  const [rows, min, max] = await frame.summarise([
    summary('count'),
    summary('min', key),
    summary('max', key),
  ]);
  if (typeof rows !== 'number' || typeof min !== 'number' || typeof max !== 'number') return undefined;
  const span = max - min + 1;
  if (span > Math.min(MAX_SPAN, rows * MAX_SPAN_PER_ROW)) return undefined;
  const number = call('subtract', key, min);
  const ids = await NumberSet.of(frame, number, span);
  return ids.at(leftPositions([ids.count()], assignment)).contains(number);
}

function distinctIds(frame: Frame, key: Expression, stratify: string | undefined): Frame {
  const classes: Named<Expression>[] =
    stratify === undefined
      ? []
      : [
          [CLASS, summary('mode', sortable(column(stratify)))],
          [CLASSES, summary('count_distinct', column(stratify))],
        ];
  return frame.groupBy([[ID, key]]).aggregate(classes);
}

async function classSizes(ids: Frame): Promise<number[]> {
  const classes = ids.groupBy([CLASS]).aggregate([['size', summary('count')]]);
  return cellsOf(vectorNamed(await classes.sort([{ by: column(CLASS) }]).collect(), 'size')).map(Number);
}

async function warnOfMixedIds(ids: Frame, id: string, stratify: string, log: Log): Promise<void> {
  const mixed = await ids.filter(call('greater', column(CLASSES), 1)).count();
  if (mixed === 0) return;
  log.warn({
    message: `"${stratify}" differs between the rows of ${counted(mixed, 'id')} of "${id}", so the classes keep their shares only roughly`,
    hint: 'an id counts towards its most frequent class; derive a column with one value for each id to choose otherwise',
    at: ['stratify'],
  });
}
