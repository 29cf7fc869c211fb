// The file that carries a fit from one stage to another. docs/splits-and-transformers.md describes it.

import { readFile } from 'node:fs/promises';
import { codeOf, messageOf, problemsOf, runError, type StagerunError } from '../../../errors.js';
import { checkOptions } from '../../../yaml/check-options.js';
import { childOf, type Mapping } from '../../../yaml/mapping.js';
import { anything, flag, list, mapping, object, oneOf, text } from '../../../yaml/option.js';
import { looksLikeCode, WrittenValue } from '../../../yaml/written-value.js';
import { readUnquoted } from '../../../yaml/yaml-scalar.js';
import { classNamed } from './classes.js';
import type { Fit } from './fit.js';
import { type Entry, partsOf } from './recipe.js';

const FORMAT = 'stagerun-column-transformer';
const VERSION = 1;
const PICKLE_PROTOCOL = 0x80;
const WRITE_IT = 'write it with "dump_to_file" on a column_transformer_fit step, and run that stage first';

const fittedEntry = object({
  class_name: text,
  columns: list(text),
  kwds: mapping(anything),
  learnt: list(anything),
});
const shape = object({
  format: oneOf(FORMAT),
  version: oneOf(VERSION),
  transformers: list(fittedEntry),
  remainder: fittedEntry,
  verbose_feature_names_out: flag,
});

export function fitText({ recipe, remaining, learnt }: Fit): string {
  const entries = partsOf(recipe, remaining).map(({ entry }, index) => ({
    ...entry,
    kwds: savedKwds(entry.kwds, learnt[index] ?? []),
    learnt: learnt[index],
  }));
  const file = {
    format: FORMAT,
    version: VERSION,
    transformers: entries.slice(0, -1),
    remainder: entries.at(-1),
    verbose_feature_names_out: recipe.verbose_feature_names_out,
  };
  return `${JSON.stringify(file, keepingNonFinite, 2)}\n`;
}

/** A value that may meet text keeps its spelling, so that a saved fit does what the fit did. */
function savedKwds(kwds: Mapping, learnt: readonly unknown[]): Mapping {
  const hasText = learnt.some(
    (own) => childOf(own, 'type') === 'string' || typeof childOf(own, 'fill') === 'string',
  );
  const saved = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(saved);
    const isSpelt =
      value instanceof WrittenValue && value.text !== value.value && (hasText || looksLikeCode(value));
    return isSpelt ? { written: value.text } : value;
  };
  return Object.fromEntries(Object.entries(kwds).map(([name, value]) => [name, saved(value)]));
}

/** `name` is the path as the stage has it. */
export async function readFit(path: string, name: string): Promise<Fit> {
  const content = parsed(await readBytes(path, name), name);
  if (childOf(content, 'format') !== FORMAT) throw notAFit(name, 'it is some other JSON');
  const version = childOf(content, 'version');
  if (typeof version === 'number' && version > VERSION) {
    throw runError(`${name} holds a fit of version ${version}, but this stagerun reads version ${VERSION}`, {
      hint: 'upgrade stagerun, or run the stage that writes it again',
      at: ['load_from_file'],
    });
  }
  try {
    return checked(content);
  } catch (error) {
    throw notAFit(name, problemsOf(error)[0]?.message ?? '');
  }
}

function checked(content: unknown): Fit {
  const { transformers, remainder, verbose_feature_names_out } = checkOptions(shape, content);
  const all = [...transformers, remainder];
  for (const { class_name, columns, kwds, learnt } of all) {
    classNamed(class_name).create(kwds, columns);
    classNamed(class_name).checkLearnt(learnt, columns);
  }
  const entries = transformers.map(({ learnt: _, ...entry }): Entry => entry);
  return {
    recipe: { transformers: entries, remainder: remainder.class_name, verbose_feature_names_out },
    remaining: remainder.columns,
    learnt: all.map(({ learnt }) => learnt),
  };
}

async function readBytes(path: string, name: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    const message =
      codeOf(error) === 'ENOENT' ? `${name} does not exist` : `cannot read ${name}: ${messageOf(error)}`;
    throw runError(message, {
      hint: `${WRITE_IT}; if DVC tracks it, run "dvc pull"`,
      at: ['load_from_file'],
    });
  }
}

function parsed(bytes: Buffer, name: string): unknown {
  if (bytes[0] === PICKLE_PROTOCOL) throw notAFit(name, 'it is a Python pickle');
  try {
    return JSON.parse(new TextDecoder().decode(bytes), restoring);
  } catch {
    throw notAFit(name, 'it is not JSON, or is cut off');
  }
}

function notAFit(name: string, reason: string): StagerunError {
  return runError(`${name} is not a fit that stagerun wrote: ${reason}`, {
    hint: WRITE_IT,
    at: ['load_from_file'],
  });
}

/** JSON has no NaN or infinity, which `kwds` may hold. */
function keepingNonFinite(_key: string, value: unknown): unknown {
  return typeof value === 'number' && !Number.isFinite(value) ? { number: String(value) } : value;
}

function restoring(_key: string, value: unknown): unknown {
  const written = childOf(value, 'written');
  if (typeof written === 'string') return new WrittenValue(readUnquoted(written) ?? written, written);
  const spelt = childOf(value, 'number');
  return typeof spelt === 'string' ? Number(spelt) : value;
}
