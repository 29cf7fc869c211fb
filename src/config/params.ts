import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { checkWrittenRemote } from '../engines/spark-remote.js';
import { configurationError, type Problem, rejectMistakes, restated, type StagerunError } from '../errors.js';
import { checkOptions } from '../yaml/check-options.js';
import { childOf } from '../yaml/mapping.js';
import { isMapping, type ValueOf } from '../yaml/option.js';
import { readYamlFile, type YamlFile } from '../yaml/yaml-file.js';
import { dvcWarnings } from './dvc-warnings.js';
import { Interpolation } from './interpolation.js';
import { isStage, malformedStage, unindentedPart } from './malformed-stages.js';
import { nameIn } from './paths.js';
import { withBraces } from './round-brackets.js';
import { settingsOption } from './stage-options.js';
import { rejectCredentials } from './urls.js';

export interface Params {
  /** The absolute folder of the file. Paths are relative to it. */
  readonly folder: string;
  /** The name of the file in that folder. */
  readonly fileName: string;
  readonly yaml: YamlFile;
  readonly settings: ValueOf<typeof settingsOption>;
  readonly stageNames: readonly string[];
  /** About the file as a whole. */
  readonly warnings: readonly Problem[];
}

/** Throws only for what spoils every stage: the file's syntax, and its `stagerun` settings. */
export function readParams(file = 'params.yaml'): Params {
  if (!existsSync(file)) throw configurationError(`${file} does not exist`, { hint: hintForMissing(file) });
  const written = readYamlFile(file);
  const values = written.value ?? {};
  if (!isMapping(values)) {
    const hint = 'write each stage as its name, a colon, and its keys indented below';
    throw configurationError(`${file} must be a mapping`, { hint, position: written.positionOf([]) });
  }
  const yaml = { ...written, value: withBraces(values) };
  const stageNames = Object.keys(values).filter((name) => name !== 'stagerun' && isStage(values[name]));
  const others = Object.keys(values).filter((name) => !stageNames.includes(name));
  return {
    folder: dirname(resolve(file)),
    fileName: basename(file),
    yaml,
    settings: readSettings(yaml),
    stageNames,
    warnings: [
      ...others.flatMap((name) => malformedStage(yaml, name) ?? unindentedPart(yaml, name) ?? []),
      ...dvcWarnings(yaml, basename(file)),
    ],
  };
}

export function noStages({ yaml }: Params): StagerunError {
  return configurationError(`${yaml.name} has no stages`, {
    hint: 'a stage is a top-level mapping with "load"; start one with "stagerun init FILE"',
  });
}

function readSettings(yaml: YamlFile): Params['settings'] {
  if ((childOf(yaml.value, 'stagerun') ?? null) === null) return {};
  const interpolation = new Interpolation({ file: yaml });
  const settings = interpolation.fill(['stagerun']);
  rejectMistakes(interpolation.problems);
  try {
    const remote = childOf(childOf(settings, 'spark'), 'remote');
    if (typeof remote === 'string') checkWrittenRemote(remote);
  } catch (error) {
    // The line is not shown, as it may hold a token.
    const { sourceLine: _, ...position } = yaml.positionOf(['stagerun', 'spark', 'remote']);
    throw restated(error, (problem) => ({ ...problem, position }));
  }
  try {
    rejectCredentials(childOf(childOf(settings, 'spark'), 'staging'), ['stagerun', 'spark', 'staging']);
    return checkOptions(settingsOption, settings, ['stagerun']);
  } catch (error) {
    throw restated(error, yaml.locate);
  }
}

function hintForMissing(file: string): string {
  const ymlName = file.replace(/\.yaml$/, '.yml');
  if (existsSync(ymlName)) return `rename ${ymlName} to ${file}, the name that DVC reads`;
  for (let folder = dirname(resolve(file)); folder !== dirname(folder); folder = dirname(folder)) {
    const above = join(dirname(folder), basename(file));
    if (existsSync(above)) return `did you mean --params ${nameIn('.', above)}?`;
  }
  return 'go to the folder of your project, name the file with --params, or start one with "stagerun init FILE"';
}
