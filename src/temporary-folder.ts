// Temporary folders hold rows. They hide from Git, and their names tell a later run whether their maker still lives.
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from './errors.js';

const REMOVING = { recursive: true, force: true, maxRetries: 3 };

/** Only its owner can read it. */
export function makeTemporaryFolder(parent: string): string {
  const folder = mkdtempSync(join(parent, `${prefix()}${process.pid}-`));
  try {
    writeFileSync(join(folder, '.gitignore'), '*\n');
  } catch (error) {
    removeTemporaryFolder(folder);
    throw error;
  }
  return folder;
}

/** A file that another program holds open waits for a later run. The `.gitignore` goes last, so it stays hidden. */
export function removeTemporaryFolder(folder: string): void {
  if (emptyTemporaryFolder(folder)) attempt(() => rmSync(folder, REMOVING));
}

/** Leaves the `.gitignore`, and an empty file under each of the names in `blocked`. Says whether it could. */
export function emptyTemporaryFolder(folder: string, blocked: readonly string[] = []): true | undefined {
  return attempt(() => {
    for (const entry of readdirSync(folder))
      if (entry !== '.gitignore') rmSync(join(folder, entry), REMOVING);
    for (const name of blocked) writeFileSync(join(folder, name), '');
    return true;
  });
}

/** Removes what runs that were killed outright left in `parent`. */
export function removeAbandonedFolders(parent: string): void {
  for (const entry of attempt(() => readdirSync(parent)) ?? []) {
    const [, start, pid] = /^(\.stagerun-\w+-)(\d+)-\w{6}$/.exec(entry) ?? [];
    if (start !== undefined && start === prefix() && hasEnded(Number(pid)))
      removeTemporaryFolder(join(parent, entry));
  }
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

let machine: string | undefined;

/**
 * A process id means something only where it was given out. The host's name does not settle that: WSL has that of
 * its Windows, and a container may have that of its host.
 */
function prefix(): string {
  machine ??= createHash('sha256')
    .update(
      JSON.stringify([
        hostname(),
        process.platform,
        attempt(() => readFileSync('/etc/machine-id', 'utf8')),
        attempt(() => readlinkSync('/proc/self/ns/pid')),
      ]),
    )
    .digest('hex')
    .slice(0, 10);
  return `.stagerun-${machine}-`;
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
