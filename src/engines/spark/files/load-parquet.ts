import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { DataFile, ReadContext } from '../../../formats/format.js';
import { findFormat, reading } from '../../../formats/formats.js';
import { describeColumns } from '../../../formats/parquet/read.js';
import type { Field } from '../../../frame/expression/types.js';
import { silentLog } from '../../../log.js';
import type { AlikeFile, Loaded, LoadedAlike } from '../../engine.js';
import { NotSql } from '../../sql/dialect.js';
import { loadedParquet, peekParquet } from '../../sql/files/load-parquet.js';
import { type Cluster, findOnCluster } from './cluster-files.js';
import { describeForSpark } from './parquet-footers.js';
import { scanParquet } from './scan-parquet.js';

/** Throws `NotSql` where only our reader will do. */
export async function loadParquet(cluster: Cluster, file: DataFile, context: ReadContext): Promise<Loaded> {
  const peeked = await peekParquet(file, context);
  const { rowCount, columns } = await describeForSpark(file, peeked.used);
  const categorical = peeked.used.filter(isCategorical).map(({ name }) => name);
  if (categorical[0] !== undefined && cluster.urls.isFooter(file))
    throw new NotSql(`Spark would lose the categories of column "${categorical[0]}"`);
  const [found] = await findOnCluster(cluster, [file]);
  if (!found) throw new Error('a file was not listed');
  const query = await scanParquet(cluster, [{ ...found, name: file.name, rowCount }], columns, context.log);
  const { categories } = await describeColumns(file, categorical);
  const fields = columns.map(({ field }) =>
    categories.has(field.name) ? { ...field, categories: categories.get(field.name) } : field,
  );
  return loadedParquet(cluster.frames, query, fields, peeked);
}

/** One scan of many files, in place of a query for each. Undefined unless they are alike. */
export async function loadAlike(
  cluster: Cluster,
  files: readonly AlikeFile[],
  context: ReadContext,
): Promise<LoadedAlike | undefined> {
  const [first] = files;
  if (
    !first ||
    files.some(({ format, options }) => findFormat(format)?.name !== 'parquet' || 'nrows' in options)
  )
    return undefined;
  const quiet = { ...context, log: silentLog };
  const describe = (file: AlikeFile) =>
    reading(file, async () => {
      const { fields, loaded, used } = await peekParquet(file, quiet);
      const { rowCount, columns } = await describeForSpark(file, used);
      const names = loaded.map(({ name }) => name);
      const added = file.texts.map(([name]) => name);
      return {
        rowCount,
        columns,
        names,
        added,
        shape: [fields, names, added, columns.map(({ field, type }) => [field, type.name])],
      };
    });
  try {
    const { columns, names, added, shape } = await describe(first);
    if (
      columns.some(({ field }) => isCategorical(field)) ||
      new Set([...names, ...added]).size < names.length + added.length
    )
      return undefined;
    const rowCounts: number[] = [];
    for (const [index, file] of files.entries()) {
      context.log.progress(`reading ${file.name}`, index / files.length);
      // Lets the event loop handle Ctrl-C.
      await setImmediate();
      const own = await describe(file);
      if (!isDeepStrictEqual(own.shape, shape)) return undefined;
      rowCounts.push(own.rowCount);
    }
    const [head, ...rest] = (await findOnCluster(cluster, files)).map((found, index) => ({
      ...(files[index] ?? first),
      ...found,
      rowCount: rowCounts[index] ?? 0,
    }));
    if (!head || new Set([head, ...rest].map(({ id }) => id)).size < files.length) return undefined;
    const { frames } = cluster;
    const query = await scanParquet(cluster, [head, ...rest], columns, context.log);
    await peekParquet(first, context);
    const fields = [
      ...columns.map(({ field }) => field),
      ...added.map((name): Field => ({ name, type: 'string' })),
    ];
    return { relation: frames.compiler.relationOf(query, fields), names, rowCounts };
  } catch (error) {
    if (error instanceof NotSql) return undefined;
    throw error;
  }
}

function isCategorical({ annotations }: Field): boolean {
  return annotations?.indexType !== undefined;
}
