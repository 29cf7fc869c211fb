// Reads from a Git repository. Nothing here changes its index or its working tree.
import { type SpawnSyncOptions, spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import { nameIn } from '../../config/paths.js';
import { codeOf, configurationError, runError } from '../../errors.js';

const LINK_MODE = '120000';

export interface Blob {
  /** Where it would stand in the working tree. */
  readonly path: string;
  readonly id: string;
}

export class Repository {
  private constructor(readonly root: string) {}

  /** `folder` must hold no link, since Git's paths hold none. */
  static around(folder: string): Repository {
    const { status, stdout, stderr } = git(folder, ['rev-parse', '--show-cdup']);
    if (status === 0) return new Repository(resolve(folder, stdout.trim()));
    throw configurationError(`--rev needs a Git repository, and Git says: ${firstLine(stderr)}`, {
      hint: 'run it inside the repository, or compare two files: stagerun diff OLD NEW',
    });
  }

  /** The files of a revision, without its links and submodules. */
  filesAt(revision: string): Blob[] {
    const found = revision.startsWith('-')
      ? undefined
      : git(this.root, ['rev-parse', '--verify', '--quiet', revision]);
    if (found?.status !== 0) {
      throw configurationError(`Git has no revision "${revision}"`, {
        hint: 'give a branch, a tag or a commit, such as HEAD or origin/main; a shallow clone may need "git fetch" first',
      });
    }
    return this.output(['ls-tree', '-r', '-z', found.stdout.trim()])
      .split('\0')
      .flatMap((entry) => {
        const [, mode, id = '', name = ''] = /^(\d+) blob (\w+)\t(.*)$/s.exec(entry) ?? [];
        return mode && mode !== LINK_MODE ? { path: resolve(this.root, name), id } : [];
      });
  }

  /** Tracked or not, but not ignored. One that has been deleted may be among them. */
  workspaceFiles(...patterns: readonly string[]): string[] {
    const names = this.output([
      'ls-files',
      '-z',
      '--cached',
      '--others',
      '--exclude-standard',
      '--',
      ...patterns,
    ]);
    return [...new Set(names.split('\0').filter(Boolean))].map((name) => resolve(this.root, name));
  }

  /** By path. One process reads them all: a project may have thousands of `.dvc` files. */
  texts(blobs: readonly Blob[]): Map<string, string> {
    const input = blobs.map(({ id }) => `${id}\n`).join('');
    // Each comes after a line with its id.
    const printed = this.output(['cat-file', '--batch=%(objectname)'], { input });
    let end = 0;
    return new Map(
      blobs.map(({ path, id }, index) => {
        const start = end + id.length + 1;
        const next = blobs[index + 1];
        end = next ? printed.indexOf(`\n${next.id}\n`, start) + 1 : printed.length;
        return [path, printed.slice(start, end - 1)];
      }),
    );
  }

  /** As a checkout would write it, with the same line ends, and from Git LFS if that holds it. */
  copy({ path, id }: Blob, target: string): void {
    const file = openSync(target, 'w');
    try {
      this.output(['cat-file', '--filters', `--path=${nameIn(this.root, path)}`, id], {
        stdio: ['ignore', file, 'pipe'],
      });
    } finally {
      closeSync(file);
    }
  }

  /** The id that a file of the working tree would get. */
  idOf(path: string): string {
    return this.output(['hash-object', '--', nameIn(this.root, path)]).trim();
  }

  private output(args: readonly string[], options?: SpawnSyncOptions): string {
    const { status, stdout, stderr } = git(this.root, args, options);
    if (status !== 0) throw runError(`git ${args[0]} failed: ${firstLine(stderr)}`);
    return stdout;
  }
}

function git(folder: string, args: readonly string[], options?: SpawnSyncOptions) {
  const result = spawnSync('git', ['-C', folder, ...args], {
    ...options,
    encoding: 'utf8',
    maxBuffer: Infinity,
    windowsHide: true,
  });
  if (!result.error) return result;
  throw runError(`--rev needs Git, which could not be started (${codeOf(result.error)})`, {
    hint: 'install it and put it on the PATH, or compare two files: stagerun diff OLD NEW',
  });
}

function firstLine(text: string): string {
  return text.replace(/^(?:fatal|error): |\r?\n.*/gs, '');
}
