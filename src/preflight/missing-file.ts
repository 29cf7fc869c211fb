import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { hintIfNotLocal } from '../config/paths.js';
import { addedPathOf } from '../dvc/output-warnings.js';
import type { Problem } from '../errors.js';
import { similarFile } from '../yaml/similar-file.js';

/** `writer` is the stage that makes the file, if one does. */
export function missingFile(folder: string, name: string, writer: string | undefined): Problem {
  return {
    message: `the input "${name}" does not exist`,
    hint: hintIfNotLocal(name) ?? hintFor(folder, name, writer),
    mention: name,
  };
}

function hintFor(folder: string, name: string, writer: string | undefined): string {
  const path = resolve(folder, name);
  const isTracked = addedPathOf(path) !== undefined || isLocked(folder, name);
  if (writer !== undefined)
    return `stage "${writer}" makes it: run "stagerun run ${writer}" or "dvc repro" first${isTracked ? ', or fetch it with "dvc pull"' : ''}`;
  if (isTracked) return 'DVC tracks it: fetch it with "dvc pull"';
  if (/\\|\$[{(]/.test(name)) return 'write paths with / between folders';
  return similarFile(path, name) ?? `paths are relative to ${folder}`;
}

function isLocked(folder: string, name: string): boolean {
  const lock = resolve(folder, 'dvc.lock');
  if (!existsSync(lock)) return false;
  const outputs = readFileSync(lock, 'utf8').match(/^ {4}outs:\r?\n(?: {4}[- ] .*\r?\n?)+/gm) ?? [];
  return outputs.some((list) => list.split(/\r?\n/).includes(`    - path: ${name}`));
}
