// A file that `vars` names in dvc.yaml.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parse, TomlError } from 'smol-toml';
import type { Params } from '../config/params.js';
import { configurationError } from '../errors.js';
import { childOf } from '../yaml/mapping.js';
import { pythonFloat } from '../yaml/python-float.js';
import { readTextFile } from '../yaml/text-file.js';
import { parseYaml, readYamlFile, type YamlFile } from '../yaml/yaml-file.js';

/** `source` is `FILE` or `FILE:KEY,KEY`, from the folder `wdir`. */
export function readVarsFile(params: Params, source: string, wdir = '.'): YamlFile | undefined {
  const [, name = '', list = ''] = /^([^:]*):?(.*)$/s.exec(source) ?? [];
  const path = resolve(params.folder, wdir, name);
  if (isPythonSource(source) || !existsSync(path)) return undefined;
  const read = /\.toml$/i.test(name) ? readToml : readYamlFile;
  const file = path === resolve(params.folder, params.fileName) ? params.yaml : read(path, name);
  const keys = list.split(',').filter((key) => key !== '');
  if (keys.length === 0) return file;
  return { ...file, value: Object.fromEntries(keys.map((key) => [key, childOf(file.value, key)])) };
}

/** Only Python can read these. */
export function isPythonSource(source: unknown): source is string {
  return typeof source === 'string' && /^[^:]*\.py(:|$)/i.test(source);
}

function readToml(path: string, name: string): YamlFile {
  try {
    return parseYaml(asYaml(parse(readTextFile(path, name).text, { integersAsBigInt: true })), name);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw configurationError(`${name} is not valid TOML, at line ${error.line}`, {
      hint: 'fix it, or take it out of "vars" in dvc.yaml',
    });
  }
}

/** A float stays one: DVC puts `1.0` into a path as "1.0". */
function asYaml(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return pythonFloat(value);
  if (Array.isArray(value)) return `[${value.map(asYaml).join(', ')}]`;
  if (typeof value !== 'object' || value === null || value instanceof Date) return JSON.stringify(value);
  const pairs = Object.entries(value).map(([key, child]) => `${JSON.stringify(key)}: ${asYaml(child)}`);
  return `{${pairs.join(', ')}}`;
}
