import { Zip, ZipDeflate } from 'fflate';
import { configurationError, rejectMistakes, runError } from '../../errors.js';
import { cellText } from '../../frame/expression/cast.js';
import { dayOf, MICROS_PER_DAY, timeOfDay } from '../../frame/expression/time.js';
import { type Cell, type ColumnType, type Field, isNumberCell } from '../../frame/expression/types.js';
import { counted } from '../../messages.js';
import { looksLikeCode, plainOf } from '../../yaml/written-value.js';
import type { DataFile, RowSource } from '../format.js';
import { writeText } from '../text/write-text.js';
import { columnLetters, MAX_CELL_LENGTH, MAX_SHEET_COLUMNS, MAX_SHEET_ROWS } from './grid.js';
import { EPOCH_1900, FIRST_REGULAR_SERIAL, SERIAL_LIMIT } from './number-formats.js';
import type { XlsxWriteOptions } from './options.js';
import { SHEET_END, Style, sheetPath, sheetStart, smallParts } from './parts.js';
import { sheetNameMistakes } from './sheet-names.js';
import { escapeText } from './xml.js';

const CHUNK_LENGTH = 1 << 18;
/** Excel keeps 15 digits of a number. */
const EXACT_BELOW = 1e15;
/** More would need zip64, which fflate does not write. */
const MAX_PART_BYTES = 2 ** 32 - 2;
/** A zip stores local time. This has no zone, so it gives the same bytes in every time zone. */
const MODIFIED = '2000-01-01T12:00:00';
const OTHER_FORMAT = 'write CSV or Parquet instead';

interface Sheet {
  readonly options: XlsxWriteOptions;
  readonly rows: RowSource;
}

export function write(file: DataFile, options: XlsxWriteOptions, rows: RowSource): Promise<void> {
  return writeSheets(file, [{ options, rows }]);
}

export async function writeSheets(file: DataFile, sheets: readonly Sheet[]): Promise<void> {
  const names = sheets.map(({ options }) => options.sheet_name ?? 'Sheet1');
  rejectMistakes(names.flatMap(sheetNameMistakes));
  if (/\.xlsm$/i.test(file.name)) {
    throw configurationError(
      `Excel would not open "${file.name}", which is named as a workbook with macros`,
      {
        hint: 'end the path in ".xlsx"',
      },
    );
  }
  for (const sheet of sheets) await rejectOversize(file, sheet);
  const parts = smallParts(names).map(([path, xml]): Part => [path, [xml]]);
  const cells = sheets.map(
    ({ options, rows }, index): Part => [sheetPath(index), sheetXml(file, options, rows)],
  );
  await writeText(file, zipped(file, [...parts, ...cells]));
}

/** Counting is quick, so that the refusal does not come after a million rows are compressed. */
async function rejectOversize(file: DataFile, { options, rows }: Sheet): Promise<void> {
  if (rows.fields.length > MAX_SHEET_COLUMNS) throw tooLarge(file, counted(MAX_SHEET_COLUMNS, 'column'));
  let rowCount = options.header === false ? 0 : 1;
  for await (const batch of rows.batches()) {
    rowCount += batch.rowCount;
    if (rowCount > MAX_SHEET_ROWS)
      throw tooLarge(file, `${counted(MAX_SHEET_ROWS, 'row')}, the header included`);
  }
}

function tooLarge(file: DataFile, limit: string): Error {
  return runError(`cannot write "${file.name}": a sheet holds at most ${limit}`, { hint: OTHER_FORMAT });
}

type Part = readonly [path: string, chunks: Iterable<string> | AsyncIterable<string>];

async function* zipped(file: DataFile, parts: readonly Part[]): AsyncGenerator<Uint8Array> {
  const compressed: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    compressed.push(bytes);
  });
  for (const [path, chunks] of parts) {
    const member = new ZipDeflate(path, { level: 3, mem: 8 });
    member.mtime = MODIFIED;
    zip.add(member);
    for await (const chunk of chunks) {
      member.push(Buffer.from(chunk));
      if (member.size > MAX_PART_BYTES) throw tooLarge(file, '4 GB');
      yield* compressed.splice(0);
    }
    member.push(new Uint8Array(), true);
  }
  zip.end();
  yield* compressed;
}

