// The rows of each class or group, in the order in which `numpy.unique` puts the classes.
import { configurationError, runError } from '../../../errors.js';
import { inCategoryOrder } from '../../../frame/expression/categories.js';
import { holdsNoValue, sortable } from '../../../frame/expression/convert.js';
import { call, column, type Expression } from '../../../frame/expression/tree.js';
import { type Field, typeName } from '../../../frame/expression/types.js';
import { type Frame, position } from '../../../frame/frame.js';
import { vectorNamed } from '../../../frame/table/table.js';
import type { RunContext } from '../../step.js';
import { atOption } from '../at-option.js';
import { markAsRead } from '../mark-as-read.js';
import { offendingRows } from '../offending-rows.js';
import { warnOfPaddedIds } from '../padded-ids.js';
import { isIntervalLabel } from '../pandas/bins/interval-labels.js';

/** The columns that an option names. */
export interface Classes {
  readonly option: string;
  readonly names: readonly string[];
  /** Set where the order of the classes changes nothing. */
  readonly inAnyOrder?: boolean;
}

/** Throws if the columns cannot be classes. */
export function traceClasses(frame: Frame, classes: Classes | undefined): Frame {
  if (!classes) return frame;
  atOption([classes.option], () => frame.typeOf(call('least', keyOf(frame.require(classes.names)))));
  return markAsRead(frame, classes.names);
}

export async function rowsByClass(frame: Frame, classes: Classes, context: RunContext): Promise<number[][]> {
  const { option, names, inAnyOrder } = classes;
  const fields = frame.require(names);
  for (const field of fields) {
    const rows = await offendingRows(frame, holdsNoValue(field), field.name, context);
    if (rows === undefined) continue;
    throw runError(`column "${field.name}" of table "${frame.key}" has no value in ${rows}`, {
      hint: 'give those rows a value with a fillna step first, or remove them with dropna',
      at: [option],
    });
  }
  const keys = frame.groupBy([]).select([['key', keyOf(fields)]]);
  const sorted = await keys
    .groupBy(['key'])
    .aggregate([])
    .sort([{ by: column('key') }])
    .derive([['class', position]])
    .materialise();
  if (!inAnyOrder) await warnOfPaddedIds(sorted, 'key', { option, name: names.join(', ') }, context.log);
  const members = Array.from({ length: await sorted.count() }, (): number[] => []);
  const numbered = keys.join(sorted, { type: 'left', on: [[column('key'), column('key')]] }, ['class']);
  const numbers = vectorNamed(await numbered.select(['class']).collect(), 'class');
  for (let row = 0; row < numbers.length; row++) members[Number(numbers.get(row))]?.push(row);
  return members;
}

/** scikit-learn joins several columns with spaces, and so orders them as text. */
function keyOf(fields: readonly Field[]): Expression {
  const [only] = fields;
  if (only && fields.length === 1) {
    // In pandas the labels of `cut` are intervals, which are ordered by their edges.
    const areIntervals = only.categories?.values.every(isIntervalLabel);
    return (areIntervals ? inCategoryOrder : sortable)(column(only.name));
  }
  const other = fields.find(({ type }) => !['string', 'integer', 'empty', 'unknown'].includes(type));
  if (other) {
    throw configurationError(
      `several columns of classes must hold text or whole numbers, but "${other.name}" is ${typeName(other.type)}`,
      { mention: other.name, hint: 'convert it with an astype step first' },
    );
  }
  return call('concat', ...fields.flatMap(({ name }) => [' ', column(name)]).slice(1));
}
