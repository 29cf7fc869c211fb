// `write`: one entry, or a list of them.
import { attempt, configurationError, type KeyPath, type Problem, rejectMistakes } from '../errors.js';
import { readConnection } from '../formats/databases/connection-option.js';
import { tableParts } from '../formats/databases/table-name.js';
import { isTableWrite, tableWriteKeys } from '../formats/databases/write-options.js';
import { formatOfPath } from '../formats/formats.js';
import { checkOptions } from '../yaml/check-options.js';
import { childOf, type Mapping, withEntries, without } from '../yaml/mapping.js';
import { isMapping, object } from '../yaml/option.js';
import { checkFileKeys, inEntry } from './file-options.js';
import { type Interpolation, tableKey } from './interpolation.js';
import type { Segment } from './placeholder.js';
import type { Write } from './stage.js';
import { stageKeys, writeKeys } from './stage-options.js';
import { isUrl, rejectCredentials } from './urls.js';

export const tableWriteOption = object({
  ...tableWriteKeys,
  include: writeKeys.include,
  exclude: writeKeys.exclude,
});

/** For the options of a file, and of pandas' `to_sql`. */
const TABLE_HINTS: Readonly<Record<string, string>> = {
  path: 'name its receipt with "receipt"; to write a file too, make "write" a list of two entries',
  schema: 'put it in the name, as in table: clinic.visits',
  columns: 'choose them with a "select" step',
};

export function readWrites(value: unknown, interpolation: Interpolation): Write[] {
  if (!Array.isArray(value)) return [readEntry(value, ['write'], interpolation)];
  if (value.length === 0)
    throw configurationError('"write" has no entries', { hint: 'add one, with its "path"', at: ['write'] });
  const problems: Problem[] = [];
  const writes = value.flatMap((entry, index) => {
    const at = ['write', index];
    return attempt(problems, () => inEntry(at, () => readEntry(entry, at, interpolation))) ?? [];
  });
  rejectMistakes(problems);
  return writes;
}

function readEntry(written: unknown, at: KeyPath, interpolation: Interpolation): Write {
  if (isTableWrite(written)) return readTableEntry(written, at, interpolation);
  rejectCredentials(childOf(written, 'path') ?? written, ['write', 'path']);
  const value = withFormatOfFolder(written);
  checkFileKeys('write', value);
  const path = nameAt(at, 'path', interpolation);
  const write = checkOptions(stageKeys.write, value, ['write']);
  const sheetName = interpolation.outputNameAt([...at, 'sheet_name']);
  if (sheetName && write.import_from !== undefined) {
    throw configurationError('the options of your own writer cannot hold the key of a table', {
      hint: 'put ${key} in the path, or use "format: xlsx"',
      at: ['write', 'sheet_name'],
    });
  }
  return {
    at,
    path,
    sheetName,
    hasKey: path.includes(tableKey) || sheetName !== undefined,
    format: write.format,
    importFrom: write.import_from,
    include: write.include,
    exclude: write.exclude,
    options: without(write, Object.keys(writeKeys)),
  };
}

function readTableEntry(entry: Mapping, at: KeyPath, interpolation: Interpolation): Write {
  if ('connection' in entry) readConnection(entry, ['write']);
  const misplaced = Object.keys(entry).find((key) => Object.hasOwn(TABLE_HINTS, key));
  if (misplaced !== undefined) {
    throw configurationError(`a write to a database has no "${misplaced}"`, {
      hint: TABLE_HINTS[misplaced],
      at: ['write', misplaced],
    });
  }
  if ('connection' in entry && 'table' in entry && !('receipt' in entry)) {
    throw configurationError('missing option "receipt"', {
      hint: 'DVC tracks only files, so add one that stands for the write, as in receipt: receipts/visits.json',
      at: ['write'],
    });
  }
  const {
    connection,
    table,
    if_exists = 'fail',
    include,
    exclude,
  } = checkOptions(tableWriteOption, entry, ['write']);
  const path = nameAt(at, 'receipt', interpolation);
  nameAt(at, 'table', interpolation);
  const database = { connection, table: tableParts(table, ['write', 'table']), ifExists: if_exists };
  return { at, path, hasKey: path.includes(tableKey), include, exclude, options: {}, database };
}

function nameAt(at: KeyPath, option: string, interpolation: Interpolation): readonly Segment[] {
  const name = interpolation.outputNameAt([...at, option]) ?? [];
  if (name.some(({ expression, text }) => expression === undefined && /(?<!\$)\{key\}|\$key\b/.test(text))) {
    throw configurationError('the key of a table is written "${key}"', {
      hint: `write that in the ${option}`,
      at: ['write', option],
    });
  }
  return name;
}

/** A folder has no extension to tell its format, and only Parquet has partitions. What is written to a URL is a folder. */
function withFormatOfFolder(entry: unknown): unknown {
  if (!isMapping(entry) || 'format' in entry || 'import_from' in entry) return entry;
  if (!('partition_cols' in entry || isUrl(entry.path)) || formatOfPath(String(entry.path))) return entry;
  return withEntries(entry, [...Object.entries(entry), ['format', 'parquet']]);
}
