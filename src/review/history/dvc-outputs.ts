// The hashes that dvc.lock and `.dvc` files record.
import { basename, dirname, join, resolve } from 'node:path';
import { parseDvcFile, workingFolderOf } from '../../dvc/dvc-file.js';
import { resolveEntry } from '../../dvc/resolve-entry.js';
import { childOf } from '../../yaml/mapping.js';
import { isMapping, toList } from '../../yaml/option.js';
import { parseYaml, type YamlFile } from '../../yaml/yaml-file.js';

export interface DvcOutput {
  readonly path: string;
  /** Ends in `.dir` for a folder. */
  readonly md5: string;
  /** Recorded by DVC 2 or earlier, which hashed text with `\n` for `\r\n`. */
  readonly isLegacy: boolean;
  /** Those that its stage reads. */
  readonly paramsFiles: readonly string[];
}

/** The files of a revision or of the workspace, by absolute path. */
export interface Snapshot {
  readonly paths: readonly string[];
  text(path: string): string | undefined;
  /** For messages. */
  nameOf(path: string): string;
}

export function dvcOutputsIn(snapshot: Snapshot): DvcOutput[] {
  return snapshot.paths.flatMap((path) => {
    const isLock = basename(path) === 'dvc.lock';
    const text = isLock || path.endsWith('.dvc') ? snapshot.text(path) : undefined;
    if (text === undefined) return [];
    const file = parseYaml(text, snapshot.nameOf(path));
    const folder = dirname(path);
    return isLock
      ? lockedOutputs(file, folder, snapshot)
      : outputsAt(file, [], resolve(folder, String(childOf(file.value, 'wdir') ?? '.')));
  });
}

function lockedOutputs(lock: YamlFile, folder: string, snapshot: Snapshot): DvcOutput[] {
  const path = join(folder, 'dvc.yaml');
  const { yaml, entries } = parseDvcFile(snapshot.text(path) ?? '', snapshot.nameOf(path));
  const params = { folder, fileName: '', yaml, settings: {}, stageNames: [], warnings: [] };
  const stages = childOf(lock.value, 'stages');
  return Object.keys(isMapping(stages) ? stages : {}).flatMap((label) => {
    const [name = ''] = label.split('@');
    // A lock keeps a stage that has been taken out of dvc.yaml.
    if (!Object.hasOwn(entries, name)) return [];
    const written = childOf(entries[name], 'do') ?? entries[name];
    const wdir = String(childOf(written, 'wdir') ?? '.');
    const item = wdir.includes('${') && resolveEntry(params, yaml, name).find((each) => each.label === label);
    return outputsAt(lock, ['stages', label], item ? workingFolderOf(folder, item) : resolve(folder, wdir));
  });
}

function outputsAt(file: YamlFile, at: readonly string[], folder: string): DvcOutput[] {
  const stage = file.writtenAt(at);
  const params = childOf(stage, 'params');
  const paramsFiles = Object.keys(isMapping(params) ? params : {}).map((name) => resolve(folder, name));
  return toList(childOf(stage, 'outs') ?? []).flatMap((out, index) => {
    // A hash may look like a number.
    const md5 = file.unquotedTextAt([...at, 'outs', index, 'md5']) ?? childOf(out, 'md5');
    const name = String(childOf(out, 'path'));
    if (!isHash(md5) || /^\w{2,}:\/\//.test(name)) return [];
    return { path: resolve(folder, name), md5, isLegacy: childOf(out, 'hash') === undefined, paramsFiles };
  });
}

export function isHash(value: unknown): value is string {
  return typeof value === 'string' && /^[\da-f]{32}(?:\.dir)?$/.test(value);
}
