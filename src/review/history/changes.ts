// Which tables differ between a revision and the workspace, going by their bytes.
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isSamePath, nameIn } from '../../config/paths.js';
import { formatOfPath, stemOf } from '../../formats/formats.js';
import { partitionsIn } from '../../formats/stack/hive.js';
import { compareText } from '../../frame/expression/order.js';
import { isHidden } from '../../plan/parts.js';
import { mapSides, type Sides } from '../compare/table-diff.js';
import type { StoredFile, Version } from './revision.js';
import { type ScratchFolder, withItsFolder } from './scratch-folder.js';

/** As pandas, Spark, polars and DuckDB name the parts of a data set. */
const PART = /^(?:part[-_.]?\d|data_\d|[\da-f]{8})/;

/** A file, or a folder that is one data set. A side with no files lacks it. */
export interface Tracked {
  readonly path: string;
  readonly files: Sides<readonly StoredFile[]>;
}

/** Any other folder gives each of its files. */
export function trackedAt(path: string, versions: Sides<Version>): Tracked[] {
  const files = mapSides(versions, (version) =>
    version.filesAt(path).filter((file) => !isHidden(nameIn(path, file.path)) && !file.path.endsWith('.dvc')),
  );
  const names = [...new Set([...files.before, ...files.after].map((file) => nameIn(path, file.path)))];
  if (names.length === 0) return [];
  if (names.includes('') || isDataSet(names)) return [{ path, files }];
  const byName = mapSides(files, (own) => new Map(own.map((file) => [nameIn(path, file.path), [file]])));
  return names
    .sort(compareText)
    .map((name) => ({ path: join(path, name), files: mapSides(byName, (own) => own.get(name) ?? []) }));
}

/** A stray file must not split it up: the names of its partitions would be shown, and they hold values. */
function isDataSet(all: readonly string[]): boolean {
  const names = all.filter((name) => formatOfPath(name));
  const hasOneName = new Set(names.map(stemOf)).size === 1;
  const isPart = (name: string) => PART.test(stemOf(name)) || (hasOneName && partitionsIn(name).length > 0);
  return names.length > 0 && names.every(isPart);
}

/** Spares the cache an output that was never pulled, and has the same hash in both. */
export function isUnpulledAndSame(path: string, versions: Sides<Version>): boolean {
  const { before, after } = mapSides(versions, (version) =>
    version.outputsAround(path).find((each) => isSamePath(each.path, path)),
  );
  return !existsSync(path) && before?.md5 === after?.md5 && before !== undefined;
}

export async function hasSameBytes({ files: { before, after } }: Tracked): Promise<boolean> {
  if (before.length !== after.length) return false;
  const hashes = new Map(after.map(({ path, md5 }) => [path, md5]));
  for (const file of before) {
    const md5 = hashes.get(file.path);
    if (!(md5 === undefined ? await file.isInWorkspace() : md5 === file.md5)) return false;
  }
  return true;
}

export function isFolderOfParts({ path, files }: Tracked): boolean {
  return [...files.before, ...files.after].some((file) => !isSamePath(file.path, path));
}

/** Where one side can be read. Only a folder, or what Git holds, is copied. */
export function locationOf(path: string, files: readonly StoredFile[], scratch: ScratchFolder): string {
  const [first] = files;
  const inPlace = files.every((file) => file.location() === file.path) ? path : undefined;
  const found = inPlace ?? (first && isSamePath(first.path, path) ? first.location() : undefined);
  if (found !== undefined) return found;
  const copy = scratch.newPath();
  for (const file of files) file.copyTo(withItsFolder(join(copy, relative(path, file.path))));
  return copy;
}
