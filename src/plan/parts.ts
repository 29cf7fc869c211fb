// What an input holds: the files of a folder, the members of a zip file, the sheets of a workbook.
import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { formatOfInput } from '../config/load-entries.js';
import { globFolder, globMatcher, isFolder } from '../config/paths.js';
import type { Load } from '../config/stage.js';
import { configurationError, runError } from '../errors.js';
import { fileSize, fileVersion } from '../formats/file-version.js';
import { findFormat, formatOfPath, reading } from '../formats/formats.js';
import { partitionsIn, withMaskedValues } from '../formats/stack/hive.js';
import type { Part } from '../formats/stack/options.js';
import { compareText } from '../frame/expression/order.js';
import { suggest } from '../messages.js';
import { toList } from '../yaml/option.js';
import { wildcard } from './key-map.js';
import type { Input, Output } from './plan.js';

type Place = Pick<Part, 'name' | 'path' | 'member'>;

/** Such a table keeps old versions of its rows among its files. */
export const TABLE_LOGS = new Map([
  ['_delta_log', 'Delta Lake'],
  ['.hoodie', 'Hudi'],
]);

/** From the disk as it is now. Problems are placed within the entry of `load`. */
export async function partsOf(input: Input, isSensitive?: (column: string) => boolean): Promise<Part[]> {
  if (input.part) return [input.part];
  return partsIn(isFolder(input.path) ? await dataSetIn(input) : [input], input, isSensitive);
}

/** What these files of an input hold. */
export async function partsIn(
  places: readonly Place[],
  input: Input,
  isSensitive: (column: string) => boolean = () => false,
): Promise<Part[]> {
  const parts: Part[] = [];
  for (const place of places)
    for (const file of isArchive(input.load, place.name) ? await membersIn(place, input) : [place])
      parts.push(...(await sheetsOf(partAt(file, input))));
  return parts.map((part) =>
    part.partitions.length > 0 ? { ...part, name: withMaskedValues(part.name, isSensitive) } : part,
  );
}

/** `format` is for a file that is not there yet, and whose name may not tell it. */
export function partAt({ name, path, member }: Place, input: Input, format?: string): Part {
  const { load, glob = input.pattern, sharesKey } = input;
  const top = glob !== undefined && sharesKey ? globFolder(glob) : input.name;
  const below = posix.relative(`/${top}`, `/${name}`);
  return {
    name,
    path,
    member,
    format: format ?? formatOfInput(load, name),
    options: load.options,
    partitions: sharesKey || !member ? partitionsIn(below) : [],
    source: glob === undefined && load.paths.length === 1 ? below : name,
  };
}

/** Changes with the file, and with any file that a folder gains, loses or has changed. */
export function versionOf({ path, load }: Input): string {
  if (load.importFrom !== undefined || !isFolder(path)) return fileVersion(path);
  return filesIn(path)
    .map((name) => `${name}:${fileVersion(join(path, name))}`)
    .join();
}

export function isArchive({ importFrom, format, members }: Load, name: string): boolean {
  const isWorkbook = findFormat(format ?? '')?.name === 'xlsx' && !members;
  return importFrom === undefined && /\.zip$/i.test(name) && !isWorkbook;
}

export function wantsSeveralSheets({ importFrom, options: { sheet_name } }: Load): boolean {
  return importFrom === undefined && (sheet_name === null || Array.isArray(sheet_name));
}

/** One sheet of a workbook, as a part of its own. */
export function sheetPart(workbook: Part, sheet: string): Part {
  return {
    ...workbook,
    name: `${workbook.name}/${sheet}`,
    options: { ...workbook.options, sheet_name: sheet },
    source: workbook.source === '' ? sheet : `${workbook.source}/${sheet}`,
  };
}

/** The sheets that an entry will read of a workbook that is still to be written. */
export function comingSheets(
  { options: { sheet_name: wanted } }: Pick<Load, 'options'>,
  outputs: readonly Output[],
): string[] {
  const names = outputs.map(({ sheet = 'Sheet1' }) => sheet);
  if (wanted === null) return names;
  return [
    ...new Set(toList(wanted ?? 0).map((each) => (typeof each === 'number' && names[each]) || String(each))),
  ];
}

/** As Spark and pyarrow skip them. `~$` starts the lock file of an open workbook. */
export function isHidden(path: string): boolean {
  return /(?:^|\/)(?:\.|~\$|_(?![^/]*=))/.test(path);
}

