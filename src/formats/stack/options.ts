// When files are stacked, some options of `load` apply to each file, and the others to the table that they make.
import { runError } from '../../errors.js';
import { columnHint } from '../../frame/column-errors.js';
import { checkOptions } from '../../yaml/check-options.js';
import { type Mapping, without } from '../../yaml/mapping.js';
import { openObject } from '../../yaml/option.js';
import { columnarReadOptions } from '../columnar/options.js';
import type { DataFile } from '../format.js';
import { type LoadOptions, sharedReadOptions } from '../shared-options.js';
import type { Partition } from './hive.js';

/** A file, a member of a zip file or a sheet, which gives a table some or all of its rows. */
export interface Part extends DataFile {
  /** The columns that its folders add. */
  readonly partitions: readonly Partition[];
  /** Its path in the one folder, zip file or workbook that the entry names, or else `name`. Empty for a lone file. */
  readonly source: string;
}

const tableOptions = openObject({ ...sharedReadOptions, ...columnarReadOptions });

/** Whether a table is more than one file as it stands. */
export function needsStacking(parts: readonly Part[], sourceColumn: string | undefined): boolean {
  return (
    parts.length > 1 || sourceColumn !== undefined || parts.some(({ partitions }) => partitions.length > 0)
  );
}

export function optionsOfPart({ options }: Part): Mapping {
  return without(options, ['index_col']);
}

/**
 * The columns of the stacked table, and the options that are left to apply to them. `inFiles` are the columns that the
 * parts gave, with any repeats. `name` stands for all the parts in messages.
 */
export function stackedLayout(
  parts: readonly Part[],
  inFiles: readonly string[],
  name: string,
  sourceColumn: string | undefined,
): { names: string[]; options: LoadOptions } {
  const given = parts[0]?.options ?? {};
  // Excel's letters, like positions, are places in each file.
  const applied = typeof given.usecols === 'string' ? ['nrows', 'usecols'] : ['nrows'];
  const { columns, usecols, ...options } = checkOptions(tableOptions, without(given, applied));
  const all = [
    ...new Set([...inFiles, ...parts.flatMap(({ partitions }) => partitions.map(([column]) => column))]),
  ];
  const absent = columns?.find((column) => !all.includes(column));
  if (absent !== undefined) {
    throw runError(`"columns" names column "${absent}", which is not in "${name}"`, {
      hint: columnHint(absent, all),
      at: ['columns'],
    });
  }
  const names = columns ? [...new Set(columns)] : all;
  if (sourceColumn !== undefined && all.includes(sourceColumn)) {
    throw runError(`"${name}" already has a column "${sourceColumn}"`, {
      hint: 'give "source_column" another name',
      at: ['source_column'],
    });
  }
  const source = sourceColumn === undefined ? [] : [sourceColumn];
  const kept = usecols?.flatMap((column) => (typeof column === 'number' ? names : [column]));
  return {
    names: [...names, ...source],
    options: { ...options, ...(kept && { usecols: [...kept, ...source] }) },
  };
}
