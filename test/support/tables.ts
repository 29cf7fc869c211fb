import { describe } from 'vitest';
import { memoryExecutor } from '../../src/engines/memory/executor.js';
import { castCell, cellText } from '../../src/frame/expression/cast.js';
import { isTemporal } from '../../src/frame/expression/types.js';
import { Frame } from '../../src/frame/frame.js';
import type { Executor } from '../../src/frame/relation.js';
import { columnOf, emptyTable, type Table, tableOf } from '../../src/frame/table/table.js';
import { columnFromValues } from '../../src/frame/table/values.js';
import { cellsOf } from '../../src/frame/table/vector.js';
import { duckDb } from './duckdb.js';

/** Columns of values. A name may end in its type, as `day:date` does; dates are then given as ISO text. */
export function tableFrom(columns: Record<string, unknown[]>): Table {
  return tableOf(
    Object.entries(columns).map(([label, values]) => {
      const [, name, type] = /^(.*):(string|integer|float|boolean|date|datetime|instant)$/s.exec(label) ?? [];
      if (!type) return columnFromValues(label, values.length, (row) => values[row]);
      return columnOf(
        { name, type },
        values.map((value) => (isTemporal(type) ? castCell(value, 'string', type) : value)),
      );
    }),
  );
}

/** A column `x` of 15 March at 09:30. Only a database or a binary file can give the years outside 1 to 9999. */
export function timesInYears(years: number[]): Table {
  const micros = years.map((year) => BigInt(new Date('2000-03-15T09:30Z').setUTCFullYear(year)) * 1000n);
  return tableOf([columnOf({ name: 'x', type: 'datetime' }, micros)]);
}

/** The values by column name, with dates as ISO text. */
export function columnsOf(table: Table) {
  return Object.fromEntries(
    table.columns.map(({ name, type, vector }) => [
      name,
      cellsOf(vector).map((cell) => (cell !== null && isTemporal(type) ? cellText(cell, type) : cell)),
    ]),
  );
}

export async function columnsIn(source: Frame | Table) {
  return columnsOf(source instanceof Frame ? await source.collect() : source);
}

export function typesIn(source: Frame | Table) {
  return Object.fromEntries(
    (source instanceof Frame ? source.fields : source.columns).map(({ name, type }) => [name, type]),
  );
}

const executors: [name: string, executor: () => Executor][] = [
  ['arquero', () => memoryExecutor],
  ['duckdb', () => duckDb],
];

/** Declares the same tests once for each engine. */
export function onEachEngine(
  title: string,
  tests: (frameOf: (columns: Record<string, unknown[]> | Table, key?: string) => Frame) => void,
) {
  for (const [name, executor] of executors) {
    describe(`${title} (${name})`, () =>
      tests((columns, key = 'data') =>
        Frame.of(executor(), typeof columns.rowCount === 'number' ? columns : tableFrom(columns), key),
      ));
  }
}

/** The frame as a trace sees it, with every column of `type` if one is given. */
export function withoutRows(frame: Frame, type?) {
  const fields = frame.relation.fields.map((field) => (type ? { name: field.name, type } : field));
  return Frame.of(memoryExecutor, emptyTable(fields), frame.key);
}