export function rejectVersionedTable(folder: string, path: string): void {
  for (const [log, kind] of TABLE_LOGS)
    if (existsSync(join(path, log)))
      throw versionedTable(folder, kind, 'export it as Parquet, and load that');
}

export function versionedTable(folder: string, kind: string, hint: string): Error {
  return runError(
    `"${folder}" is a ${kind} table, whose files also hold rows that were replaced or deleted`,
    { hint },
  );
}

async function sheetsOf(part: Part): Promise<Part[]> {
  const { sheet_name: wanted } = part.options;
  if (wanted !== null && !Array.isArray(wanted)) return [part];
  const { sheetNames } = await import('../formats/xlsx/read.js');
  return (await reading(part, () => sheetNames(part, wanted))).map((sheet) => sheetPart(part, sheet));
}

/** Paths from the folder, sorted. A file that DVC tracks but has not pulled is among them, so that it is missed. */
function filesIn(folder: string): string[] {
  const names = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (isHidden(entry.name)) return [];
    if (entry.isFile() || !isFolder(path)) return entry.name.replace(/\.dvc$/, '');
    return filesIn(path).map((name) => `${entry.name}/${name}`);
  });
  return [...new Set(names)].sort(compareText);
}

async function dataSetIn(input: Input): Promise<Place[]> {
  const { name: folder, path, pattern } = input;
  rejectVersionedTable(folder, path);
  const matches = pattern === undefined ? () => true : await globMatcher(pattern);
  // Spark writes a file with no bytes for a task with no rows.
  const isFromSpark = existsSync(join(path, '_SUCCESS'));
  const places = (await reading(input, async () => filesIn(path)))
    .map((name) => ({ name: posix.join(folder, name), path: join(path, name) }))
    .filter((place) => matches(place.name) && !(isFromSpark && fileSize(place.path) === 0));
  if (places.length === 0) {
    throw runError(pattern ? `no file matches "${pattern}"` : `the folder "${folder}" holds no data files`, {
      hint: 'names that start with . or _ are skipped; if DVC tracks the files, run "dvc pull"',
    });
  }
  rejectMixedKinds(
    places,
    folder,
    `choose files with a pattern such as "${posix.join(folder, '**/*.parquet')}", and give a "key"`,
  );
  return places;
}

async function membersIn(
  archive: Place,
  { load: { members: patterns, format }, sharesKey }: Input,
): Promise<Place[]> {
  const { membersOf } = await import('../formats/zip/archive.js');
  const hint = 'choose files with "members", such as members: "*.csv"';
  function choose(all: string[]): string[] {
    const paths = all.filter((path) => !/(?:^|\/)(?:\.|~\$|__MACOSX\/)/.test(path)).sort(compareText);
    if (!patterns) return paths.filter((path) => !isHidden(path));
    const chosen = patterns.flatMap((pattern) => {
      const matches = wildcard(pattern.toLowerCase());
      const found = paths.filter((path) => matches(path.toLowerCase()));
      if (found.length > 0) return found;
      throw configurationError(`no file in "${archive.name}" matches "${pattern}"`, {
        hint: suggest(pattern, paths, 'files'),
        at: ['members'],
      });
    });
    return [...new Set(chosen)];
  }
  const members = await reading(archive, () => membersOf({ name: archive.name, path: archive.path }, choose));
  const places = members.map(([path, member]) => ({
    name: `${archive.name}/${path}`,
    path: archive.path,
    member,
  }));
  if (places.length === 0) throw runError(`"${archive.name}" holds no data files`, { hint });
  if (!patterns && (sharesKey || format !== undefined || places.some(({ name }) => !formatOfPath(name))))
    rejectMixedKinds(places, archive.name, hint);
  return places;
}

/** Notes beside the data must not become rows, and data must not be left out unseen. */
export function rejectMixedKinds(
  [first, ...rest]: readonly Pick<Place, 'name'>[],
  container: string,
  hint: string,
): void {
  const kindOf = ({ name }: { name: string }) =>
    formatOfPath(name)?.name ?? posix.extname(name).toLowerCase();
  const isNotes = ({ name }: { name: string }) => /\.txt$/i.test(name);
  const other =
    first && rest.find((place) => kindOf(place) !== kindOf(first) || isNotes(place) !== isNotes(first));
  if (!other) return;
  const [a, b] = [first, other].map(({ name }) => posix.basename(name));
  throw runError(`"${container}" holds files of different kinds, such as "${a}" and "${b}"`, { hint });
}