/** The chunks end at the same rows, however the source batches them: the compressed bytes depend on that. */
async function* sheetXml(file: DataFile, { header, na_rep: missing }: XlsxWriteOptions, rows: RowSource) {
  const letters = rows.fields.map((_, column) => columnLetters(column));
  let xml = sheetStart(rows.fields.map(widthOf));
  let number = 0;
  const addRow = (contentAt: (column: number) => Content | undefined) => {
    xml += `<row r="${++number}">`;
    for (const [column, letter] of letters.entries()) {
      const content = contentAt(column);
      if (!content) continue;
      if ('text' in content && content.text.length > MAX_CELL_LENGTH) {
        const where = `column "${rows.fields[column]?.name}" has ${counted(content.text.length, 'character')} in row ${number} of the sheet`;
        throw runError(`cannot write "${file.name}": ${where}`, {
          hint: `a cell holds at most ${counted(MAX_CELL_LENGTH, 'character')}; ${OTHER_FORMAT}`,
        });
      }
      xml += cellXml(`${letter}${number}`, content);
    }
    xml += '</row>';
  };
  if (header !== false) addRow((column) => ({ style: Style.header, text: rows.fields[column]?.name ?? '' }));
  const forMissing =
    missing === undefined || missing === null || missing === ''
      ? undefined
      : contentOf(looksLikeCode(missing) ? String(missing) : plainOf(missing), 'unknown');
  for await (const { columns, rowCount } of rows.batches()) {
    for (let row = 0; row < rowCount; row++) {
      addRow((column) => {
        const cell = columns[column]?.vector.get(row) ?? null;
        return cell === null ? forMissing : contentOf(cell, columns[column]?.type ?? 'unknown');
      });
      if (xml.length < CHUNK_LENGTH) continue;
      yield xml;
      xml = '';
    }
  }
  yield xml + SHEET_END;
}

/** Wide enough that Excel does not show #### for a date. */
function widthOf({ name, type }: Field): number {
  return Math.min(50, Math.max(name.length + 2, type === 'datetime' || type === 'instant' ? 21 : 13));
}

type Content = { readonly style: number } & (
  | { readonly text: string }
  | { readonly value: string | boolean }
);

/**
 * A value that Excel would alter as a number or a date is written as text, in the general style so that it is typed
 * again when read.
 */
function contentOf(cell: Cell, type: ColumnType): Content {
  if (typeof cell === 'boolean') return { style: Style.general, value: cell };
  if (!isNumberCell(cell))
    return { style: type === 'unknown' ? Style.general : Style.text, text: cellText(cell, type) };
  if (type === 'date' || type === 'datetime') {
    const [days, time] = type === 'date' ? [Number(cell), 0] : [dayOf(cell), timeOfDay(cell)];
    const serial = days + EPOCH_1900;
    const fits = serial >= FIRST_REGULAR_SERIAL && serial < SERIAL_LIMIT && time % 1000 === 0;
    if (fits) return { style: Style[type], value: String(serial + time / MICROS_PER_DAY) };
  } else if (type !== 'instant' && typeof cell === 'number' && Number.isFinite(cell)) {
    const style = type === 'integer' ? Style.integer : Style.general;
    if (Math.abs(cell) < EXACT_BELOW) return { style, value: String(cell) };
    if (type !== 'integer') return { style, value: cell.toExponential() };
  }
  return { style: Style.general, text: cellText(cell, type) };
}

function cellXml(reference: string, content: Content): string {
  const start = `<c r="${reference}"${content.style === Style.general ? '' : ` s="${content.style}"`}`;
  if ('text' in content) {
    const space = /^\s|\s$|\n/.test(content.text) ? ' xml:space="preserve"' : '';
    return `${start} t="inlineStr"><is><t${space}>${escapeText(content.text)}</t></is></c>`;
  }
  const { value } = content;
  return typeof value === 'boolean'
    ? `${start} t="b"><v>${Number(value)}</v></c>`
    : `${start}><v>${value}</v></c>`;
}
