// Applies the options that all formats share to what a reader returned.

import { runError } from '../errors.js';
import { castCell, cellText } from '../frame/expression/cast.js';
import {
  type Cell,
  type DecimalType,
  type Field,
  type Integer,
  isDecimal,
  isNumberCell,
  isTemporal,
  typeName,
  zoneOf,
} from '../frame/expression/types.js';
import { inZoneOf } from '../frame/expression/zoned.js';
import { clockChangeFault, fromLocal, toLocal } from '../frame/expression/zones.js';
import { builderFor } from '../frame/table/builder.js';
import { type Column, tableOf, takeRows } from '../frame/table/table.js';
import { rowRange } from '../frame/table/vector.js';
import { ownValue } from '../yaml/mapping.js';
import { asText } from './as-text.js';
import { asDecimals, doesNotFit } from './decimal-columns.js';
import type { ReadContext, ReadResult } from './format.js';
import { inZone, loadedColumns, warnOfTypos } from './loaded-columns.js';
import { indexFlag } from './loaded-index.js';
import type { LoadOptions } from './shared-options.js';
import { type Dtype, dtypeNamed } from './typing/dtype.js';
import { CLOCK_CHANGE_HINT, type ColumnOrigin, shownValue } from './typing/explain.js';
import { describesTimes, rulesForText, type TypingRules } from './typing/rules.js';
import { naValueTest } from './typing/type-inference.js';
import { typeText } from './typing/type-text.js';

/**
 * Selects, orders and converts the columns. `isTyped` says that the reader has already typed its text by the
 * options, as the CSV reader has.
 */
export function applyOptions(
  { table, ...places }: ReadResult,
  fileName: string,
  options: LoadOptions,
  context: ReadContext,
  isTyped = false,
): ReadResult {
  const { nrows = Infinity } = options;
  const { columns, rowCount } = nrows < table.rowCount ? takeRows(table, rowRange(0, nrows)) : table;
  const names = columns.map(({ name }) => name);
  warnOfTypos(names, fileName, options, context);
  // `textColumns` is dropped: a value stored as a number has no original text to keep.
  const loaded = loadedColumns(names, fileName, options, { ...context, textColumns: undefined });
  const converted = loaded.flatMap(({ position, name, rules, isUsed }) => {
    const found = columns[position];
    if (!found) return [];
    if (!isUsed) return { ...found, name };
    const origin = { name, file: fileName, context, ...places };
    const asked = askedDtype(name, options);
    const column = inZone(
      isTyped ? { ...found, name } : convertColumn({ ...found, name }, options, rules, origin),
      rules,
    );
    if (rules.wanted === 'date' && column.type !== 'date')
      return { ...cast(column, 'date', origin), ...indexFlag(found) };
    if (asked?.range && column.type === 'integer') checkRange(column, asked.range, origin);
    return { ...column, ...indexFlag(found) };
  });
  return { table: tableOf(converted, rowCount), ...places };
}

export function askedDtype(name: string, { dtype }: LoadOptions): Dtype | undefined {
  const spelling = typeof dtype === 'object' ? ownValue(dtype, name) : dtype;
  return spelling === undefined ? undefined : dtypeNamed(spelling, ['dtype']);
}

/** The part of `applyOptions` that `isTyped` leaves out. */
export function convertColumn(
  found: Column,
  options: LoadOptions,
  rules: TypingRules,
  origin: ColumnOrigin,
): Column {
  return convert(found, rulesToConvert(found.name, options, rules), origin);
}

/** The dtype `object` leaves a typed column as it is. */
export function rulesToConvert(name: string, options: LoadOptions, rules: TypingRules): TypingRules {
  const keepsType = askedDtype(name, options)?.holdsAnything && rules.wanted === 'string';
  return keepsType ? { ...rules, wanted: undefined } : rules;
}

