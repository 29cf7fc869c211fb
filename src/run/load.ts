import { resolve } from 'node:path';
import { formatOfFile } from '../config/file-options.js';
import { inputPath } from '../config/paths.js';
import type { Engine } from '../engines/engine.js';
import type { DataFile, ReadContext } from '../formats/format.js';
import { applyLoadOptions } from '../formats/formats.js';
import { withLoadedIndex } from '../formats/loaded-index.js';
import { Frame } from '../frame/frame.js';
import type { Origins } from '../frame/origins.js';
import type { CustomLoader } from '../modules/custom-files.js';
import type { Input, Plan } from '../plan/plan.js';
import { type Mapping, without } from '../yaml/mapping.js';

/** A file that is named outside `load`. Its format is told by the option `format`, or by its extension. */
export function dataFile(
  folder: string,
  name: string,
  { format: given, ...options }: Mapping = {},
): DataFile {
  const load = {
    paths: [name],
    keyMap: [],
    options,
    format: given === undefined ? undefined : String(given),
  };
  const path = resolve(folder, inputPath(folder, name));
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
