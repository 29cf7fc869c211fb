// Spark writes the pages of each part. Node writes their footers, and puts them in place.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Problem } from '../../../errors.js';
import type { FieldToWrite } from '../../../formats/columnar/stored-type.js';
import type { DataFile } from '../../../formats/format.js';
import { joinParts } from '../../../formats/parquet/join-parts.js';
import { partitionedFields } from '../../../formats/partitions/columns.js';
import { FolderNames, partName } from '../../../formats/partitions/names.js';
import {
  folderWarnings,
  type PartitionTexts,
  textsOf,
  writePartitions,
} from '../../../formats/partitions/write.js';
import type { Field } from '../../../frame/expression/types.js';
import type { Relation } from '../../../frame/relation.js';
import { NotSql } from '../../sql/dialect.js';
import { columnIn, type Query } from '../../sql/query.js';
import type { Session } from '../../sql/session.js';
import type { Cluster } from './cluster-files.js';
import { parquetOptions, selectParts, storedValues } from './parquet-parts.js';

interface Written {
  readonly stored: readonly FieldToWrite[];
  /** The paths of the parts with a value of `folder`, in their order. */
  partsOf(folder: string): string[];
  discard(): void;
}

export async function writeParquet(
  cluster: Cluster,
  file: DataFile,
  query: Query,
  fields: readonly Field[],
): Promise<void> {
  cluster.database.staging.requireShared();
  const written = await writeParts(cluster, file, query, fields, () => '0');
  if (!written) return;
  query.rows.count = await joinParts(file, written.partsOf('0'), written.stored);
  written.discard();
}

/** As `writePartitions`. A partition has a file for each of its parts. */
export async function writeParquetFolder(
  cluster: Cluster,
  file: DataFile,
  columns: readonly string[],
  relation: Relation,
): Promise<Problem[]> {
  cluster.database.staging.requireShared();
  const { inFolders, inFiles } = partitionedFields(relation.fields, file, columns);
  const query = await cluster.frames.compiler.compile(relation);
  const folders = await foldersOf(cluster.frames.session, query, inFolders);
  const names = new FolderNames(columns);
  const paths = folders.map(({ texts }) => join(file.path, names.pathOf(texts)));
  const written = await writeParts(cluster, file, query, inFiles, (sorted) => folderKey(sorted, inFolders));
  if (!written) return [];
  let count = 0;
  for (const [index, { key }] of folders.entries()) {
    const [parts, folder = ''] = [written.partsOf(key), paths[index]];
    if (parts.length > 0) mkdirSync(folder, { recursive: true });
    for (const [number, part] of parts.entries())
      count += await joinParts(
        { ...file, path: join(folder, partName(number, parts.length)) },
        [part],
        written.stored,
      );
  }
  query.rows.count = count;
  written.discard();
  if (count > 0)
    return folderWarnings(
      inFolders,
      folders.map(({ texts }) => texts),
    );
  const none = { fields: relation.fields, async *batches() {} };
  return writePartitions(file, columns, none, none);
}

async function writeParts(
  { database, frames: { session }, loaded, dryRun }: Cluster,
  file: DataFile,
  given: Query,
  fields: readonly Field[],
  folderOf: (query: Query) => string,
): Promise<Written | undefined> {
  const options = parquetOptions(file);
  const { stored, values } = await storedValues(session, given, fields, loaded);
  const query = await session.withoutSortKeys(given);
  const statement = await selectParts(session, query, values, folderOf(query), loaded.rows);
  if (dryRun) return undefined;
  const { staging } = database;
  const name = session.name('parts');
  await database.writeUncounted(statement, {
    format: 'parquet',
    path: staging.locationOf(name),
    options,
    partitionBy: ['folder', 'part'],
  });
  session.deferred.noteRead(query.source);
  return {
    stored,
    partsOf: (folder) =>
      staging.numberedFolders(`${name}/folder=${folder}`).flatMap((part) => {
        const paths = staging.partsIn(part);
        // Several would have no order.
        if (paths.length !== 1) throw new Error('Spark did not write a part as one file');
        return paths;
      }),
    discard: () => staging.discard(name),
  };
}

/** Spark would put the values themselves in its folders' names, by rules of its own. */
function folderKey(query: Query, fields: readonly Field[]): string {
  const columns = fields.map(({ name }) => columnIn(query, name));
  return fields.length === 0
    ? '0'
    : `xxhash64(${columns.map((column) => `${column} IS NULL, ${column}`).join(', ')})`;
}

/** The combinations of values, in the order in which our writer names their folders. */
async function foldersOf(
  session: Session,
  query: Query,
  fields: readonly Field[],
): Promise<{ key: string; texts: PartitionTexts }[]> {
  if (fields.length === 0) return [{ key: '0', texts: [] }];
  const columns = fields.map(({ name }) => columnIn(query, name));
  const distinct = `SELECT DISTINCT ${[...new Set(columns)].join(', ')} FROM ${query.source.name}`;
  const order = columns.map((column) => `${column} NULLS LAST`).join(', ');
  const select = `SELECT ${folderKey(query, fields)}, ${columns.join(', ')} FROM (${distinct}) AS folders ORDER BY ${order}`;
  const table = await session.readAll(query.source, select, [{ name: '', type: 'integer' }, ...fields]);
  const folders = Array.from({ length: table.rowCount }, (_, row) => {
    const [key, ...values] = table.columns.map(({ vector }) => vector.get(row));
    return { key: String(key), texts: textsOf(fields, values) };
  });
  if (new Set(folders.map(({ key }) => key)).size < folders.length)
    throw new NotSql('two of its folders have one hash');
  return folders;
}
