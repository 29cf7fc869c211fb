import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { codeOf, runError } from '../../errors.js';
import {
  emptyTemporaryFolder,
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

/** Where one run keeps the rows that it stores. Git ignores it, and only its owner can read it. */
export class StagingFolder {
  readonly path: string;

  constructor(parent: string) {
    try {
      mkdirSync(parent, { recursive: true });
      removeAbandonedFolders(parent);
      this.path = makeTemporaryFolder(parent);
    } catch (error) {
      throw runError(`cannot make a folder for Spark's temporary data in ${parent} (${codeOf(error)})`, {
        hint: 'name one that may be written to: "stagerun: {spark: {staging: PATH}}"',
      });
    }
  }

  locationOf(name: string): string {
    return `${locationOf(this.path)}/${name}`;
  }

  /** The files that Spark wrote to a folder in it, in the order of their tasks, and of each task's files. */
  partsIn(name: string): string[] {
    const numbered = this.entriesOf(name).flatMap((entry) => {
      const [, task, file] = /^part-(\d+)-.*[-.]c(\d+)\./.exec(entry) ?? [];
      return task ? { path: join(this.path, name, entry), task: Number(task), file: Number(file) } : [];
    });
    return numbered.sort((a, b) => a.task - b.task || a.file - b.file).map(({ path }) => path);
  }

  /** The folders that `partitionBy` made in one, for a column of whole numbers, in their order. */
  numberedFolders(name: string): string[] {
    const numberOf = (entry: string) => Number(entry.slice(entry.indexOf('=') + 1));
    return this.entriesOf(name)
      .filter((entry) => /^\w+=\d+$/.test(entry))
      .sort((a, b) => numberOf(a) - numberOf(b))
      .map((entry) => `${name}/${entry}`);
  }

  private entriesOf(name: string): string[] {
    const folder = join(this.path, name);
    return existsSync(folder) ? readdirSync(folder) : [];
  }

  discard(name: string): void {
    rmSync(join(this.path, name), { recursive: true, force: true });
  }

  /**
   * A write that may still run would make the folder again, in sight of Git and of other users. So the folder is then
   * only emptied, and waits for the next run. A file in the place of each of `openWrites` makes that write fail.
   */
  remove(openWrites: Iterable<string> = []): void {
    const start = `${locationOf(this.path)}/`;
    const blocked = [...openWrites].filter((location) => location.startsWith(start));
    if (blocked.length === 0) removeTemporaryFolder(this.path);
    else
      emptyTemporaryFolder(
        this.path,
        blocked.map((location) => location.slice(start.length).replace(/\/.*/, '')),
      );
  }
}
