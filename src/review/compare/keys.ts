import { runError, type StagerunError } from '../../errors.js';
import { call, type Expression, over, summary } from '../../frame/expression/tree.js';
import type { Named } from '../../frame/lowering.js';
import type { Gate } from '../../gate/gate.js';
import { counted, grouped, quoted } from '../../messages.js';
import { rowCases } from './cases.js';
import { partsOf } from './equality.js';
import type { Aligned, SharedColumn } from './match-rows.js';
import { SIDES, type Side } from './table-diff.js';

/** The first table in which two rows have the same key. Missing keys are the same too. */
export async function sideWithRepeats(
  { frames }: Aligned,
  key: readonly SharedColumn[],
): Promise<Side | undefined> {
  for (const side of SIDES) {
    const groups = valuesOf(key, side).map((value, index): Named<Expression> => [`key ${index}`, value]);
    if ((await frames[side].groupBy(groups).aggregate([]).count()) < (await frames[side].count()))
      return side;
  }
  return undefined;
}

export async function repeatedKeyError(
  { frames }: Aligned,
  key: readonly SharedColumn[],
  side: Side,
  gate: Gate,
): Promise<StagerunError> {
  const repeats = frames[side].filter(call('greater', over(valuesOf(key, side), summary('row_number')), 1));
  const [first] = await rowCases(repeats.slice(0, 1), side, key, gate);
  const value = first?.values.map((each) => (each.value === null ? 'missing' : each.value)).join(', ');
  const which = quoted(key.map(({ name }) => gate.name(name)));
  return runError(
    `the key ${which} is not unique in ${frames[side].key}: it is repeated in ${counted(await repeats.count(), 'row')}, first in row ${grouped(first?.row ?? 0)} (${value})`,
    { hint: 'give --key the columns that tell the rows apart, or compare whole rows with --no-key' },
  );
}

function valuesOf(key: readonly SharedColumn[], side: Side): Expression[] {
  return key.flatMap(partsOf).map((part) => part[side]);
}
