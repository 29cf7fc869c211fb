// Spark can only replace a folder as a whole. So each of ours lists its own files, and no other folder is replaced.
import { runError } from '../../../errors.js';
import { cellsOf } from '../../../frame/table/vector.js';
import { MASK } from '../../../messages.js';
import type { Cluster } from '../files/cluster-files.js';
import { filesAt } from './url-files.js';

/** Readers skip a folder whose name starts with `_`. */
const MANIFEST = '_stagerun';
const VERSION = 1;
/** The hidden names that a write of ours leaves, and the starts of two that Databricks adds. */
const OUR_HIDDEN = [MANIFEST, '_SUCCESS', '_started_', '_committed_'];

export async function rejectUnlessOurs(cluster: Cluster, url: string): Promise<void> {
  const paths = [...((await filesAt(cluster, url))?.keys() ?? [])];
  const ours = paths.length > 0 ? await manifestOf(cluster, url) : new Set();
  const stranger = paths.find((path) => !ours.has(path.slice(path.lastIndexOf('/') + 1)));
  const refusal = (what: string) =>
    runError(`cannot write ${url}`, {
      hint: `it is replaced as a whole, but stagerun did not write ${what}; move or delete that, or write to a folder of its own`,
      at: ['path'],
    });
  // The names of folders hold values, which may be sensitive.
  if (stranger !== undefined)
    throw refusal(
      stranger === '' ? 'the file that is there' : `"${stranger.replace(/=[^/]*/g, `=${MASK}`)}" in it`,
    );
  // No listing shows hidden files, but a pattern finds them.
  const depth = paths.reduce((most, path) => Math.max(most, path.split('/').length), 2);
  const hidden = `{.*,*._COPYING_,${namesOtherThan(OUR_HIDDEN, '_').join()}}`;
  for (let level = 0; level <= depth; level++) {
    if (await cluster.database.exists(url, '*/'.repeat(level) + (level < depth ? hidden : '*')))
      throw refusal('a file or folder in it that is empty, or whose name starts with . or _');
  }
}

/** Call it as soon as the folder is written. Spark puts a random id in the name of each file. */
export async function writeManifest({ database, frames }: Cluster, url: string): Promise<void> {
  const view = frames.session.name('written');
  await database.viewFiles(view, { format: 'binaryFile', paths: [url] }, ['_metadata.file_name AS file']);
  const select = `SELECT /*+ COALESCE(1) */ ${VERSION} AS version, file FROM ${view} WHERE startswith(file, 'part-')`;
  await database.writeUncounted(select, {
    format: 'json',
    path: `${url}/${MANIFEST}`,
    options: { compression: 'none' },
  });
}

async function manifestOf({ database, frames }: Cluster, url: string): Promise<Set<unknown>> {
  if (!(await database.exists(url, `${MANIFEST}/part-*`))) return new Set();
  const view = frames.session.name('manifest');
  await database.viewFiles(view, {
    format: 'json',
    schema: 'version INT, file STRING',
    paths: [`${url}/${MANIFEST}`],
  });
  const select = `SELECT file FROM ${view} WHERE version = ${VERSION}`;
  const { columns } = await database.readAll(select, [{ name: 'file', type: 'string' }]);
  return new Set(columns.flatMap(({ vector }) => cellsOf(vector)));
}

/** Globs for the names that start with `start`, other than `words`, of which one that ends in `_` is a prefix. */
function namesOtherThan(words: readonly string[], start: string): string[] {
  if (words.includes(start)) return start.endsWith('_') ? [] : [`${start}?*`];
  const next = [
    ...new Set(words.filter((word) => word.startsWith(start)).map((word) => word.charAt(start.length))),
  ];
  return [
    start,
    `${start}[^${next.join('')}]*`,
    ...next.flatMap((letter) => namesOtherThan(words, start + letter)),
  ];
}
