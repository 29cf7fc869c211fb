// Files that only make stagerun quicker. They are in the user's own folder: code from a shared one could be anyone's.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export function cachePath(name: string): string {
  return join(
    process.env.XDG_CACHE_HOME || process.env.LOCALAPPDATA || join(homedir(), '.cache'),
    'stagerun',
    name,
  );
}

export function readCached(name: string): Buffer | undefined {
  try {
    return readFileSync(cachePath(name));
  } catch {
    return undefined;
  }
}

export function keepCached(name: string, content: string): void {
  try {
    const path = cachePath(name);
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(`${path}.${process.pid}`, content);
    renameSync(`${path}.${process.pid}`, path);
  } catch {
    // With no cache, stagerun is only slower.
  }
}
