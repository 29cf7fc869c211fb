import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Sees through links. It asks the disk about each absolute path only once. */
export class RealPaths {
  private readonly known = new Map<string, string>();

  /** Where a file stands, or will stand, seen through linked folders. */
  locationOf(path: string): string {
    const folder = dirname(path);
    return folder === path ? path : join(this.targetOf(folder), basename(path));
  }

  /** Likewise, and what it points to if it is a link itself. */
  targetOf(path: string): string {
    const target = this.known.get(path) ?? this.lookUp(path);
    this.known.set(path, target);
    return target;
  }

  private lookUp(path: string): string {
    try {
      // An error for each file that is yet to be written would be slow.
      return existsSync(path) ? realpathSync.native(path) : this.locationOf(path);
    } catch {
      return path;
    }
  }
}
