// What `cut` and `qcut` share: from edges to a column of labels.
import { configurationError, type ErrorKind, StagerunError } from '../../../../errors.js';
import { castCell } from '../../../../frame/expression/cast.js';
import { categoryLiterals, MAX_ORDERED } from '../../../../frame/expression/categories.js';
import { compareCells } from '../../../../frame/expression/order.js';
import {
  bisecting,
  call,
  column,
  type Expression,
  isPresent,
  literal,
  secretLiteral,
} from '../../../../frame/expression/tree.js';
import type { Cell } from '../../../../frame/expression/types.js';
import type { Frame } from '../../../../frame/frame.js';
import { counted } from '../../../../messages.js';
import {
  either,
  flag,
  integer,
  list,
  number,
  oneOf,
  optional,
  required,
  text,
  type ValuesOf,
} from '../../../../yaml/option.js';
import { isSpeltAsCode } from '../../../../yaml/written-value.js';
import { columnName } from '../../../column-names.js';
import type { RunContext } from '../../../step.js';
import { atOption } from '../../at-option.js';
import { numbersIn } from '../../column-transformer/transformer-class.js';
import { markAsRead } from '../../mark-as-read.js';
import { offendingRows } from '../../offending-rows.js';
import { eachTableWithRows, type TransformationStep } from '../../transformation.js';
import { type Intervals, intervalLabels } from './interval-labels.js';

export const binCount = integer({ minimum: 1, maximum: MAX_ORDERED });
export const edgeCount = { minItems: 2, maxItems: MAX_ORDERED + 1 };

export const columnOptions = {
  column: required(columnName, 'The column whose values go into bins.'),
  as: optional(columnName, 'The name of the new column. By default it takes the place of "column".'),
};

export const labelOptions = {
  labels: optional(
    either(list(either(text, number(), flag)), oneOf(false)),
    'One for each bin, or false for their numbers from 0. By default intervals, such as (0, 18].',
  ),
  precision: optional(
    integer({ minimum: 0, maximum: 19 }),
    'The digits of the edges in intervals. By default 3.',
  ),
  duplicates: optional(oneOf('raise', 'drop'), 'With drop, edges that are equal count once.'),
};

/** A number, or a date as text. */
export type Edge = number | string;

export interface Binning
  extends ValuesOf<typeof columnOptions & typeof labelOptions>,
    Omit<Intervals, 'precision'> {
  readonly ordered: boolean;
  /** The option that decides the edges. */
  readonly option: string;
  /** Ascending. */
  readonly edges: readonly Edge[] | ((frame: Frame, name: string) => Promise<readonly number[]>);
}

interface Bins {
  readonly edges: readonly Edge[];
  readonly labels: readonly Expression[];
}

export function binningStep(binning: Binning): TransformationStep {
  const { edges, labels } = binning;
  const [name, as] = [String(binning.column), String(binning.as ?? binning.column)];
  const named = labels ? labelLiterals(as, typedLabels(labels), binning.ordered) : undefined;
  const binsFor = (all: readonly Edge[], kind: ErrorKind): Bins => {
    const distinct = distinctEdges(all, binning, kind);
    return { edges: distinct, labels: labelsFor(distinct, named, as, binning, kind) };
  };
  const source = typeof edges === 'function' ? edges : binsFor(edges, 'configuration');
  const isOfDates = typeof source !== 'function' && typeof source.edges[0] === 'string';
  const value = isOfDates ? column(name) : numbersIn(name);
  // Stands for the labels while the edges are not known, or if there are none.
  const [anyLabel = literal(null, 'integer')] =
    labels === false ? [] : (named ?? categoryLiterals(as, { values: [], isOrdered: true }, [null]));

  const trace = (frame: Frame): Frame =>
    atOption(['column'], () => {
      frame.typeOf(isOfDates ? call('date_of', value) : value);
      const label =
        typeof source === 'function'
          ? call('if', call('and', false, isPresent(value)), anyLabel, null)
          : labelOf(value, source, binning);
      return markAsRead(frame, [name]).derive([[as, label]]);
    });

  return eachTableWithRows(async (frame, context) => {
    const traced = trace(frame);
    const found = typeof source === 'function' ? await source(frame, name) : undefined;
    if (found?.length === 0) return traced;
    const bins = typeof source === 'function' ? binsFor(found ?? [], 'run') : source;
    await warnOfOutsiders(frame, call('not', isInside(value, bins, binning)), binning, context);
    if (bins.labels.length === 0) return traced;
    return frame.derive([[as, labelOf(value, bins, binning)]]);
  }, trace);
}

