// For the commands that work on one file, with no params file. Paths start at the working folder.

import { existsSync } from 'node:fs';
import { memoryEngine } from '../engines/memory/engine.js';
import { StagerunError } from '../errors.js';
import type { ReadContext } from '../formats/format.js';
import { stemOf } from '../formats/formats.js';
import type { Frame } from '../frame/frame.js';
import { Origins } from '../frame/origins.js';
import { missingFile } from '../preflight/missing-file.js';
import type { Mapping } from '../yaml/mapping.js';
import { withUnchangedInputs } from './input-versions.js';
import { dataFile, loadFrame } from './load.js';

/** `options` are those of `load`, `format` among them. */
export async function loadSingleFile(
  path: string,
  options: Mapping,
  context: ReadContext,
  origins = new Origins(),
): Promise<Frame> {
  if (!existsSync(path)) throw new StagerunError('run', [missingFile(process.cwd(), path, undefined)]);
  const file = dataFile(process.cwd(), path, options);
  return withUnchangedInputs(memoryEngine, (engine) =>
    loadFrame(engine, origins, file, stemOf(path), context),
  );
}