function convert(found: Column, rules: TypingRules, origin: ColumnOrigin): Column {
  const { wanted } = rules;
  if (found.type === 'string') {
    const mayBeTime = !found.unparsed && describesTimes(rules);
    if (origin.context.textColumns?.(found.name) && !wanted) return withoutNaValues(found, rules);
    return wanted || mayBeTime
      ? typeText(asText(found.vector), rules, origin, 'time')
      : withoutNaValues(found, rules);
  }
  const column = withoutNaValues(found, rules);
  if (wanted === undefined || wanted === column.type) return column;
  if (isDecimal(wanted)) return toDecimals(column, wanted, origin);
  if (wanted !== 'time' && !isTemporal(wanted)) return cast(column, wanted, origin);
  // Numbers that are asked for as dates, such as 20240131.
  if (!isTemporal(column.type)) return typeText(asText(column.vector, column.type), rules, origin);
  if (wanted === 'time' || column.type === 'instant') return column;
  const converted = cast(column, wanted, origin);
  return rules.localZone ? fromLocalTimes(converted, rules.localZone, origin) : converted;
}

function fromLocalTimes(column: Column, zone: string, origin: ColumnOrigin): Column {
  const { vector } = column;
  const builder = builderFor('instant', vector.length);
  for (let row = 0; row < vector.length; row++) {
    const cell = vector.get(row);
    const instant = isNumberCell(cell) ? fromLocal(cell, zone) : null;
    if (instant === null && cell !== null)
      throw invalidValueError(
        { ...column, type: 'datetime' },
        row,
        clockChangeFault(zone),
        origin,
        CLOCK_CHANGE_HINT,
      );
    builder.push(instant);
  }
  return { ...column, vector: builder.finish() };
}

function withoutNaValues(column: Column, rules: TypingRules): Column {
  if (rules.naValues.length === 0) return column;
  const { type, vector } = column;
  const isNaValue = naValueTest(
    type === 'string' ? rulesForText(rules, column.unparsed?.looksLike === 'number') : rules,
  );
  // A stored time has no spelling of its own, so 1900-01-01 also stands for its midnight.
  const times = new Set(
    isTemporal(type)
      ? rules.naTexts.map((text) => castCell(inZoneOf(column, text), 'string', 'datetime'))
      : [],
  );
  const isMissing = (cell: Cell) =>
    isNaValue(cellText(cell, type).trim()) || (times.size > 0 && times.has(castCell(cell, type, 'datetime')));
  const rows = rowRange(0, vector.length).map((row) => (isMissing(vector.get(row)) ? -1 : row));
  return { ...column, vector: vector.take(rows) };
}

function cast(column: Column, type: Field['type'], origin: ColumnOrigin): Column {
  const { name, vector } = column;
  const builder = builderFor(type, vector.length);
  const zone = type === 'date' ? zoneOf(column) : undefined;
  for (let row = 0; row < vector.length; row++) {
    const cell = vector.get(row);
    const converted = castCell(zone && isNumberCell(cell) ? toLocal(cell, zone) : cell, column.type, type);
    if (converted === null && cell !== null)
      throw invalidValueError(column, row, `is no ${typeName(type)}`, origin);
    builder.push(converted);
  }
  return { name, type, vector: builder.finish() };
}

function toDecimals(column: Column, type: DecimalType, origin: ColumnOrigin): Column {
  const { name } = column;
  const vector = asDecimals(column.vector, column.type, type);
  if (vector) return { name, type, vector };
  const kept = isDecimal(column.type) ? column : cast(column, 'float', origin);
  origin.context.log.warn(doesNotFit(`${origin.file}: column "${name}"`, type, kept.type));
  return kept;
}

function checkRange(column: Column, [min, max]: readonly [Integer, Integer], origin: ColumnOrigin): void {
  for (let row = 0; row < column.vector.length; row++) {
    const cell = column.vector.get(row);
    if (isNumberCell(cell) && (cell < min || cell > max)) {
      throw invalidValueError(column, row, `is outside the range ${min} to ${max}`, origin);
    }
  }
}

function invalidValueError(
  { name, type, vector }: Column,
  at: number,
  fault: string,
  origin: ColumnOrigin,
  hint = 'change the column\'s "dtype", or list the value in "na_values"',
): Error {
  const value = shownValue(cellText(vector.get(at), type), origin);
  const row = at + (origin.firstRow ?? 0);
  const line = origin.lineOf?.(row);
  const file = origin.fileOf?.(row) ?? origin.file;
  const place = origin.fileOf ? '' : `row ${row + 1} of `;
  return runError(`"${value}" in ${place}column "${name}" of "${file}" ${fault}`, {
    hint,
    position: line === undefined ? undefined : { file, line },
  });
}
