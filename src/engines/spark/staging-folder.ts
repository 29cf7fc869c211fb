import { mkdirSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import {
  makeTemporaryFolder,
  removeAbandonedFolders,
  removeTemporaryFolder,
} from '../../temporary-folder.js';

/** A local path as Spark takes it, whatever its default file system. Hadoop does not decode `%`. */
export function locationOf(path: string): string {
  return `file:${resolve(path)
    .replaceAll(sep, '/')
    .replace(/^(?!\/)/, '/')}`;
}

/** Where one run keeps the rows that it stores. */
export class StagingFolder {
  readonly path: string;

  constructor(parent: string) {
    mkdirSync(parent, { recursive: true });
    removeAbandonedFolders(parent);
    this.path = makeTemporaryFolder(parent);
  }

  locationOf(name: string): string {
    return `${locationOf(this.path)}/${name}`;
  }

  remove(): void {
    removeTemporaryFolder(this.path);
  }
}
