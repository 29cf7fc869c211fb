import { chmodSync, chownSync, lstatSync, statSync } from 'node:fs';

/** Gives `fresh` the mode of the file or folder that it is to replace, and its owner and group where we may. */
export function keepPermissions(target: string, fresh: string): void {
  const made = lstatSync(fresh);
  ifAllowed(() => {
    const old = statSync(target);
    if (made.isSymbolicLink() || old.isDirectory() !== made.isDirectory()) return;
    const hasGroup = ifAllowed(() => chownSync(fresh, -1, old.gid)) || made.gid === old.gid;
    const mode = old.mode & (old.isDirectory() ? 0o7777 : 0o777);
    // Another group gets no more than everybody had.
    ifAllowed(() => chmodSync(fresh, hasGroup ? mode : mode & (~0o070 | ((mode & 0o007) << 3))));
    chownSync(fresh, old.uid, -1);
  });
}

/** Some disks have no owners or modes, only root may give a file away, and a link may lead nowhere. */
function ifAllowed(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
