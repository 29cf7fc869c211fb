// Which tables the entries of `load` give.
import { existsSync } from 'node:fs';
import { basename, extname, posix, resolve } from 'node:path';
import { formatOfInput } from '../config/load-entries.js';
import { globFolder, isFolder, isSamePath } from '../config/paths.js';
import { nameOfSource } from '../config/sources.js';
import type { Load } from '../config/stage.js';
import { type Problem, problemsOf, runError } from '../errors.js';
import { findFormat, formatOfPath, stemOf } from '../formats/formats.js';
import { partitionsIn } from '../formats/stack/hive.js';
import type { Part } from '../formats/stack/options.js';
import { type InputPath, inputPaths, type PlannedOutputs } from './input-paths.js';
import { keysOf } from './key-map.js';
import {
  comingSheets,
  isArchive,
  partAt,
  partsOf,
  rejectVersionedTable,
  sheetPart,
  wantsSeveralSheets,
} from './parts.js';
import type { Input, SourceInput } from './plan.js';
import type { ProblemCollector } from './problem-collector.js';

/** What Spark and pyarrow leave beside the files of a data set. */
const BOOKKEEPING = /(?:^|\/)_(?:temporary\/|(?:SUCCESS|(?:common_)?metadata|(?:started|committed)_\w+)$)/;

/** The files and sources that a stage loads, with their keys. Undefined if they cannot all be told. */
export async function planInputs(
  planned: PlannedOutputs,
  collector: ProblemCollector,
): Promise<(Input | SourceInput)[] | undefined> {
  const entries: ((Input | SourceInput)[] | undefined)[] = [];
  for (const load of collector.stage.loads) {
    const { source, key = '' } = load;
    entries.push(
      source
        ? [{ load, source, name: nameOfSource(source, key), keys: [key] }]
        : await inputsOf(load, planned, collector),
    );
  }
  if (entries.length === 0 || entries.includes(undefined)) return undefined;
  const inputs = entries.flatMap((entry) => entry ?? []);
  return hasDistinctKeys(inputs, collector) ? inputs : undefined;
}

async function inputsOf(
  load: Load,
  planned: PlannedOutputs,
  collector: ProblemCollector,
): Promise<Input[] | undefined> {
  const { folder } = collector.stage;
  const paths = await inputPaths(load, planned, collector);
  if (!paths) return undefined;
  const key = load.key ?? keyOfDataSet(load, paths, collector);
  const data = paths.filter(
    ({ name, glob }) => key === undefined || glob === undefined || !BOOKKEEPING.test(name),
  );
  // If nothing else matched, reading it says what is wrong.
  const inputs = (data.length > 0 ? data : paths).map((found): Input => {
    const path = resolve(folder, found.name);
    return {
      ...found,
      path,
      load,
      options: load.options,
      sharesKey: key !== undefined,
      keys: key === undefined ? [] : [key],
    };
  });
  if (!collector.attempt(load.at, () => checkFormats(inputs, load))) return undefined;
  if (key !== undefined) {
    const tops = new Set(inputs.flatMap(({ glob }) => (glob === undefined ? [] : globFolder(glob))));
    for (const top of tops)
      collector.attempt([...load.at, 'path'], () => rejectVersionedTable(top, resolve(folder, top)));
    return inputs;
  }

  const tables: Input[] = [];
  for (const input of inputs) {
    const parts = await tablesIn(input, planned, collector);
    if (!parts) return undefined;
    tables.push(...parts);
  }
  const nameOf = ({ part, name }: Input) => part?.name ?? name;
  const ownKeys = new Map(tables.map((input) => [nameOf(input), ownKeyOf(input)]));
  const { keys, unused } = keysOf(tables.map(nameOf), load.keyMap, (name) => ownKeys.get(name) ?? name);
  collector.note('warnings', load.at, ...unused);
  // A file is read once for each key, since each table may need other columns, or other types.
  return tables.flatMap((input, index) =>
    load.returnKeys
      ? { ...input, keys: load.returnKeys }
      : (keys[index] ?? []).map((each) => ({ ...input, keys: [each] })),
  );
}

/** One that is not there yet is told by its name. */
function mayBeFolder(path: string): boolean {
  return existsSync(path) ? isFolder(path) : extname(path) === '';
}

/** The files of a folder or a zip file are checked when they are listed. */
function checkFormats(inputs: readonly Input[], load: Load): true {
  if (load.importFrom !== undefined) return true;
  const files = inputs.filter(
    ({ name, path, pattern }) => !pattern && !mayBeFolder(path) && !isArchive(load, name),
  );
  for (const { name } of files) formatOfInput(load, name);
  if (load.members && files.length === inputs.length)
    throw runError('"members" is for zip files, and the entry reads none', {
      hint: 'remove it',
      at: ['members'],
    });
  return true;
}

