import { existsSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import type { Params } from '../config/params.js';
import { isSamePath, nameIn, normalise, slashed } from '../config/paths.js';
import { configurationError } from '../errors.js';
import { childOf, type Mapping } from '../yaml/mapping.js';
import { isMapping, toList } from '../yaml/option.js';
import { readTextFile } from '../yaml/text-file.js';
import { parseYaml, type YamlFile } from '../yaml/yaml-file.js';
import { pathsIn, type ResolvedStage, resolveEntry } from './resolve-entry.js';
import { itemIn } from './running-stage.js';
import { decodeArgument, wordsOf } from './shell.js';

export const outputLists = ['outs', 'metrics', 'plots'];

/** The dvc.yaml beside a params file. One that does not exist is empty. */
export interface DvcFile {
  readonly yaml: YamlFile;
  /** With `\n` for line ends. */
  readonly text: string;
  /** With the file's own line ends. */
  readonly original: string;
  readonly entries: Mapping;
}

const files = new WeakMap<Params, DvcFile>();

/** It is read once for each reading of the params file. */
export function dvcFileOf(params: Params): DvcFile {
  const known = files.get(params);
  if (known) return known;
  const [path, name] = [
    join(params.folder, 'dvc.yaml'),
    slashed(join(dirname(params.yaml.name), 'dvc.yaml')),
  ];
  const file = parseDvcFile(existsSync(path) ? readTextFile(path, name).text : '', name);
  files.set(params, file);
  return file;
}

export function parseDvcFile(text: string, name: string): DvcFile {
  const yaml = parseYaml(text, name);
  const entries = childOf(yaml.value, 'stages') ?? {};
  if (!isMapping(yaml.value ?? {}) || !isMapping(entries)) {
    throw configurationError(`${name} must hold "stages", a mapping of stages by name`, {
      position: yaml.positionOf(['stages']),
    });
  }
  return { yaml, text: text.replace(/\r\n?/g, '\n'), original: text, entries };
}

/** The entry with the stage's name, and those that were made for single items of it, unless they run another params file. */
export function entriesFor(params: Params, dvc: DvcFile, stage: string): Map<string, ResolvedStage[]> {
  const found = new Map<string, ResolvedStage[]>();
  const prefix = itemEntryName(`${stage}@`);
  const ofItems = Object.keys(dvc.entries).filter((name) => name.startsWith(prefix));
  const isForItem = (each: ResolvedStage) => runsStage(each, stage) && itemArgumentOf(each) !== undefined;
  for (const name of Object.hasOwn(dvc.entries, stage) ? [stage, ...ofItems] : ofItems) {
    const resolved = resolveEntry(params, dvc.yaml, name);
    if (resolved[0] && otherParamsFileOf(params, resolved[0])) continue;
    if (name === stage || resolved.some(isForItem)) found.set(name, resolved);
  }
  return found;
}

/** The name of the entry for one item alone. */
export function itemEntryName(label: string): string {
  return label.replace('@', '-').replace(/[^\p{L}\p{N}_-]/gu, '_');
}

export function commandWordsOf({ fields }: Pick<ResolvedStage, 'fields'>): string[] {
  return wordsOf(toList(fields.cmd).join(' && ')).map(decodeArgument);
}

function optionIn(words: readonly string[], name: string): string | undefined {
  if (words.includes(name)) return words[words.indexOf(name) + 1];
  return words.find((word) => word.startsWith(`${name}=`))?.slice(name.length + 1);
}

export function callsStagerun(entry: ResolvedStage): boolean {
  return commandWordsOf(entry).some((word) => /(^|\/)(stagerun|dvc-stage)$/.test(word));
}

/** What the paths of an entry start from. `folder` is that of its dvc.yaml. */
export function workingFolderOf(folder: string, { fields }: ResolvedStage): string {
  return resolve(folder, String(fields.wdir ?? '.'));
}

/** The params file that an entry has stagerun read. */
export function paramsPathOf(folder: string, entry: ResolvedStage): string {
  const words = commandWordsOf(entry);
  const name = optionIn(words, '--params') ?? 'params.yaml';
  return resolve(workingFolderOf(folder, entry), words[0] === 'cd' ? (words[1] ?? '.') : '.', name);
}

/** The other params file that an entry belongs to. One that is gone was renamed, and has no claim. */
export function otherParamsFileOf(
  { folder, fileName, settings }: Params,
  entry: ResolvedStage,
): string | undefined {
  const path = paramsPathOf(folder, entry);
  if (isSamePath(path, join(folder, fileName))) return undefined;
  const isOurs =
    callsStagerun(entry) || String(entry.fields.cmd).startsWith(`${settings.command ?? 'stagerun'} `);
  return isOurs && existsSync(path) ? nameIn(folder, path) : undefined;
}

export function runsStage(resolved: ResolvedStage, stage: string): boolean {
  const words = commandWordsOf(resolved);
  return words.some(
    (word, index) => word === stage && words[index - 1] !== '--item' && words.slice(0, index).includes('run'),
  );
}

export function itemArgumentOf(resolved: ResolvedStage): string | undefined {
  const words = commandWordsOf(resolved);
  return words.includes('--dvc-item') ? itemIn(resolved.label) : optionIn(words, '--item');
}

/** `cmd`, `deps` and the rest: under `do` in a foreach entry. */
export function fieldsOf(entry: unknown): Mapping {
  const fields = childOf(entry, 'do') ?? entry;
  return isMapping(fields) ? fields : {};
}

/** Each is a path, or `{path: flags}`. */
export function outputItemsIn(fields: Mapping): unknown[] {
  return outputLists.flatMap((list) => toList(fields[list] ?? []));
}

export function flagsOf(output: unknown): Mapping {
  const [flags] = isMapping(output) ? Object.values(output) : [];
  return isMapping(flags) ? flags : {};
}

export function outputsIn(fields: Mapping): string[] {
  return pathsIn(outputItemsIn(fields));
}

/** As DVC reads it here: only on Windows does a backslash separate folders. */
export function tidyPath(path: string): string {
  const normal = normalise(path.replaceAll(sep, '/'));
  return normal.length > 1 && normal.endsWith('/') ? normal.slice(0, -1) : normal;
}
