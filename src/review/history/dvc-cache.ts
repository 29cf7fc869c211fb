// Finds data in DVC's cache by its hash, with no need of DVC.
import { createHash } from 'node:crypto';
import { createReadStream, existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { isWithin } from '../../config/paths.js';
import { foldersAbove, isDvcRoot } from '../../dvc/unhashed-files.js';
import { runError } from '../../errors.js';
import { type DvcConfig, dvcConfigs } from '../../yaml/dvc-config.js';
import { childOf } from '../../yaml/mapping.js';
import { type DvcOutput, isHash } from './dvc-outputs.js';

/** The file in the cache of the project that holds `path`. */
export function cachedFile({ path, md5 }: DvcOutput): string | undefined {
  const root = foldersAbove(path, isDvcRoot).find(isDvcRoot);
  if (root === undefined) return undefined;
  const cache = cacheFolderOf(root);
  // DVC 3's layout, and then DVC 2's.
  return [join(cache, 'files', 'md5'), cache]
    .map((folder) => join(folder, md5.slice(0, 2), md5.slice(2)))
    .find((file) => existsSync(file));
}

/** The files of an output, which is one itself unless it is a folder. Undefined if the cache lacks their list. */
export function filesOf(output: DvcOutput): DvcOutput[] | undefined {
  if (!output.md5.endsWith('.dir')) return [output];
  const listing = cachedFile(output);
  if (listing === undefined) return undefined;
  const damaged = () =>
    runError(`${listing} in DVC's cache is damaged`, { hint: 'delete it, and run "dvc fetch"' });
  let entries: unknown;
  try {
    entries = JSON.parse(readFileSync(listing, 'utf8'));
  } catch {
    throw damaged();
  }
  if (!Array.isArray(entries)) throw damaged();
  return entries.map((entry) => {
    const [md5, path] = [childOf(entry, 'md5'), resolve(output.path, String(childOf(entry, 'relpath')))];
    if (!isHash(md5) || !isWithin(path, output.path)) throw damaged();
    return { ...output, path, md5 };
  });
}

export async function hasHash(path: string, { md5, isLegacy }: DvcOutput): Promise<boolean> {
  const [exact, asText] = [createHash('md5'), createHash('md5')];
  // DVC 2 changed the line ends in pieces of this size.
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) {
    exact.update(chunk);
    if (isLegacy) asText.update(chunk.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
  }
  return exact.digest('hex') === md5 || (isLegacy && asText.digest('hex') === md5);
}

const cacheFolders = new Map<string, string>();

function cacheFolderOf(root: string): string {
  const folder =
    cacheFolders.get(root) ?? dvcConfigs(root).flatMap(cacheSettingIn)[0] ?? join(root, '.dvc', 'cache');
  cacheFolders.set(root, folder);
  return folder;
}

/** `dir` under `[cache]`, which is relative to its file. */
function cacheSettingIn({ file, sections }: DvcConfig): string[] {
  const folder = sections
    .get('cache')
    ?.get('dir')
    ?.replace(/^~(?=[\\/]|$)/, () => homedir());
  return folder ? [resolve(dirname(file), folder)] : [];
}
