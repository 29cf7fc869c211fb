// A folder of Parquet files, one for each combination of values in some columns.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Problem } from '../../errors.js';
import { cellText } from '../../frame/expression/cast.js';
import type { Cell, Field } from '../../frame/expression/types.js';
import { type Table, tableOf, vectorNamed } from '../../frame/table/table.js';
import { sliceOf } from '../../frame/table/vector.js';
import type { DataFile, RowSource } from '../format.js';
import { encoderFor } from '../parquet/write.js';
import { writeText } from '../text/write-text.js';
import { partitionedFields } from './columns.js';
import { FolderNames, PART_NAME } from './names.js';

/** The values that name the folders of a partition. */
export type PartitionTexts = readonly (string | null)[];

/** Neighbouring rows of one batch that belong to one partition. */
interface Run {
  readonly values: readonly Cell[];
  readonly rows: Table;
}

/**
 * Makes the folder `file.path`. `sorted` has the rows in the order of `columns`, so that one pass writes every
 * partition. Gives warnings of what other programs will read otherwise.
 */
export async function writePartitions(
  file: DataFile,
  columns: readonly string[],
  rows: RowSource,
  sorted: RowSource,
): Promise<Problem[]> {
  const { inFolders, inFiles } = partitionedFields(rows.fields, file, columns);
  const { compression } = file.options;
  const encoder = (source: RowSource) =>
    encoderFor(
      file,
      compression === null || typeof compression === 'string' ? compression : undefined,
      source,
    );
  async function writePart(folder: string, bytes: AsyncIterable<Uint8Array>): Promise<void> {
    await mkdir(join(file.path, folder), { recursive: true });
    await writeText({ ...file, name: PART_NAME, path: join(file.path, folder, PART_NAME) }, bytes);
  }

  // Readers take the types of one file for those of all.
  const encode = await encoder(only(inFiles, rows));
  const names = new FolderNames(columns);
  const partitions: PartitionTexts[] = [];
  const runs = runsOf(sorted, columns, inFiles);
  try {
    let next = await runs.next();
    while (!next.done) {
      const { values } = next.value;
      async function* batches(): AsyncGenerator<Table> {
        for (; !next.done && next.value.values === values; next = await runs.next()) yield next.value.rows;
      }
      const texts = textsOf(inFolders, values);
      partitions.push(texts);
      await writePart(names.pathOf(texts), encode({ fields: inFiles, batches }));
    }
  } finally {
    await runs.return();
  }
  if (partitions.length > 0) return folderWarnings(inFolders, partitions);
  // With no rows there are no folders, so one empty file tells all the columns.
  const empty = only([...inFiles, ...inFolders], rows);
  await writePart('', (await encoder(empty))(empty));
  return [];
}

export function textsOf(inFolders: readonly Field[], values: readonly Cell[]): PartitionTexts {
  return inFolders.map(({ type }, level) => {
    const cell = values[level] ?? null;
    return cell === null ? null : cellText(cell, type);
  });
}

export function folderWarnings(
  inFolders: readonly Field[],
  partitions: readonly PartitionTexts[],
): Problem[] {
  return inFolders.flatMap((field, level) =>
    readerWarnings(
      field,
      partitions.flatMap((texts) => texts[level] ?? []),
    ),
  );
}

function only(fields: readonly Field[], rows: RowSource): RowSource {
  return {
    fields,
    async *batches() {
      for await (const batch of rows.batches()) yield partOf(batch, fields, 0, batch.rowCount);
    },
  };
}

function partOf(batch: Table, fields: readonly Field[], start: number, end: number): Table {
  const columns = fields.map((field) => ({
    ...field,
    vector: sliceOf(vectorNamed(batch, field.name), start, end),
  }));
  return tableOf(columns, end - start);
}

/** The runs of one partition share one array of `values`. */
async function* runsOf(
  sorted: RowSource,
  columns: readonly string[],
  fields: readonly Field[],
): AsyncGenerator<Run, void> {
  let values: readonly Cell[] | undefined;
  for await (const batch of sorted.batches()) {
    const keys = columns.map((name) => vectorNamed(batch, name));
    const holds = (row: number, cells: readonly Cell[]) =>
      keys.every((key, level) => key.get(row) === cells[level]);
    for (let start = 0, end = 0; start < batch.rowCount; start = end) {
      if (!values || !holds(start, values)) values = keys.map((key) => key.get(start));
      do end++;
      while (end < batch.rowCount && holds(end, values));
      yield { values, rows: partOf(batch, fields, start, end) };
    }
  }
}

/** A folder's name has no type, so readers guess one from the values that are not missing. */
function readerWarnings({ name, type }: Field, present: readonly string[]): Problem[] {
  const place = { at: ['partition_cols'], mention: name };
  if (present.length === 0) {
    const message = `column "${name}" has only missing values, so pyarrow and pandas cannot tell its type from the folders`;
    return [{ message, hint: 'fill it with "fillna", or partition by another column', ...place }];
  }
  if (type !== 'string' || !present.every((text) => /^-?\d+$/.test(text))) return [];
  return [
    {
      message: `column "${name}" is text of digits, which pyarrow and pandas read from folders as numbers, without leading zeros`,
      hint: 'give them its type in "partitioning", or partition by another column',
      ...place,
    },
  ];
}
