// The list of formats, and the functions through which the rest of the program reads and writes files.
import { codeOf, configurationError, runError } from '../errors.js';
import { columnHint } from '../frame/column-errors.js';
import type { Field } from '../frame/expression/types.js';
import { tableOf } from '../frame/table/table.js';
import { suggest } from '../messages.js';
import { checkOptions } from '../yaml/check-options.js';
import { openObject } from '../yaml/option.js';
import { arrow } from './arrow/format.js';
import { csv, tsv } from './csv/format.js';
import type { Format } from './define-format.js';
import type { DataFile, ReadContext, ReadResult, RowSource } from './format.js';
import { json, jsonl } from './json/format.js';
import { tooLargeForMemory } from './limits.js';
import { applyOptions } from './load-options.js';
import { loadedFields } from './loaded-columns.js';
import { parquet } from './parquet/format.js';
import { sharedReadOptions, sharedWriteOptions } from './shared-options.js';
import { xlsx } from './xlsx/format.js';
import { writeOptions as xlsxWriteOptions } from './xlsx/options.js';

export const formats: readonly Format[] = [csv, tsv, json, jsonl, parquet, arrow, xlsx];

const loadOptions = openObject(sharedReadOptions);
const writeOptions = openObject(sharedWriteOptions);
const sheetOptions = openObject(xlsxWriteOptions);

export function findFormat(name: string): Format | undefined {
  return formats.find((format) => format.name === name || format.aliases?.includes(name));
}

function splitName(path: string): { stem: string; extension: string } {
  const start = Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1;
  const name = path.slice(start).replace(/(?<=.)\.gz$/i, '');
  const dot = name.lastIndexOf('.');
  return dot > 0
    ? { stem: name.slice(0, dot), extension: name.slice(dot).toLowerCase() }
    : { stem: name, extension: '' };
}

/** By the extension, ignoring a final `.gz`. */
export function formatOfPath(path: string): Format | undefined {
  const { extension } = splitName(path);
  return formats.find(({ extensions }) => extensions.includes(extension));
}

/** `data/a.csv.gz` gives `a`. */
export function stemOf(path: string): string {
  return splitName(path).stem;
}

/** The fields that `readTable` will give, from the start of the file. Undefined if even the names need all of it. */
export async function peekFields(file: DataFile, context: ReadContext): Promise<Field[] | undefined> {
  const fields = await reading(file, () => formatOf(file).peek(file, context));
  return (
    fields && loadedFields(fields, file.name, checkOptions(loadOptions, leftToApply(file).options), context)
  );
}

export function readTable(file: DataFile, context: ReadContext): Promise<ReadResult> {
  return reading(file, async () => {
    const format = formatOf(file);
    return applyLoadOptions(await format.read(file, context), leftToApply(file), context, format.typesItself);
  });
}

/** Excel's `usecols: "B:C"` means places in a sheet, so its reader has applied it. Other readers have refused it. */
function leftToApply(file: DataFile): DataFile {
  const { usecols, ...options } = file.options;
  return typeof usecols === 'string' ? { ...file, options } : file;
}

/** Applies the shared options in `file.options`, also to a table from elsewhere, such as a user's own loader. */
export function applyLoadOptions(
  result: ReadResult,
  file: Pick<DataFile, 'name' | 'options'>,
  context: ReadContext,
  isTyped?: boolean,
): ReadResult {
  return applyOptions(result, file.name, checkOptions(loadOptions, file.options), context, isTyped);
}

/** The fields that a write of these fields will hold. */
export function writtenFields<Item extends Field>(
  fields: readonly Item[],
  file: Pick<DataFile, 'name' | 'options'>,
): readonly Item[] {
  const { columns } = checkOptions(writeOptions, file.options);
  if (!columns) return fields;
  const byName = new Map(fields.map((field) => [field.name, field]));
  return [...new Set(columns)].map((name) => {
    const field = byName.get(name);
    if (field) return field;
    throw configurationError(`column "${name}" is not in the table written to "${file.name}"`, {
      hint: columnHint(name, [...byName.keys()]),
      at: ['columns', columns.indexOf(name)],
    });
  });
}

/** Writes straight to `file.path`. */
export async function writeTable(file: DataFile, rows: RowSource): Promise<void> {
  await formatToWrite(file).write(file, writtenRows(rows, file));
}

/** Writes one workbook to `file.path`. Each sheet has the options of its own entry of `write`. */
export async function writeWorkbook(
  file: DataFile,
  sheets: readonly { readonly options: DataFile['options']; readonly rows: RowSource }[],
): Promise<void> {
  formatToWrite(file);
  const { writeSheets } = await import('./xlsx/write.js');
  await writeSheets(
    file,
    sheets.map(({ options, rows }) => ({
      options: checkOptions(sheetOptions, options),
      rows: writtenRows(rows, { name: file.name, options }),
    })),
  );
}

function writtenRows(rows: RowSource, file: Pick<DataFile, 'name' | 'options'>): RowSource {
  return {
    fields: writtenFields(rows.fields, file),
    rowCount: rows.rowCount,
    async *batches() {
      for await (const { columns, rowCount } of rows.batches())
        yield tableOf(writtenFields(columns, file), rowCount);
    },
  };
}

function formatToWrite(file: DataFile): Format {
  const format = formatOf(file);
  if (format.isText || !/\.gz$/i.test(file.name)) return format;
  throw configurationError(`"${file.name}" ends in ".gz", but ${format.name} has its own compression`, {
    hint: 'remove ".gz" from the path',
  });
}

function formatOf(file: DataFile): Format {
  const format = findFormat(file.format);
  if (format) return format;
  const names = formats.map(({ name }) => name);
  throw configurationError(`unknown format "${file.format}"`, {
    hint: suggest(file.format, names, 'formats'),
  });
}

const SYSTEM_ERRORS: Readonly<Record<string, readonly [fault: string, hint?: string]>> = {
  ENOENT: ['does not exist'],
  ENOTDIR: ['does not exist'],
  EISDIR: ['is a folder', 'name a file in it, or several with a pattern such as "*.csv"'],
  EACCES: ['may not be read', 'check its permissions'],
  EPERM: ['may not be read', 'check its permissions'],
  EBUSY: ['is locked by another program', 'close it there'],
  ELOOP: ['is a link that leads back to itself'],
  ENAMETOOLONG: ['has too long a name'],
  EIO: ['could not be read from its disk'],
};

/** Runs a read of `file`, and puts the system's errors in the user's terms. */
export async function reading<Result>(
  file: Pick<DataFile, 'name'>,
  read: () => Promise<Result>,
): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof RangeError && /allocation failed/i.test(error.message))
      throw tooLargeForMemory(file.name);
    const [fault, hint] = SYSTEM_ERRORS[codeOf(error) ?? ''] ?? [];
    throw fault ? runError(`input "${file.name}" ${fault}`, { hint }) : error;
  }
}
