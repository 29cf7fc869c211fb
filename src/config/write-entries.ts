// `write`: one entry, or a list of them.
import { attempt, configurationError, type KeyPath, type Problem, rejectMistakes } from '../errors.js';
import { formatOfPath } from '../formats/formats.js';
import { checkOptions } from '../yaml/check-options.js';
import { childOf, withEntries, without } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';
import { checkFileKeys, inEntry } from './file-options.js';
import { type Interpolation, tableKey } from './interpolation.js';
import type { Write } from './stage.js';
import { stageKeys, writeKeys } from './stage-options.js';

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
  const value = withFormatOfPartitions(written);
  checkFileKeys('write', value);
  const path = interpolation.outputNameAt([...at, 'path']) ?? [];
  if (
    path.some((segment) => segment.expression === undefined && /(?<!\$)\{key\}|\$key\b/.test(segment.text))
  ) {
    throw configurationError('the key of a table is written "${key}"', {
      hint: 'write that in the path',
      at: ['write', 'path'],
    });
  }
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

/** A folder has no extension to tell its format, and only Parquet has partitions. */
function withFormatOfPartitions(entry: unknown): unknown {
  if (!isMapping(entry) || !('partition_cols' in entry) || 'format' in entry || 'import_from' in entry)
    return entry;
  if (formatOfPath(String(childOf(entry, 'path')))) return entry;
  return withEntries(entry, [...Object.entries(entry), ['format', 'parquet']]);
}
