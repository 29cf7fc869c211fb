// What the cluster sees of the files that Node sees.
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { runError } from '../../../errors.js';
import type { DataFile } from '../../../formats/format.js';
import type { Field } from '../../../frame/expression/types.js';
import { NotSql } from '../../sql/dialect.js';
import type { SqlFrames } from '../../sql/files/sql-frames.js';
import type { SparkDatabase } from '../database.js';
import { FileFailure } from '../failures.js';
import { locationOf } from '../staging-folder.js';
import type { LoadedTables } from './loaded-tables.js';

export interface Cluster {
  readonly frames: SqlFrames;
  readonly database: SparkDatabase;
  readonly loaded: LoadedTables;
  /** Knows the local files that stand in for those at URLs. */
  readonly urls: { originalOf(file: DataFile): ListedFile | undefined; isFooter(file: DataFile): boolean };
  /** Whether a write only tells its SQL. */
  readonly dryRun?: boolean;
  /** Whether a file that the cluster cannot see is sent to it. Otherwise that is an error. */
  readonly sendsUnseen?: boolean;
}

export interface ListedFile {
  /** As Spark takes it. */
  readonly location: string;
  /** As `_metadata.file_path` spells it. */
  readonly id: string;
  readonly size: number;
  readonly modifiedMillis: number;
}

/** Some file systems keep times to two seconds. */
const CLOCK_MILLIS = 2000;

/** The files at these locations, or in them, as the executors find them. They are in no order. */
export async function listFiles(
  { frames, database }: Pick<Cluster, 'frames' | 'database'>,
  paths: readonly string[],
): Promise<ListedFile[]> {
  const view = frames.session.name('files');
  const values = ['path', '_metadata.file_path', 'length', 'unix_millis(modificationTime) AS modified'];
  await database.viewFiles(view, { format: 'binaryFile', paths }, values);
  const fields = values.map((name, index): Field => ({ name, type: index < 2 ? 'string' : 'integer' }));
  const { columns, rowCount } = await database.readAll(`SELECT * FROM ${view}`, fields);
  return Array.from({ length: rowCount }, (_, row) => {
    const [location, id, size, modified] = columns.map(({ vector }) => vector.get(row));
    return {
      location: String(location),
      id: String(id),
      size: Number(size),
      modifiedMillis: Number(modified),
    };
  });
}

/** Throws unless the cluster has these very files. One of the same name may be an older copy. */
export async function findOnCluster(cluster: Cluster, files: readonly DataFile[]): Promise<ListedFile[]> {
  const originals = files.flatMap((file) => cluster.urls.originalOf(file) ?? []);
  if (originals.length === files.length) return originals;
  for (const { path } of files) {
    if (/^[._]|\._COPYING_$/.test(basename(path))) throw new NotSql('Spark skips a file with such a name');
    if (basename(path).includes(':')) throw new NotSql('Spark cannot open a file with a colon in its name');
  }
  const listed = await listFiles(
    cluster,
    files.map(({ path }) => locationOf(path)),
  ).catch((error) => (error instanceof FileFailure ? [] : Promise.reject(error)));
  const byLocation = new Map(listed.map((file) => [file.location, file]));
  return files.map(({ name, path }) => {
    const [found, { size, mtimeMs }] = [byLocation.get(locationOf(path)), statSync(path)];
    if (found?.size === size && Math.abs(found.modifiedMillis - mtimeMs) <= CLOCK_MILLIS) return found;
    if (cluster.sendsUnseen) throw new NotSql('the cluster cannot see it');
    const which =
      listed.length === 0 && files.length > 1 ? `"${name}", or another file of its table` : `"${name}"`;
    throw runError(`the Spark cluster ${found ? 'has another version of' : 'cannot see'} ${which}`, {
      hint: `mount the folder on its machines, so that ${path} is the same file there`,
    });
  });
}
