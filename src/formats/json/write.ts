import { configurationError } from '../../errors.js';
import { cellText, jsonText } from '../../frame/expression/cast.js';
import { type Cell, type ColumnType, isTemporal } from '../../frame/expression/types.js';
import type { Column } from '../../frame/table/table.js';
import type { DataFile, RowSource } from '../format.js';
import { writeText } from '../text/write-text.js';
import { isLines, type JsonWriteOptions } from './options.js';

const CHUNK_LENGTH = 1 << 16;

/** What goes around and between the items of a list or an object. */
interface Punctuation {
  readonly open: string;
  readonly between: string;
  readonly close: string;
}

/** The text of one item. `row` is in the batch, and `number` in the whole table. */
type Item = (columns: readonly Column[], row: number, number: number) => string;

export async function write(file: DataFile, options: JsonWriteOptions, rows: RowSource): Promise<void> {
  const hasLines = isLines(file.format, options);
  const { orient = 'records', indent } = options;
  if (hasLines && (orient !== 'records' || indent)) {
    throw configurationError(
      `JSON Lines has one record on each line, so "${file.name}" cannot be laid out otherwise`,
      {
        hint: `remove "${indent ? 'indent' : 'orient'}", or write plain JSON`,
        at: [indent ? 'indent' : 'orient'],
      },
    );
  }
  const chunks = chunksOf(rows, hasLines ? 'lines' : orient, indent ?? 0);
  await writeText(file, options.force_ascii ? escaped(chunks) : chunks);
}

async function* chunksOf(rows: RowSource, orient: JsonWriteOptions['orient'] | 'lines', indent: number) {
  /** Without `indent`, only the items of `ownLines` have lines of their own. */
  const around = ([open = '', close = '']: string, depth: number, ownLines = false): Punctuation => {
    const lineAt = (level: number) => (indent > 0 || ownLines ? `\n${' '.repeat(indent * level)}` : '');
    return { open: open + lineAt(depth + 1), between: `,${lineAt(depth + 1)}`, close: lineAt(depth) + close };
  };
  const keyOf = (name: string | number) => `${JSON.stringify(String(name))}:${indent > 0 ? ' ' : ''}`;
  const keys = rows.fields.map(({ name }) => keyOf(name));
  const rowIn = (brackets: '{}' | '[]', depth: number): Item => {
    const { open, between, close } = around(brackets, depth);
    const before = keys.map((key, index) => (index > 0 ? between : '') + (brackets === '{}' ? key : ''));
    return (columns, row) => {
      let text = open;
      for (const [index, { type, vector }] of columns.entries())
        text += before[index] + valueText(vector.get(row), type);
      return text + close;
    };
  };
  const top = around(orient === 'records' || orient === 'values' ? '[]' : '{}', 0, true);
  if (orient === 'lines') yield* items(rows, { open: '', between: '\n', close: '' }, rowIn('{}', 0));
  else if (orient === 'records' || orient === 'values')
    yield* items(rows, top, rowIn(orient === 'values' ? '[]' : '{}', 1));
  else if (orient === 'index') {
    const record = rowIn('{}', 1);
    yield* items(rows, top, (columns, row, number) => keyOf(number) + record(columns, row, number));
  } else if (orient === 'split') {
    const names = JSON.stringify(rows.fields.map(({ name }) => name));
    yield top.open + keyOf('columns') + names + top.between + keyOf('data');
    yield* items(rows, around('[]', 1, true), rowIn('[]', 2));
    yield top.close;
  } else {
    yield top.open;
    for (const [index, { type }] of rows.fields.entries()) {
      yield (index > 0 ? top.between : '') + keys[index];
      const cell: Item = (columns, row, number) =>
        keyOf(number) + valueText(columns[index]?.vector.get(row) ?? null, type);
      yield* items(rows, around('{}', 1), cell);
    }
    yield top.close;
  }
  // Also for no rows of JSON Lines, since a file of zero bytes could not be loaded again.
  yield '\n';
}

async function* items(
  rows: RowSource,
  { open, between, close }: Punctuation,
  item: Item,
): AsyncGenerator<string> {
  let text = '';
  let count = 0;
  for await (const { columns, rowCount } of rows.batches()) {
    for (let row = 0; row < rowCount; row++, count++) {
      text += (count === 0 ? open : between) + item(columns, row, count);
      if (text.length < CHUNK_LENGTH) continue;
      yield text;
      text = '';
    }
  }
  yield count === 0 ? open.trim() + close.trim() : text + close;
}

function valueText(cell: Cell, type: ColumnType): string {
  if (cell === null) return 'null';
  if (isTemporal(type)) return `"${cellText(cell, type)}"`;
  if (typeof cell === 'string') return JSON.stringify(cell);
  if (typeof cell !== 'number' || !Number.isFinite(cell)) return jsonText(cell);
  if (type !== 'float' || !Number.isInteger(cell)) return String(cell);
  return Number.isSafeInteger(cell) ? `${cell}.0` : cell.toExponential();
}

async function* escaped(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  for await (const chunk of chunks) {
    yield chunk.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  }
}
