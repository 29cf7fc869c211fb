// The files of a Git revision and of the workspace, whether Git or DVC holds them.
import { chmodSync, constants, copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathKey } from '../../config/letter-case.js';
import { isFolder, isWithin, nameIn } from '../../config/paths.js';
import { foldersAbove } from '../../dvc/unhashed-files.js';
import { runError, type StagerunError } from '../../errors.js';
import { groupedBy } from '../../yaml/mapping.js';
import { cachedFile, filesOf, hasHash } from './dvc-cache.js';
import { type DvcOutput, dvcOutputsIn } from './dvc-outputs.js';
import type { Blob, Repository } from './git.js';

/** One version of a file. */
export interface StoredFile {
  /** Where it stands, or stood, in the workspace. */
  readonly path: string;
  readonly md5?: string;
  /** Whether the file in the workspace has the same bytes. */
  isInWorkspace(): Promise<boolean>;
  /** Where it can be read with no copy. Throws if DVC's cache lacks it. */
  location(): string | undefined;
  copyTo(target: string): void;
}

export interface Version {
  readonly outputs: readonly DvcOutput[];
  /** Those that are at an absolute path, that hold it, or that lie in it. */
  outputsAround(path: string): DvcOutput[];
  /** The file at an absolute path, or those in the folder there. */
  filesAt(path: string): StoredFile[];
}

export class Revision implements Version {
  readonly outputs: readonly DvcOutput[];
  readonly outputsAround: Version['outputsAround'];
  private readonly blobs: ReadonlyMap<string, Blob>;
  private readonly blobsUnder: ReadonlyMap<string, readonly string[]>;

  constructor(
    private readonly repository: Repository,
    readonly name: string,
  ) {
    this.blobs = new Map(repository.filesAt(name).map((blob) => [blob.path, blob]));
    const records = [...this.blobs.values()].filter(({ path }) =>
      /(?:\.dvc|dvc\.lock|dvc\.yaml)$/.test(path),
    );
    const texts = repository.texts(records);
    this.outputs = dvcOutputsIn({
      paths: [...texts.keys()],
      text: (path) => texts.get(path),
      nameOf: (path) => this.nameOf(path),
    });
    this.outputsAround = indexed(this.outputs);
    this.blobsUnder = groupedBy([...this.blobs.keys()], keysFrom);
  }

  nameOf(path: string): string {
    return `${nameIn(process.cwd(), path)} at ${this.name}`;
  }

  /** A file that Git itself holds. */
  committed(path: string): StoredFile | undefined {
    const blob = this.blobs.get(path);
    return (
      blob && {
        path,
        isInWorkspace: async () => existsSync(path) && this.repository.idOf(path) === blob.id,
        location: () => undefined,
        copyTo: (target) => this.repository.copy(blob, target),
      }
    );
  }

  filesAt(path: string): StoredFile[] {
    const paths = this.blobsUnder.get(pathKey(path)) ?? [];
    // Git holds an output that has `cache: false`.
    const cached = this.outputsAround(path).filter(
      (output) => !paths.some((each) => isWithin(each, output.path)),
    );
    return [
      ...paths.flatMap((each) => this.committed(each) ?? []),
      ...cachedFilesAt(path, cached, this.name),
    ];
  }
}

/** What has not been pulled is taken to be as DVC last recorded it. */
export function workspaceOf(repository: Repository): Version {
  const outputs = dvcOutputsIn({
    paths: repository.workspaceFiles('*.dvc', '*dvc.lock'),
    text: (path) => (existsSync(path) && !isFolder(path) ? readFileSync(path, 'utf8') : undefined),
    nameOf: (path) => nameIn(process.cwd(), path),
  });
  const outputsAround = indexed(outputs);
  return {
    outputs,
    outputsAround,
    filesAt(path) {
      const absent = outputsAround(path).filter((output) => !existsSync(output.path));
      return [...filesOnDisk(path), ...cachedFilesAt(path, absent)];
    },
  };
}

/** The key of a path, and then those of the folders above it. */
export function keysFrom(path: string): string[] {
  return [path, ...foldersAbove(path, () => false)].map((each) => pathKey(each));
}

function indexed(outputs: readonly DvcOutput[]): Version['outputsAround'] {
  const under = groupedBy(outputs, ({ path }) => keysFrom(path));
  const at = groupedBy(outputs, ({ path }) => [pathKey(path)]);
  return (path) => {
    const [own = '', ...above] = keysFrom(path);
    return [...(under.get(own) ?? []), ...above.flatMap((key) => at.get(key) ?? [])];
  };
}

function filesOnDisk(path: string): StoredFile[] {
  if (isFolder(path)) return readdirSync(path).flatMap((name) => filesOnDisk(join(path, name)));
  if (!existsSync(path)) return [];
  return [{ path, isInWorkspace: async () => true, location: () => path, copyTo: (to) => copy(path, to) }];
}

function cachedFilesAt(path: string, outputs: readonly DvcOutput[], revision?: string): StoredFile[] {
  return outputs.flatMap((output) => {
    const files = filesOf(output);
    if (!files) throw notInCache(output, revision);
    return files
      .filter((file) => isWithin(file.path, path))
      .map((file): StoredFile => {
        const location = () => {
          const found = cachedFile(file);
          if (found === undefined) throw notInCache(output, revision);
          return found;
        };
        return {
          path: file.path,
          md5: file.md5,
          isInWorkspace: async () =>
            existsSync(file.path) && !isFolder(file.path) && hasHash(file.path, file),
          location,
          copyTo: (target) => copy(location(), target),
        };
      });
  });
}

function copy(source: string, target: string): void {
  copyFileSync(source, target, constants.COPYFILE_FICLONE);
  // The cache's files are read-only, which on Windows hinders deleting them.
  chmodSync(target, 0o600);
}

/** It names the output and no file in it, since the names of partitions hold values. */
function notInCache({ path }: DvcOutput, revision: string | undefined): StagerunError {
  const name = nameIn(process.cwd(), path);
  const target = /^[\w./-]+$/.test(name) ? name : JSON.stringify(name);
  if (revision === undefined)
    return runError(`${name} is neither in the workspace nor in DVC's cache`, {
      hint: `fetch it with: dvc pull ${target}`,
    });
  return runError(`${name} at ${revision} is not in DVC's cache`, {
    hint: `fetch it with: dvc fetch --all-commits ${target}\nor for that version alone, run "dvc fetch" with ${revision} checked out`,
  });
}
