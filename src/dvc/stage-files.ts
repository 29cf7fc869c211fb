import { tableKey } from '../config/interpolation.js';
import { globFolder, isGlob, normalise } from '../config/paths.js';
import { outputPath, type Stage } from '../config/stage.js';
import type { KeyPath } from '../errors.js';
import type { Plan } from '../plan/plan.js';

/** The files of one stage or item, as far as DVC cares. */
export interface StageFiles {
  readonly stage: Stage;
  readonly inputs: readonly { readonly path: string; readonly key?: string; readonly glob?: Glob }[];
  readonly dependencies: readonly string[];
  /** A path may be a URL. */
  readonly outputs: readonly { readonly path: string; readonly key?: string }[];
}

interface Glob {
  readonly pattern: string;
  /** The deepest one that holds every match. */
  readonly folder: string;
  /** The entry of `load` that has it. */
  readonly at: KeyPath;
}

export function stageFilesOf({
  stage,
  inputs,
  dependencies,
  outputs,
  products,
  urlReceipts,
}: Plan): StageFiles {
  return {
    stage,
    inputs: inputs.map(({ name, keys: [key], glob, sharesKey, part, load }) => ({
      path: name,
      key: sharesKey || part ? undefined : key,
      glob: glob === undefined ? glob : { ...globOf(glob), at: load.at },
    })),
    dependencies: [...dependencies.map(({ name }) => name), ...urlReceipts],
    outputs: [
      ...outputs.map(({ name, key }) => ({ path: name, key })),
      ...products.map(({ name }) => ({ path: name })),
    ],
  };
}

/**
 * For a plan whose globs match nothing yet, because another program is still to fill their folders. The folders
 * will do as its inputs, unless the outputs are named after the matches.
 */
export function stageFilesBeforeInputs(
  plan: Plan,
  willBeFilled: (folder: string) => boolean,
): StageFiles | undefined {
  const { loads, writes, folder } = plan.stage;
  const paths = loads.flatMap((load) => load.paths).map(normalise);
  const globs = paths.filter((path) => isGlob(folder, path));
  // What is missing is then a zip file or a workbook, whose tables cannot be told.
  if (globs.length === 0 && plan.inputs.length === 0) return undefined;
  const inputs = paths.map((path) => ({ path: globs.includes(path) ? globOf(path).folder : path }));
  if (
    writes.some(({ path }) => path.includes(tableKey)) ||
    !globs.every((glob) => willBeFilled(globOf(glob).folder))
  )
    return undefined;
  const files = stageFilesOf(plan);
  return {
    ...files,
    inputs,
    outputs: [...writes.map((write) => ({ path: normalise(outputPath(write, '')) })), ...files.outputs],
  };
}

function globOf(pattern: string): Omit<Glob, 'at'> {
  return { pattern, folder: globFolder(pattern) };
}
