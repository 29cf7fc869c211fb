import { byType, call, column, type Expression, summary } from '../../expression/tree.js';
import { type Frame, position, scratchName } from '../../frame/frame.js';
import type { Named } from '../../frame/lowering.js';
import type { Log } from '../../log.js';
import { counted } from '../../phrases.js';
import { vectorNamed } from '../../table/table.js';
import { cellsOf } from '../../table/vector.js';
import { drawLots } from './lottery.js';
import { LEFT, type Method } from './method.js';

interface Shuffle {
  /** With none, the ids are the row positions. */
  readonly id: string | undefined;
  readonly stratify: string | undefined;
  readonly size: number;
  readonly seed: number;
}

const ID = scratchName('id');
const CLASS = scratchName('class');
const CLASSES = scratchName('classes');

/** dvc-stage's split: sort the distinct ids, shuffle them as NumPy does, and take the first. */
export function byShuffle(shuffle: Shuffle): Method {
  const { id, stratify, size, seed } = shuffle;
  return {
    reads: {
      ...(id !== undefined && { id_col: call('least', sortable(id)) }),
      ...(stratify !== undefined && { stratify: call('least', sortable(stratify)) }),
    },
    async mark(frame, { log }) {
      if (id === undefined && stratify === undefined)
        return drawLots(frame, [await frame.count()], size, seed).settle();
      const identified = frame.derive([[ID, id === undefined ? position : sortable(id)]]);
      const ids = await distinctIds(identified, stratify).settle();
      if (id !== undefined) await warnOfPaddedIds(ids, id, log);
      if (id !== undefined && stratify !== undefined) await warnOfMixedIds(ids, id, stratify, log);
      const sorted = ids.sort(
        (stratify === undefined ? [ID] : [CLASS, ID]).map((name) => ({ by: column(name) })),
      );
      const sides = drawLots(
        sorted,
        stratify === undefined ? [await ids.count()] : await classSizes(ids),
        size,
        seed,
      );
      // Only the smaller side is looked up.
      const isLeftSmaller = size < 0.5;
      const smaller = sides.filter(call('equal', column(LEFT), isLeftSmaller));
      return identified
        .join(smaller, { type: 'left', on: [[column(ID), column(ID)]] }, [LEFT])
        .select([...frame.names, [LEFT, call('coalesce', column(LEFT), !isLeftSmaller)]])
        .settle();
    },
  };
}

/** Numbers with a stray word among them are text in pandas too, and any order serves a shuffle. */
function sortable(name: string): Expression {
  return byType([column(name)], (value) => (value.field?.unparsed ? call('concat', value) : value));
}

function distinctIds(identified: Frame, stratify: string | undefined): Frame {
  const classes: Named<Expression>[] =
    stratify === undefined
      ? []
      : [
          [CLASS, summary('mode', sortable(stratify))],
          [CLASSES, summary('count_distinct', column(stratify))],
        ];
  return identified.groupBy([ID]).aggregate(classes);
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

/** pandas reads 007 from a CSV file as 7, and sorts it after 5. As text it comes before. */
async function warnOfPaddedIds(ids: Frame, id: string, log: Log): Promise<void> {
  if (ids.field(ID).type !== 'string') return;
  const text = column(ID);
  const [lowest] = await ids.summarise([summary('min', text)]);
  if (!/^0/.test(String(lowest))) return;
  const [allDigits, anyPadded, shortest, longest] = await ids.summarise([
    summary('min', call('matches', text, '^[0-9]+$', '')),
    summary('max', call('matches', text, '^0[0-9]', '')),
    summary('min', call('length', text)),
    summary('max', call('length', text)),
  ]);
  if (!allDigits || !anyPadded || shortest === longest) return;
  log.warn({
    message: `the ids in "${id}" have leading zeros and are sorted as text, so the split differs from one made where pandas read them as numbers`,
    hint: `to get that split, convert them first, with {id: astype, dtype: {${JSON.stringify(id)}: int}}`,
    at: ['id_col'],
  });
}
