import { resolve } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { foldCase } from '../config/letter-case.js';
import { isSamePath } from '../config/paths.js';
import { ENGINE_NAMES } from '../engines/engines.js';
import { configurationError, StagerunError } from '../errors.js';
import type { Log } from '../log.js';
import type { Mapping } from '../yaml/mapping.js';
import { isMapping } from '../yaml/option.js';
import { parseYaml } from '../yaml/yaml-file.js';

/** A parser for an option such as `--rows`. */
export function wholeNumberFrom(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least}.`);
  };
}

export function rejectPageOverInput(log: Log, html: string | undefined, ...inputs: readonly string[]): void {
  if (html === undefined) return;
  const hint = 'give --html another path';
  const input = inputs.find((each) => isSamePath(resolve(html), resolve(each)));
  if (input !== undefined) throw configurationError(`the page would replace "${input}"`, { hint });
  const alike = inputs.find((each) => foldCase(resolve(html)) === foldCase(resolve(each)));
  if (alike !== undefined)
    log.warn({ message: `on Windows and macOS the page would replace "${alike}"`, hint });
}

export function itemOption(): Option {
  return new Option('--item <item>', 'only this item of a foreach stage');
}

export function engineOption(): Option {
  return new Option('--engine <engine>', "instead of the stage's own engine").choices(ENGINE_NAMES);
}

/** Read its value with `withLoadOption`. */
export function loadOption(): Option {
  return new Option(
    '--load <options>',
    `how to read the file, as under "load" in a stage: "sep: ';', dayfirst: true"`,
  );
}

/** The readers' hints name options of a stage, and these commands have no stage to put them in. */
export async function withLoadOption<Result>(
  text = '',
  read: (options: Mapping) => Promise<Result>,
): Promise<Result> {
  const value = parseYaml(/^\s*\{/.test(text) ? text : `{${text}}`, '--load').writtenAt([]);
  try {
    return await read(isMapping(value) ? value : {});
  } catch (error) {
    if (!(error instanceof StagerunError) || error.kind !== 'run') throw error;
    const problems = error.problems.map((problem) =>
      problem.hint && /"[a-z_]+[:"]/.test(problem.hint)
        ? { ...problem, hint: `${problem.hint}\ngive such an option as --load "NAME: VALUE"` }
        : problem,
    );
    throw new StagerunError('run', problems, { cause: error });
  }
}
