// What a table's columns hold. The engine does the counting, so no column is ever collected.

import { inBatches } from '../../../frame/batches.js';
import { cellText } from '../../../frame/expression/cast.js';
import {
  bisecting,
  call,
  cast,
  column,
  type Expression,
  isIn,
  isPresent,
  literal,
  over,
  summary,
} from '../../../frame/expression/tree.js';
import {
  type Field,
  type FullType,
  fullType,
  isNested,
  isNumeric,
  isTemporal,
  zoneOf,
} from '../../../frame/expression/types.js';
import type { Frame } from '../../../frame/frame.js';
import { vectorNamed } from '../../../frame/table/table.js';
import { cellsOf } from '../../../frame/table/vector.js';
import type { Gate } from '../../../gate/gate.js';
import { holdsNhsNumbers, mayHoldNhsNumbers } from '../../../gate/nhs-columns.js';
import { type Bin, numberBins, timeBins } from './bins.js';

const VALUES_LISTED = 6;
/** Columns are profiled together, as many as fit both limits. */
const BATCH_COLUMNS = 50;
const BATCH_CELLS = 2_000_000;

export interface Bar {
  readonly label: string;
  readonly count: number;
}

export interface ColumnProfile extends FullType {
  readonly name: string;
  readonly missing: number;
  readonly distinct: number;
  /** Then there is no range, no histogram and no value. */
  readonly isMasked: boolean;
  /** Of numbers and dates. */
  readonly range?: readonly [least: string, most: string];
  readonly histogram?: readonly Bar[];
  /** The commonest of text and booleans. */
  readonly values?: readonly Bar[];
}

export interface TableProfile {
  readonly rows: number;
  readonly columns: readonly ColumnProfile[];
}

/** It reads more rows than a run does to find columns of NHS numbers. */
export async function profileOf(table: Frame, gate: Gate): Promise<TableProfile> {
  const frame = table.groupBy([]);
  const rows = await frame.count();
  const width = Math.max(1, Math.min(BATCH_COLUMNS, Math.floor(BATCH_CELLS / rows)));
  const columns: ColumnProfile[] = [];
  for (const names of inBatches(frame.names, width)) {
    // A database stores a slice, and then need not plan with the whole table for each column.
    const batch = width > 1 ? frame.select(names).slice(0, rows) : frame.select(names);
    columns.push(...(await profileColumns(batch, rows, gate)));
  }
  return { rows, columns };
}

interface Measured {
  readonly field: Field;
  readonly present: number;
  readonly distinct: number;
  readonly isMasked: boolean;
  readonly range?: ColumnProfile['range'];
  readonly bins?: readonly Bin[];
}

async function profileColumns(frame: Frame, rows: number, gate: Gate): Promise<ColumnProfile[]> {
  const measured = await measure(frame, gate);
  const shown = measured.filter(({ isMasked, distinct }) => !isMasked && distinct > 0);
  const histograms = await histogramsOf(frame, shown);
  const commonest = await commonestOf(frame, shown);
  return measured.map((one) => {
    const { field, present, distinct, isMasked, range } = one;
    const distribution = { range, histogram: histograms.get(one), values: commonest.get(one) };
    return {
      name: gate.name(field.name),
      ...fullType(field),
      missing: rows - present,
      distinct,
      isMasked,
      ...gated(distribution, (text) => gate.cell(field.name, text)),
    };
  });
}

async function measure(frame: Frame, gate: Gate): Promise<Measured[]> {
  const summaries = frame.fields.map((field) => {
    const value = column(field.name);
    const ranged = hasRange(field) ? [value, finiteNumber(field)] : [];
    return [
      summary('count_present', value),
      summary('count_distinct', value),
      gate.isOpen(field.name) ? literal(false) : mayHoldNhsNumbers(field),
      ...ranged.flatMap((of) => [summary('min', of), summary('max', of)]),
    ];
  });
  const cells = await frame.summarise(summaries.flat());
  const measured: Measured[] = [];
  for (const [index, field] of frame.fields.entries()) {
    const own = cells.splice(0, summaries[index]?.length);
    const [present, distinct, mayHold, least = null, most = null, from = null, to] = own;
    const { name, type } = field;
    const isMasked = gate.masks(name) || (mayHold === true && (await holdsNhsNumbers(frame, field)));
    const binsOf = isTemporal(type) ? timeBins : numberBins;
    measured.push({
      field,
      present: Number(present),
      distinct: Number(distinct),
      isMasked,
      range: isMasked || least === null ? undefined : [cellText(least, type), cellText(most, type)],
      bins: isMasked || from === null ? undefined : binsOf(Number(from), Number(to), type),
    });
  }
  return measured;
}

