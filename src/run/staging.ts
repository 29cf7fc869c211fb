import { linkSync, lstatSync, mkdirSync, readdirSync, rmdirSync } from 'node:fs';
import { basename, dirname, join, posix, resolve, toNamespacedPath } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { onInterrupt } from '../cleanup.js';
import { nameIn } from '../config/paths.js';
import { hintIfReserved } from '../config/windows-names.js';
import { problemsOf, runError, StagerunError } from '../errors.js';
import { makeTemporaryFolder, removeAbandonedFolders, removeTemporaryFolder } from '../temporary-folder.js';
import { keepPermissions } from './permissions.js';
import { renameWithRetries } from './rename.js';
import { writeError } from './write-errors.js';

interface Staged {
  readonly name: string;
  readonly target: string;
  /** Holds `new/`, with the file, and `old/`, with what it replaced. */
  readonly scratch: string;
}

interface Undo {
  readonly name: string;
  readonly scratch: string;
  run(): void;
}

/**
 * Outputs on their way. Each is written to a hidden folder beside its path, on the same disk, and `commit` renames
 * them all into place. So no output is ever half written, and a failure leaves the earlier ones as they were.
 */
export class Staging {
  private staged: Staged[] = [];
  private readonly madeFolders: { readonly top: string; readonly deepest: string }[] = [];
  private readonly tidied = new Set<string>();
  private stopListening: (() => void) | undefined;

  constructor(private readonly folder: string) {}

  /** Removes the temporary folders that dead runs left beside this file. */
  tidyBeside(name: string): void {
    const parent = dirname(resolve(this.folder, name));
    if (!this.tidied.has(parent)) removeAbandonedFolders(parent);
    this.tidied.add(parent);
  }

  /** Has `write` fill a temporary path that has the output's own file name. */
  async write(name: string, write: (path: string) => Promise<void>): Promise<void> {
    try {
      const path = this.reserve(name);
      await write(path);
      if (!exists(path))
        throw runError(`nothing was written to ${name}`, {
          hint: 'a writer must write to the path that it is given',
        });
    } catch (error) {
      throw writeError(error, name);
    }
  }

  /** Puts all the files in place, or just those that `only` names. If one cannot be, none is. */
  async commit(only?: readonly string[]): Promise<void> {
    await hearInterrupt();
    this.putInPlace(only);
  }

  /** Puts all the files in place, and then calls `last`, which cannot be undone. If it fails, they are taken back. */
  async commitBefore(last: () => Promise<void>): Promise<void> {
    await hearInterrupt();
    const undo = this.putInPlace();
    const finishing = last().catch((error) => {
      throw this.takeBack(undo, error);
    });
    // Ctrl-C waits for it.
    await finishing.finally(
      onInterrupt(
        () => {},
        () => finishing,
      ),
    );
  }

  private putInPlace(only?: readonly string[]): Undo[] {
    const undo: Undo[] = [];
    for (const { name, target, scratch } of this.staged.filter(({ name }) => !only || only.includes(name))) {
      let current = name;
      try {
        // A custom writer may have put further files beside its output.
        for (const entry of readdirSync(join(scratch, 'new'))) {
          current = entry === basename(target) ? name : posix.join(posix.dirname(name), entry);
          replace(join(dirname(target), entry), scratch, (run) => undo.push({ name: current, scratch, run }));
        }
      } catch (error) {
        throw this.takeBack(undo, writeError(error, current));
      }
    }
    return undo;
  }

  /** Gives `error`, with a problem for each file that could not be taken back. Its earlier version is then kept. */
  private takeBack(undo: readonly Undo[], error: unknown): unknown {
    const stuck = new Map<string, string>();
    for (const { name, scratch, run } of undo.toReversed()) {
      try {
        if (!stuck.has(name)) run();
      } catch {
        stuck.set(name, scratch);
      }
    }
    if (stuck.size === 0) return error;
    this.staged = this.staged.filter(({ scratch }) => ![...stuck.values()].includes(scratch));
    const problems = [...stuck].map(([name, scratch]) => ({
      message: `${name} could not be put back as it was`,
      hint: `run again; until then any earlier version is in ${nameIn(this.folder, join(scratch, 'old'))}`,
    }));
    return new StagerunError('run', [...problemsOf(error), ...problems]);
  }

  /** Removes everything temporary, and the folders that were made for outputs that never came. */
  close(): void {
    this.stopListening?.();
    for (const { scratch } of this.staged) removeTemporaryFolder(scratch);
    for (const { top, deepest } of this.madeFolders.splice(0).reverse()) removeIfEmpty(deepest, top);
  }

  private reserve(name: string): string {
    const hint = hintIfReserved(name);
    if (hint) throw runError(`cannot write ${name}`, { hint });
    this.stopListening ??= onInterrupt(() => this.close());
    const target = resolve(this.folder, name);
    const deepest = dirname(target);
    const top = mkdirSync(deepest, { recursive: true });
    if (top !== undefined) this.madeFolders.push({ top, deepest });
    this.tidyBeside(name);
    const scratch = makeTemporaryFolder(deepest);
    this.staged.push({ name, target, scratch });
    for (const part of ['new', 'old']) mkdirSync(join(scratch, part));
    return join(scratch, 'new', basename(target));
  }
}

/** One file, relative to `folder`. */
export async function writeAtomically(
  name: string,
  write: (path: string) => Promise<void>,
  folder = process.cwd(),
): Promise<void> {
  const staging = new Staging(folder);
  try {
    await staging.write(name, write);
    await staging.commit();
  } finally {
    staging.close();
  }
}

/** Lets a Ctrl-C that came during the last write take effect, before anything is replaced. */
async function hearInterrupt(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

function replace(target: string, scratch: string, onUndo: (step: () => void) => void): void {
  const fresh = join(scratch, 'new', basename(target));
  const old = join(scratch, 'old', basename(target));
  const existing = lstatSync(target, { throwIfNoEntry: false });
  const isFolder = lstatSync(fresh).isDirectory();
  if (existing?.isDirectory() && !isFolder) throw Object.assign(new Error(), { code: 'EISDIR' });
  if (existing) keepPermissions(target, fresh);
  const restore = () => renameWithRetries(old, target);
  // A link keeps the old file in its place until the new one takes it. Windows cannot remove a link to an open file.
  const isLinked = existing && !isFolder && process.platform !== 'win32' && tryLink(target, old);
  if (existing && !isLinked) {
    renameWithRetries(target, old);
    onUndo(restore);
  }
  renameWithRetries(fresh, target);
  onUndo(isLinked ? restore : () => renameWithRetries(target, fresh));
}

/** From `deepest` up to `top`, which some versions of Node give with Windows' prefix for long paths. */
function removeIfEmpty(deepest: string, top: string): void {
  try {
    for (
      let folder = deepest;
      toNamespacedPath(folder).startsWith(toNamespacedPath(top));
      folder = dirname(folder)
    )
      rmdirSync(folder);
  } catch {
    // It holds something, or another program has it open.
  }
}

function tryLink(path: string, link: string): boolean {
  try {
    linkSync(path, link);
    return true;
  } catch {
    return false;
  }
}

function exists(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}