function distinctEdges(
  edges: readonly Edge[],
  { duplicates, option }: Binning,
  kind: ErrorKind,
): readonly Edge[] {
  const distinct = [...new Set(edges)];
  // pandas lets one bin have no width.
  if (distinct.length === edges.length || edges.length === 2) return edges;
  if (duplicates === 'drop') return distinct;
  throw new StagerunError(kind, [
    {
      message: `"${option}" gives ${counted(edges.length, 'edge')}, of which only ${distinct.length} differ`,
      hint: 'ask for fewer bins, or add "duplicates: drop" to merge those with no width',
      at: [option],
    },
  ]);
}

function labelsFor(
  edges: readonly Edge[],
  named: readonly Expression[] | undefined,
  as: string,
  binning: Binning,
  kind: ErrorKind,
): readonly Expression[] {
  const bins = edges.length - 1;
  if (binning.labels === false) return Array.from({ length: bins }, (_, index) => literal(index));
  if (named?.length === bins) return named;
  if (named) {
    const message = `"labels" has ${counted(named.length, 'label')} for ${counted(bins, 'bin')}`;
    throw new StagerunError(kind, [
      { message, hint: 'give one for each bin, or write "labels: false"', at: ['labels'] },
    ]);
  }
  const numbers = edges.filter((edge) => typeof edge === 'number');
  if (numbers.length < edges.length)
    throw configurationError('bins of dates need "labels"', {
      hint: 'give one for each bin, or write "labels: false"',
      at: ['bins'],
    });
  return labelLiterals(as, intervalLabels(numbers, { ...binning, precision: binning.precision ?? 3 }), true);
}

/** YAML's `1.0` arrives as text. It is a number among numbers, but `01` is a code. */
function typedLabels(labels: readonly (string | number | boolean)[]): readonly Cell[] {
  if (labels.every((label) => typeof label === 'boolean')) return labels;
  const numbers = labels.map((label) =>
    typeof label === 'string' && /^-?\d+\.\d*0$/.test(label) && !isSpeltAsCode(label)
      ? castCell(label, 'string', 'float')
      : label,
  );
  return numbers.every((label) => typeof label === 'number') ? numbers : labels.map(String);
}

function labelLiterals(name: string, labels: readonly Cell[], isOrdered: boolean): Expression[] {
  const distinct = [...new Set(labels)];
  const repeats = distinct.length < labels.length;
  if (repeats && isOrdered) {
    throw configurationError('"labels" has a label twice, so the bins have no order', {
      hint: 'make them differ, or use cut with "ordered: false"',
      at: ['labels'],
    });
  }
  return categoryLiterals(
    name,
    { values: repeats ? distinct.sort(compareCells) : distinct, isOrdered },
    labels,
  );
}

function isInside(value: Expression, { edges }: Bins, { right, includeLowest }: Binning): Expression {
  if (edges.length < 2) return call('is_missing', value);
  const [lowest, highest] = [secretLiteral(edges[0] ?? null), secretLiteral(edges.at(-1) ?? null)];
  return call(
    'and',
    call(right && !includeLowest ? 'greater' : 'greater_or_equal', value, lowest),
    call(right ? 'less_or_equal' : 'less', value, highest),
  );
}

function labelOf(value: Expression, bins: Bins, binning: Binning): Expression {
  const { edges, labels } = bins;
  const label = bisecting(
    0,
    labels.length,
    (index) => labels[index] ?? literal(null),
    (middle) => call(binning.right ? 'less_or_equal' : 'less', value, secretLiteral(edges[middle] ?? null)),
  );
  return call('if', isInside(value, bins, binning), label, null);
}

/** pandas is silent, and so loses the newborn from bands that start at 0. */
async function warnOfOutsiders(
  frame: Frame,
  isOutside: Expression,
  binning: Binning,
  context: RunContext,
): Promise<void> {
  const name = String(binning.column);
  const rows = await offendingRows(frame, call('and', isPresent(column(name)), isOutside), name, context);
  if (rows === undefined) return;
  const leavesLowest = binning.right && !binning.includeLowest;
  context.log.warn({
    message: `column "${name}" of table "${frame.key}" is in no bin, and gets no label, in ${rows}`,
    hint: `widen "${binning.option}"${leavesLowest ? '; the lowest edge is in a bin only with "include_lowest: true" or "right: false"' : ''}`,
    at: [binning.option],
  });
}