function gated(
  { range, histogram, values }: Partial<ColumnProfile>,
  shown: (text: string) => string,
): Partial<ColumnProfile> {
  const bars = (all: readonly Bar[]) => all.map(({ label, count }) => ({ label: shown(label), count }));
  return {
    ...(range && { range: [shown(range[0]), shown(range[1])] }),
    ...(histogram && { histogram: bars(histogram) }),
    ...(values && { values: bars(values) }),
  };
}

function hasRange({ type }: Field): boolean {
  return isNumeric(type) || isTemporal(type);
}

/** A value's place on the axis of a histogram. */
function finiteNumber(field: Field): Expression {
  const value = column(field.name);
  const zone = zoneOf(field);
  const local = zone ? call('to_local', value, zone) : value;
  const number = cast(isTemporal(field.type) ? call('epoch_micros', local) : value, 'float');
  return field.type === 'float' ? call('if', call('is_finite', number), number, null) : number;
}

async function histogramsOf(frame: Frame, columns: readonly Measured[]): Promise<Map<Measured, Bar[]>> {
  const binned = columns.filter(({ bins }) => bins);
  const indices = binned.map(({ field, bins = [] }) => {
    const number = finiteNumber(field);
    const isBelow = (middle: number) => call('less', number, bins[middle]?.start ?? null);
    return call('if', isPresent(number), bisecting(0, bins.length, literal, isBelow), null);
  });
  const counts = await barsOf(frame, indices, (all) => all);
  return new Map(
    binned.map((one, at) => {
      const countIn = (bin: number) => counts[at]?.find(({ label }) => label === String(bin))?.count ?? 0;
      return [one, (one.bins ?? []).map(({ label }, bin) => ({ label, count: countIn(bin) }))];
    }),
  );
}

async function commonestOf(frame: Frame, columns: readonly Measured[]): Promise<Map<Measured, Bar[]>> {
  const others = columns.filter(({ field }) => !hasRange(field) && !isNested(field.type));
  const listed = others.filter(({ distinct, present }) => distinct <= VALUES_LISTED || distinct < present);
  const allListed = listed.flatMap(({ distinct }, at) => (distinct <= VALUES_LISTED ? at : []));
  const texts = listed.map(({ field }) => call('concat', column(field.name)));
  const bars = await barsOf(frame, texts, (counts) =>
    counts
      // Among many values, one that occurs once says nothing about the column, and may be somebody's name.
      .filter(call('or', call('greater', column('count'), 1), isIn(column('at'), allListed)))
      .sort([{ by: column('count'), descending: true }, { by: column('label') }])
      .filter(call('less_or_equal', over([column('at')], summary('row_number')), VALUES_LISTED)),
  );
  return new Map(others.map((one) => [one, bars[listed.indexOf(one)] ?? []]));
}

/** How often each expression has each value. `pick` gets a row for each, with its index `at`, `label` and `count`. */
async function barsOf(
  frame: Frame,
  labels: readonly Expression[],
  pick: (counts: Frame) => Frame,
): Promise<Bar[][]> {
  const [first, ...others] = labels.map((label, at) =>
    frame.select([
      ['at', literal(at)],
      ['label', label],
    ]),
  );
  if (!first) return [];
  const counts = first
    .concat(others)
    .groupBy(['at', 'label'])
    .aggregate([['count', summary('count')]])
    .filter(isPresent(column('label')));
  const table = await pick(counts).collect();
  const [texts, totals] = [vectorNamed(table, 'label'), vectorNamed(table, 'count')];
  const bars = labels.map((): Bar[] => []);
  for (const [row, at] of cellsOf(vectorNamed(table, 'at')).entries())
    bars[Number(at)]?.push({ label: String(texts.get(row)), count: Number(totals.get(row)) });
  return bars;
}
