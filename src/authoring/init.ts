import { existsSync, lstatSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { nameIn } from '../config/paths.js';
import { dvcFileOf } from '../dvc/dvc-file.js';
import { findFormat, stemOf } from '../formats/formats.js';
import type { Log } from '../log.js';
import type { Planner, PlannerOptions } from '../plan/planner.js';
import { dataFile } from '../run/load.js';
import { openPlanner } from '../run/open-planner.js';
import type { Mapping } from '../yaml/mapping.js';
import { appendStage } from './append-stage.js';
import { firstStage, type StageNames } from './first-stage.js';
import { profileFile } from './profile-file.js';
import { yamlScalar } from './yaml-scalar.js';

/** Top-level keys that mean something else. */
const RESERVED = ['stagerun', 'item', 'key'];

interface InitOptions extends Pick<PlannerOptions, 'loadLibrary'> {
  readonly paramsFile: string;
  readonly load?: Mapping;
  readonly log: Log;
}

/** Adds a first stage for a data file to the params file. */
export async function init(file: string, options: InitOptions): Promise<StageNames> {
  const { paramsFile, load = {}, log, loadLibrary } = options;
  const folder = dirname(resolve(paramsFile));
  const planner = existsSync(paramsFile) ? openPlanner(paramsFile, loadLibrary) : undefined;
  const profile = await profileFile(file, load, log);
  const taken = [
    ...RESERVED,
    ...Object.keys(planner?.params.yaml.value ?? {}),
    ...Object.keys(planner ? dvcFileOf(planner.params).entries : {}),
  ];
  const stage = await firstFree(stageNameFor(file), (name) => taken.includes(name));
  const [extension] = findFormat(dataFile(folder, file, load).format)?.extensions ?? [];
  const outputs = await firstFree('out', (name) => isUnusableFolder(name, folder, planner));
  const outputFor = (stem: string) => `${outputs}/${stem}${extension}`;
  const output = outputFor(await firstFree(stage, (stem) => isOutputTaken(outputFor(stem), folder, planner)));
  const names = { stage, input: nameIn(folder, file), output };
  await appendStage(paramsFile, await firstStage(profile, names, load));
  return names;
}

/** A name that needs no quotes in YAML or in a shell. */
function stageNameFor(file: string): string {
  const words = stemOf(file)
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? ['data'];
  const name = [...words.join('_')].slice(0, 40).join('');
  return yamlScalar(name) === name ? name : `data_${name}`;
}

async function firstFree(
  name: string,
  isTaken: (name: string) => boolean | Promise<boolean>,
): Promise<string> {
  let candidate = name;
  for (let number = 2; await isTaken(candidate); number++) candidate = `${name}_${number}`;
  return candidate;
}

/** A file may have the folder's name, and DVC lets no stage write into a folder that it tracks whole. */
function isUnusableFolder(name: string, folder: string, planner: Planner | undefined): boolean {
  const path = join(folder, name);
  const isFile = statSync(path, { throwIfNoEntry: false })?.isDirectory() === false;
  return isFile || existsSync(`${path}.dvc`) || planner?.isWrittenByOtherTool(name) === true;
}

async function isOutputTaken(name: string, folder: string, planner: Planner | undefined): Promise<boolean> {
  const isThere = [name, `${name}.dvc`].some((path) =>
    lstatSync(join(folder, path), { throwIfNoEntry: false }),
  );
  return (
    isThere ||
    (planner !== undefined &&
      (planner.isWrittenByOtherTool(name) || (await planner.writersOf(name)).length > 0))
  );
}
