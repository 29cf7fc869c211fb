// `load`: one entry, or a list of them.

import { attempt, configurationError, type KeyPath, type Problem, rejectMistakes } from '../errors.js';
import { checkOptions } from '../yaml/check-options.js';
import { childOf, without } from '../yaml/mapping.js';
import { openObject, toList } from '../yaml/option.js';
import { checkFileKeys, formatOfFile, inEntry } from './file-options.js';
import { namesSource, readSourceLoad, withUrlSource } from './sources.js';
import type { Load } from './stage.js';
import { builtInLoadKeys, loadKeys } from './stage-options.js';
import { rejectCredentials } from './urls.js';

export function readLoads(value: unknown): Load[] {
  if (!Array.isArray(value)) return [readLoad(value, ['load'])];
  if (value.length === 0)
    throw configurationError('"load" is an empty list', { hint: 'add an entry with a "path"', at: ['load'] });
  const problems: Problem[] = [];
  const loads = value.flatMap(
    (entry, index) => attempt(problems, () => readLoad(entry, ['load', index])) ?? [],
  );
  rejectMistakes(problems);
  return loads;
}

/** The format of one of an entry's files. Problems are placed within the entry. */
export function formatOfInput(load: Load, name: string): string {
  return inEntry([], () => formatOfFile('load', load, name).name);
}

function readLoad(value: unknown, at: KeyPath): Load {
  for (const path of toList(childOf(value, 'path') ?? value)) rejectCredentials(path, [...at, 'path']);
  if (typeof value === 'string' && at.length > 1) {
    const hint = `give it as {path: ${JSON.stringify(value)}}`;
    throw configurationError('an entry of "load" must be a mapping', { hint, at });
  }
  if (namesSource(value)) return readSourceLoad(value, at);
  inEntry(at, () => checkFileKeys('load', value));
  const load = checkOptions(openObject(loadKeys), value, at);
  // A user's function may have options of these names.
  const isCustom = load.import_from !== undefined;
  const own = checkOptions(openObject(builtInLoadKeys), isCustom ? {} : value, at);
  if (own.key !== undefined && childOf(value, 'key_map') !== undefined) {
    throw configurationError('"key" makes one table of all the files, so "key_map" has nothing to name', {
      hint: 'remove one of them, or make "load" a list with an entry for each table',
      at: [...at, 'key_map'],
    });
  }
  return withUrlSource({
    at,
    paths: toList(load.path),
    format: load.format,
    importFrom: load.import_from,
    returnKeys: load.return_keys,
    key: own.key?.toString(),
    keyMap: Object.entries(load.key_map ?? {}).map(([from, to]) => [from, String(to)]),
    sourceColumn: own.source_column,
    members: own.members === undefined ? undefined : toList(own.members),
    schema: load.schema,
    options: without(load, Object.keys(isCustom ? loadKeys : { ...loadKeys, ...builtInLoadKeys })),
  });
}
