// What a table's columns hold. The engine does the counting, so no column is ever collected.

import { cellText } from '../../../frame/expression/cast.js';
import { sortable } from '../../../frame/expression/convert.js';
import {
  call,
  cast,
  column,
  type Expression,
  firstOf,
  isPresent,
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
import { holdsNhsNumbers } from '../../../gate/nhs-columns.js';
import { numberBins, timeBins } from './bins.js';

const VALUES_LISTED = 6;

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
  const columns: ColumnProfile[] = [];
  for (const field of frame.fields) {
    const alone = frame.select([field.name]);
    const [present, distinct] = await alone.summarise([
      summary('count_present', column(field.name)),
      summary('count_distinct', column(field.name)),
    ]);
    const isMasked =
      gate.masks(field.name) || (!gate.isOpen(field.name) && (await holdsNhsNumbers(alone, field)));
    const counts = { missing: rows - Number(present), distinct: Number(distinct) };
    const distribution =
      isMasked || counts.distinct === 0
        ? {}
        : gated(await distributionOf(alone, field, counts.distinct, Number(present)), (text) =>
            gate.cell(field.name, text),
          );
    columns.push({ name: gate.name(field.name), ...fullType(field), ...counts, isMasked, ...distribution });
  }
  return { rows, columns };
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

async function distributionOf(
  frame: Frame,
  field: Field,
  distinct: number,
  present: number,
): Promise<Partial<ColumnProfile>> {
  if (isNumeric(field.type) || isTemporal(field.type)) return spreadOf(frame, field);
  if (isNested(field.type)) return {};
  const isAllListed = distinct <= VALUES_LISTED;
  if (!isAllListed && distinct === present) return { values: [] };
  const commonest = await barsOf(
    countsBy(frame, cast(column(field.name), 'string'))
      .sort([{ by: column('count'), descending: true }, { by: sortable(column('label')) }])
      .slice(0, VALUES_LISTED),
  );
  // Among many values, one that occurs once says nothing about the column, and may be somebody's name.
  return { values: commonest.filter(({ count }) => isAllListed || count > 1) };
}

async function spreadOf(frame: Frame, field: Field): Promise<Partial<ColumnProfile>> {
  const { name, type } = field;
  const value = column(name);
  const zone = zoneOf(field);
  const local = zone ? call('to_local', value, zone) : value;
  const number = cast(isTemporal(type) ? call('epoch_micros', local) : value, 'float');
  const finite = type === 'float' ? call('if', call('is_finite', number), number, null) : number;
  const [least = null, most = null, from = null, to] = await frame.summarise(
    [value, finite].flatMap((of) => [summary('min', of), summary('max', of)]),
  );
  const range = [cellText(least, type), cellText(most, type)] as const;
  if (from === null) return { range };
  const bins = (isTemporal(type) ? timeBins : numberBins)(Number(from), Number(to), type);
  const binIndex = firstOf([
    [call('is_missing', finite), null],
    ...bins.slice(1).map(({ start }, index) => [call('less', finite, start), index] as const),
    [true, bins.length - 1],
  ]);
  const counts = new Map((await barsOf(countsBy(frame, binIndex))).map(({ label, count }) => [label, count]));
  return {
    range,
    histogram: bins.map(({ label }, index) => ({ label, count: counts.get(String(index)) ?? 0 })),
  };
}

function countsBy(frame: Frame, label: Expression): Frame {
  return frame
    .groupBy([['label', label]])
    .aggregate([['count', summary('count')]])
    .filter(isPresent(column('label')));
}

async function barsOf(counts: Frame): Promise<Bar[]> {
  const table = await counts.collect();
  const totals = vectorNamed(table, 'count');
  return cellsOf(vectorNamed(table, 'label')).map((label, row) => ({
    label: String(label),
    count: Number(totals.get(row)),
  }));
}
