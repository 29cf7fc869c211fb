import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { configurationError } from '../errors.js';
import { formatOfPath } from '../formats/formats.js';
import { compareText } from '../frame/expression/order.js';
import { quoted } from '../messages.js';

/** Hidden files, Excel's lock files, and what other tools keep in a project. */
const NOT_DATA =
  /^[.~]|^(?:package(?:-lock)?|[tj]sconfig.*|biome|deno|params|metrics|.*schema)\.json$|^(?:requirements.*|readme|licen[cs]e|notes?)\.txt$/i;

/** The one data file in a folder or in its `data` folder. */
export function findDataFile(folder: string): string {
  const found = [folder, join(folder, 'data')].flatMap(dataFilesIn);
  const [only] = found;
  if (only !== undefined && found.length === 1) return only;
  const problem =
    found.length === 0 ? 'there is no data file here' : `there are several data files: ${quoted(found, 5)}`;
  throw configurationError(problem, { hint: 'name the one to start from: stagerun init FILE' });
}

function dataFilesIn(folder: string): string[] {
  const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });
  if (!statOf(folder)?.isDirectory()) return [];
  return readdirSync(folder)
    .filter((name) => formatOfPath(name) && !NOT_DATA.test(name))
    .sort(compareText)
    .map((name) => join(folder, name))
    .filter((path) => statOf(path)?.isFile());
}
