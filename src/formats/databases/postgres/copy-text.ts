// Rows in the text format of COPY.
import { runError } from '../../../errors.js';
import { cellText } from '../../../frame/expression/cast.js';
import { calendarDateOf, dayOf } from '../../../frame/expression/time.js';
import { type Cell, type ColumnType, isNumberCell, isTemporal } from '../../../frame/expression/types.js';
import type { Table } from '../../../frame/table/table.js';
import { fromValue, typeOfValue } from '../../../frame/table/values.js';
import { grouped, quoted } from '../../../messages.js';
import { binaryBytes } from '../../../yaml/binary-text.js';
import type { TargetColumn } from './catalogue.js';

const CHUNK_LENGTH = 1 << 16;
/** 0001-01-01. */
const FIRST_DAY = -719_162;
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Hears of each value, or item of an array, as it is spelt. */
type Listener = (text: string, type: ColumnType) => void;

/** The lines of a batch, some at a time. `columns` are in the batch's order, and `before` rows came before it. */
export function* copyChunks(
  batch: Table,
  columns: readonly TargetColumn[],
  before: number,
): Generator<string> {
  const fields = columns.map((column, index) => {
    const { type = 'empty', vector } = batch.columns[index] ?? {};
    return (row: number): string => {
      const cell = vector?.get(row) ?? null;
      if (cell === null) return '\\N';
      const text = fieldText(cell, type, column);
      if (typeof cell === 'number' && column.base !== 'bytea') return text;
      if (!text.includes('\0')) return escaped(text);
      throw runError(
        `row ${grouped(before + row + 1)} of column ${quoted([column.name])} holds a NUL character, which PostgreSQL's text cannot`,
        { hint: 'remove it with op.replace, or write to a bytea column' },
      );
    };
  });
  let chunk = '';
  for (let row = 0; row < batch.rowCount; row++) {
    chunk += `${fields.map((field) => field(row)).join('\t')}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk !== '') yield chunk;
}

export function escaped(text: string): string {
  return text.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character] ?? character);
}

/** A value that is not missing, as the server reads it for this column. */
export function fieldText(cell: Cell, type: ColumnType, column: TargetColumn, listener?: Listener): string {
  if (column.isArray && Array.isArray(cell)) return arrayText(cell, column, listener);
  const text = valueText(cell, type, column);
  listener?.(text, type);
  return text;
}

function arrayText(items: readonly unknown[], column: TargetColumn, listener?: Listener): string {
  const texts = items.map((item) => {
    if (Array.isArray(item) && !column.base.startsWith('json')) return arrayText(item, column, listener);
    const type = typeOfValue(item);
    if (type === 'empty') return 'NULL';
    const text = valueText(fromValue(item, type), type, column);
    listener?.(text, type);
    return `"${text.replace(/["\\]/g, '\\$&')}"`;
  });
  return `{${texts.join(',')}}`;
}

function valueText(cell: Cell, type: ColumnType, { base }: TargetColumn): string {
  if (base === 'bytea') return `\\x${binaryBytes(cellText(cell, type)).toString('hex')}`;
  if (type === 'float' && typeof cell === 'number' && Number.isFinite(cell)) {
    if (Object.is(cell, -0)) return '-0';
    // JavaScript would pad it with zeros, which an integer column would take for digits.
    if (Math.abs(cell) > Number.MAX_SAFE_INTEGER) return cell.toExponential();
  }
  const text = cellText(cell, type);
  if (!isTemporal(type) || !isNumberCell(cell)) return text;
  const day = type === 'date' ? Number(cell) : dayOf(cell);
  if (day >= FIRST_DAY) return text;
  const year = String(1 - calendarDateOf(day).year).padStart(4, '0');
  return `${text.replace(/^.*(?=-\d\d-\d\d)/, year)} BC`;
}
