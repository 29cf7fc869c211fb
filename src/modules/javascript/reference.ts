import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { candidatesFor, type Parts } from '../reference.js';
import { fileAt, isPath, resolveImport } from './resolve.js';

export interface Reference {
  readonly file: string;
  readonly isLocal: boolean;
  readonly exportName: string;
}

export function findReference(parts: Parts, folder: string): Reference | undefined {
  const { module, path, exportName } = parts;
  const file = candidatesFor(parts, folder)
    .map(fileAt)
    .find((found) => found && /\.(?:[cm]?[jt]s|json)$/.test(found));
  if (file) return { file, isLocal: true, exportName };
  for (const name of isPath(module) ? [] : new Set([module, path])) {
    const target = resolveImport(name, join(folder, 'params.yaml'));
    if ('file' in target && !target.file.endsWith('.py'))
      return { file: target.file, isLocal: target.kind === 'local', exportName };
  }
  return undefined;
}

/** A JSON file with no schema of that name, such as the `metrics.json` beside a `metrics.py`. */
export function isJsonData({ file, exportName }: Reference): boolean {
  if (!file.endsWith('.json') || exportName === 'default') return false;
  try {
    return typeof JSON.parse(readFileSync(file, 'utf8').trimStart())[exportName] !== 'object';
  } catch {
    return true;
  }
}
