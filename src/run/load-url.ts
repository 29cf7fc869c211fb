// Loads the files at URLs by the rules for local ones. The cluster lists them, and sends what our readers must see.
import { posix } from 'node:path';
import { formatOfInput } from '../config/load-entries.js';
import { globMatcher } from '../config/paths.js';
import { splitUrl } from '../config/urls.js';
import type { Engine, RemoteData } from '../engines/engine.js';
import { runError } from '../errors.js';
import type { ReadContext } from '../formats/format.js';
import { formatOfPath } from '../formats/formats.js';
import type { Part } from '../formats/stack/options.js';
import { compareText } from '../frame/expression/order.js';
import type { Frame } from '../frame/frame.js';
import type { Origins } from '../frame/origins.js';
import { isArchive, isHidden, partsIn, rejectMixedKinds, TABLE_LOGS, versionedTable } from '../plan/parts.js';
import { type SourceInput, withoutGlob } from '../plan/plan.js';
import { loadParts } from './load.js';
import { remoteOf } from './open-engine.js';

export async function loadUrls(
  engine: Engine,
  origins: Origins,
  urls: readonly string[],
  { load, name, keys }: SourceInput,
  context: ReadContext,
): Promise<Frame> {
  const remote = remoteOf(engine);
  const parts = new Map<string, Part[]>();
  for (const url of urls) {
    const top = withoutGlob(url);
    const files = (await filesOf(remote, url, top)).filter((file) => !parts.has(file.name));
    // Spark names the parts of a folder of text ".txt".
    const own = { ...load, paths: urls, format: load.format ?? formatOfPath(url)?.name };
    const paths = await remote.fetch(
      top,
      files.map((file) => ({
        ...file,
        isParquet: !isArchive(own, file.name) && formatOfInput(own, file.name) === 'parquet',
      })),
    );
    const input = {
      name: url,
      path: url,
      load: own,
      options: load.options,
      keys,
      sharesKey: true,
      glob: top === url ? undefined : url,
    };
    for (const [index, file] of files.entries())
      parts.set(
        file.name,
        await partsIn([{ name: file.name, path: paths[index] ?? '' }], input, context.isSensitive),
      );
  }
  const table = { key: keys[0], name, parts: [...parts.values()].flat(), sourceColumn: load.sourceColumn };
  return loadParts(engine, origins, table, context);
}

/** In the order of their paths. `top` is the URL, or the folder in which its glob starts. */
async function filesOf(
  remote: RemoteData,
  url: string,
  top: string,
): Promise<{ name: string; below: string }[]> {
  const listed = await remote.list(top);
  if (!listed) {
    throw runError(`the input "${top}" does not exist`, {
      hint: 'the Spark cluster finds nothing there; if a stage writes it, run that first',
      at: ['path'],
    });
  }
  if (listed[0] === '') return [{ name: url, below: '' }];
  for (const [log, kind] of TABLE_LOGS)
    if (await remote.has(top, log))
      throw versionedTable(top, kind, 'load it by its name in the catalog, with "table"');
  const matches = top === url ? () => true : await globMatcher(splitUrl(url)[1]);
  const chosen = (paths: readonly string[]) =>
    paths
      .filter((below) => below !== '' && !isHidden(below))
      .sort(compareText)
      .map((below) => ({ name: `${top.replace(/\/$/, '')}/${below}`, below }))
      .filter(({ name }) => matches(splitUrl(name)[1]));
  const [empty] = chosen(await remote.listEmpty(top));
  // Spark writes such a file for a task with no rows. Any other may be an upload that was cut short.
  if (empty && !(await remote.has(top, '_SUCCESS'))) {
    throw runError(`the file "${posix.basename(empty.below)}" in "${top}" is empty`, {
      hint: 'write it again, or delete it',
      at: ['path'],
    });
  }
  const files = chosen(listed);
  if (files.length === 0) {
    throw runError(top === url ? `"${url}" holds no data` : `no file matches "${url}"`, {
      hint: 'Spark skips empty files, and names that start with . or _',
      at: ['path'],
    });
  }
  if (top === url)
    rejectMixedKinds(
      files,
      url,
      `choose files with a pattern such as "${url}/**/*.parquet", and give a "key"`,
    );
  return files;
}
