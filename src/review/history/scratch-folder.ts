import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onInterrupt } from '../../cleanup.js';
import {
  makeTemporaryFolder,
  removeAbandonedFolders,
  removeTemporaryFolder,
} from '../../temporary-folder.js';

/** Holds copies of old files, outside the workspace. It is made when the first is. */
export class ScratchFolder {
  private made: { readonly folder: string; readonly stopListening: () => void } | undefined;
  private count = 0;

  /** A path that nothing has yet. */
  newPath(): string {
    if (!this.made) {
      removeAbandonedFolders(tmpdir());
      const folder = makeTemporaryFolder(tmpdir());
      this.made = { folder, stopListening: onInterrupt(() => removeTemporaryFolder(folder)) };
    }
    return join(this.made.folder, String(this.count++));
  }

  /** Close what reads its files first: Windows deletes none that is open. */
  remove(): void {
    if (!this.made) return;
    this.made.stopListening();
    removeTemporaryFolder(this.made.folder);
    this.made = undefined;
  }
}

export function withItsFolder(path: string): string {
  mkdirSync(dirname(path), { recursive: true });
  return path;
}
