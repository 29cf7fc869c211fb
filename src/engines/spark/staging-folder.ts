import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { codeOf, runError } from '../../errors.js';
import {
  emptyTemporaryFolder,
  makeTemporaryFolder,
  removeAbandonedFolders,
  removeTemporaryFolder,
} from '../../temporary-folder.js';
import { NotSql } from '../sql/dialect.js';

/** A local path as Spark takes it, whatever its default file system. Hadoop does not decode `%`. */
export function locationOf(path: string): string {
  return `file:${resolve(path)
    .replaceAll(sep, '/')
    .replace(/^(?!\/)/, '/')}`;
}

/** Of these names, those of Spark's parts: in the order of their tasks, and of each task's files. */
export function inTaskOrder(names: readonly string[]): string[] {
  const numbered = names.flatMap((name) => {
    const [, task, file] = /^part-(\d+)-.*[-.]c(\d+)\./.exec(name) ?? [];
    return task ? { name, task: Number(task), file: Number(file) } : [];
  });
  return numbered.sort((a, b) => a.task - b.task || a.file - b.file).map(({ name }) => name);
}

/** Where one run keeps the rows that it stores. Git ignores it, and only its owner can read it. */
export class StagingFolder {
  readonly path: string;
  /** Set where the cluster keeps its rows at a URL. The local folder then holds only what is fetched. */
  readonly url: string | undefined;

  constructor(parent: string, parentUrl?: string) {
    this.url = parentUrl && `${parentUrl.replace(/\/$/, '')}/.stagerun-${randomUUID()}`;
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
    return `${this.url ?? locationOf(this.path)}/${name}`;
  }

  /** For work in which Node opens files that Spark wrote. */
  requireShared(): void {
    if (this.url !== undefined) throw new NotSql('the cluster shares no folder with this machine');
  }

  /** The files that Spark wrote to a folder in it, in order. */
  partsIn(name: string): string[] {
    return inTaskOrder(this.entriesOf(name)).map((entry) => join(this.path, name, entry));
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
