import { dirname } from 'node:path';
import { pathKey } from '../config/letter-case.js';

/** Values by absolute path. A path finds one that is the same, that holds it, or that lies in it. */
export class PathMap<Value> {
  private readonly exact = new Map<string, Value>();
  /** For each folder above a path, a value inside it. */
  private readonly inside = new Map<string, Value>();

  add(absolute: string, value: Value): void {
    const path = pathKey(absolute);
    this.exact.set(path, value);
    for (let folder = dirname(path); !this.inside.has(folder); folder = dirname(folder))
      this.inside.set(folder, value);
  }

  find(absolute: string): { value: Value; isSame: boolean } | undefined {
    const path = pathKey(absolute);
    let value = this.exact.get(path) ?? this.inside.get(path);
    for (let below = path; value === undefined && below !== dirname(below); below = dirname(below))
      value = this.exact.get(dirname(below));
    return value === undefined ? undefined : { value, isSame: this.exact.has(path) };
  }
}
