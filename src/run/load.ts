import { resolve } from 'node:path';
import { formatOfFile } from '../config/file-options.js';
import { inputPath, isFolder } from '../config/paths.js';
import type { Engine } from '../engines/engine.js';
import { configurationError } from '../errors.js';
import { changedInput } from '../formats/file-version.js';
import type { DataFile, ReadContext } from '../formats/format.js';
import { applyLoadOptions, formatOfPath } from '../formats/formats.js';
import { withLoadedIndex } from '../formats/loaded-index.js';
import { needsStacking, type Part } from '../formats/stack/options.js';
import { Frame } from '../frame/frame.js';
import type { Origins } from '../frame/origins.js';
import type { CustomLoader } from '../modules/custom-files.js';
import { partsOf, versionOf } from '../plan/parts.js';
import { type Input, nameOfInputs, type Plan } from '../plan/plan.js';
import { type Mapping, without } from '../yaml/mapping.js';
import { loadStack, type StackedTable } from './load-stack.js';

/** A file that is named outside `load`. Its format is told by the option `format`, or by its extension. */
export function dataFile(
  folder: string,
  name: string,
  { format: given, ...options }: Mapping = {},
): DataFile {
  const load = {
    options,
    format: given === undefined ? undefined : String(given),
  };
  const path = resolve(folder, inputPath(folder, name));
  if (given === undefined && !formatOfPath(name) && (isFolder(path) || /\.zip$/i.test(name))) {
    throw configurationError(
      `"${name}" is ${isFolder(path) ? 'a folder' : 'a zip file'}, which only the "load" of a stage reads`,
      {
        hint: 'name one data file, or have a stage write it as one',
      },
    );
  }
  return { name, path, format: formatOfFile('load', load, name).name, options };
}

/** Reads a file into a frame whose rows know where they came from. */
export async function loadFrame(
  engine: Engine,
  origins: Origins,
  file: DataFile,
  key: string,
  context: ReadContext,
): Promise<Frame> {
  const { relation, findLines } = await engine.load(file, context);
  const frame = new Frame(engine, relation, key).withOrigins(origins.add(file.name, findLines));
  return withLoadedIndex(frame, file.options).materialise();
}

/**
 * Reads the inputs of one table. Its files must all be of one moment, so it is an error if any changes, or a folder
 * gains or loses one, before the last is read. `versions` are those that the check saw.
 */
export async function loadTable(
  engine: Engine,
  origins: Origins,
  inputs: readonly [Input, ...Input[]],
  context: ReadContext,
  versions: ReadonlyMap<string, string>,
): Promise<Frame> {
  const [
    {
      load,
      keys: [key = ''],
    },
  ] = inputs;
  const { sourceColumn } = load;
  const before = inputs.map((input) => versions.get(input.path) ?? versionOf(input));
  async function read(): Promise<Frame> {
    const parts: Part[] = [];
    for (const input of inputs) parts.push(...(await partsOf(input, context.isSensitive)));
    return loadParts(engine, origins, { key, name: nameOfInputs(inputs), parts, sourceColumn }, context);
  }
  return read().finally(() => {
    const changed = inputs.find((input, index) => versionOf(input) !== before[index]);
    if (changed) throw changedInput(changed.name);
  });
}

export function loadParts(
  engine: Engine,
  origins: Origins,
  table: StackedTable,
  context: ReadContext,
): Promise<Frame> {
  const { parts, sourceColumn, key } = table;
  return parts[0] && !needsStacking(parts, sourceColumn)
    ? loadFrame(engine, origins, parts[0], key, context)
    : loadStack(engine, origins, table, context);
}

export async function loadCustom(
  engine: Engine,
  loader: CustomLoader,
  input: Input,
  context: ReadContext,
): Promise<Frame[]> {
  const { parse_dates, index_col } = input.options;
  const ours = loader.takesLoadOptions ? {} : { parse_dates, index_col };
  const shared = { name: input.name, options: ours };
  const options = without(input.options, Object.keys(ours));
  const tables = await loader.load({ ...input, options }, input.keys[0] ?? '');
  const frames: Frame[] = [];
  for (const [key, table] of tables)
    frames.push(
      withLoadedIndex(Frame.of(engine, applyLoadOptions({ table }, shared, context).table, key), ours),
    );
  return frames;
}

/** The columns of a table that are read as text, because a schema that sees the file untransformed says so. */
export function textColumnsOf({ steps }: Plan, key: string): (name: string) => boolean {
  const firstChange = steps.findIndex((step) => step.kind === 'transformation' && step.keys.includes(key));
  const schemas = (firstChange < 0 ? steps : steps.slice(0, firstChange))
    .flatMap((step) => (step.kind === 'validation' ? step.validations : []))
    .filter(({ keys }) => keys.includes(key));
  return (name) => schemas.some(({ step }) => step.wantsText(name));
}