function ownKeyOf({ name, load, part }: Input): string {
  if (!part) return stemOf(name);
  // A key may become a file's name.
  return wantsSeveralSheets(load)
    ? String(part.options.sheet_name).replace(/[\\/]|^\.+$/g, '_')
    : stemOf(part.name);
}

/** The matches of a glob are one table, named after their folder, if they are the parts of a partitioned data set. */
function keyOfDataSet(
  load: Load,
  paths: readonly InputPath[],
  collector: ProblemCollector,
): string | undefined {
  const glob = paths[0]?.glob ?? paths[0]?.pattern;
  if (glob === undefined || load.paths.length > 1 || load.importFrom !== undefined || load.keyMap.length > 0)
    return undefined;
  const top = globFolder(glob);
  const key = basename(resolve(collector.stage.folder, top));
  if (paths.some(({ pattern }) => pattern)) return key;
  const stems = new Set(paths.map(({ name }) => stemOf(name)));
  const isHive = paths.every(({ name }) => partitionsIn(posix.relative(`/${top}`, `/${name}`)).length > 0);
  const isParquet = (findFormat(load.format ?? '') ?? formatOfPath(glob))?.name === 'parquet';
  // visits.csv and wards.csv in each folder are two tables, unlike part-0 and part-1.
  const areNumbered =
    stems.size === 1 || [...stems].every((stem) => /^(?:part|data_\d|[\da-f]{6})/.test(stem));
  if (stems.size < paths.length) return (isHive || isParquet) && areNumbered ? key : undefined;
  if (isHive) {
    collector.note('warnings', [...load.at, 'path'], {
      message: `each match of "${glob}" is a table of its own, without the values in its folders' names`,
      hint: `to make one table with those columns, add "key: ${key}"`,
    });
  }
  return undefined;
}

/** An input for each member of a zip file, or each sheet of a workbook, where no `key` stacks them. */
async function tablesIn(
  input: Input,
  planned: PlannedOutputs,
  collector: ProblemCollector,
): Promise<Input[] | undefined> {
  const { load, name, path } = input;
  if (isFolder(path) || !(isArchive(load, name) || wantsSeveralSheets(load))) return [input];
  const { names, tables } = await planned(name);
  const sheets = tables.filter((output) => output.format === 'xlsx' && isSamePath(output.path, path));
  const isComing = names.some((each) => isSamePath(resolve(collector.stage.folder, each), path));
  const withParts = (parts: readonly Part[]) => parts.map((part) => ({ ...input, part }));
  try {
    if (sheets.length > 0)
      return withParts(comingSheets(load, sheets).map((sheet) => sheetPart(partAt(input, input), sheet)));
    if (existsSync(path) && !isComing) return withParts(await partsOf(input));
    throw runError(
      isComing
        ? `the tables in "${name}" cannot be told before another stage has written it`
        : `the input "${name}" does not exist`,
      {
        hint: isComing
          ? 'give the entry a "key", which makes one table of them'
          : 'paths are relative to the params file; if DVC tracks it, run "dvc pull"',
      },
    );
  } catch (error) {
    collector.noteForInput(load, problemsOf(error));
    return undefined;
  }
}

function hasDistinctKeys(inputs: readonly (Input | SourceInput)[], collector: ProblemCollector): boolean {
  const owners = new Map<string, Input | SourceInput>();
  for (const input of inputs) {
    for (const key of input.keys) {
      const owner = owners.get(key);
      owners.set(key, input);
      if (owner === undefined || (owner.load === input.load && 'sharesKey' in input && input.sharesKey))
        continue;
      collector.note('mistakes', [...input.load.at, 'path'], clash(owner, input, key));
      return false;
    }
  }
  return true;
}

function clash(first: Input | SourceInput, second: Input | SourceInput, key: string): Problem {
  const [owner, name] = [first, second].map((input) => (('part' in input && input.part) || input).name);
  const { load } = second;
  const stack = load.importFrom === undefined ? '; or stack them into one with "key"' : '';
  return {
    message: `"${owner}" and "${name}" would both be the table "${key}"`,
    hint:
      first.load === load
        ? `give them keys of their own in "key_map", as in key_map: {"${name}": other}${stack}`
        : 'give each entry a "key" of its own; a "combine" step can then stack them',
  };
}
