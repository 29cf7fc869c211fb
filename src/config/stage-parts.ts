// Reads each key of a stage by itself, so that a mistake in one leaves the others usable.

import { attempt, configurationError, type KeyPath, type Problem } from '../errors.js';
import { queryKeys } from '../formats/databases/options.js';
import { checkOptions } from '../yaml/check-options.js';
import { childOf, copyOf } from '../yaml/mapping.js';
import { anything, isMapping, list, type Option, object, toList } from '../yaml/option.js';
import type { Interpolation } from './interpolation.js';
import { readLoads } from './load-entries.js';
import type { Scope } from './scope.js';
import type { StepEntry } from './stage.js';
import { anyOptions, builtInLoadKeys, loadKeys, stageKeys, stepOption } from './stage-options.js';
import { readWrites } from './write-entries.js';

const keyNames = object(anyOptions(Object.keys(stageKeys)));
const anyList = list(anything);

export function readStageParts(interpolation: Interpolation, { file }: Scope, name: string) {
  const problems: Problem[] = [];
  const stage = childOf(file.value, name);
  const written = (key: string) => childOf(stage, key) ?? undefined;

  /** Nothing, if the key is absent or has a mistake. */
  function read<Result>(at: KeyPath, check: (value: unknown) => Result): Result | undefined {
    const known = interpolation.problems.length;
    const value = interpolation.fill([name, ...at]);
    if (value === undefined || interpolation.problems.length > known) return undefined;
    return attempt(problems, () => check(value));
  }

  /** A key with nothing after it, as is left when its lines are commented out, counts as absent. */
  function readKey<Value>(key: string, option: Option<Value>): Value | undefined {
    if (written(key) === undefined) return undefined;
    // These go into dvc.yaml as they are.
    const isForDvc = key === 'extra_outs' || key === 'extra_stage_fields';
    return read([key], (value) =>
      value === null ? undefined : checkOptions(option, isForDvc ? copyOf(value) : value, [key]),
    );
  }

  function readSteps(key: string): (StepEntry | undefined)[] {
    const steps = written(key);
    if (steps === undefined) return [];
    if (Array.isArray(steps)) {
      return steps.map((_, index) => read([key, index], (step) => readStep(step, [key, index])));
    }
    const filled = read([key], (value) => checkOptions(anyList, value ?? [], [key]));
    return filled?.map((step, index) => attempt(problems, () => readStep(step, [key, index]))) ?? [undefined];
  }

  attempt(problems, () => checkOptions(keyNames, stage));
  const hasUnknownKeys = problems.length > 0;
  const transformations = readSteps('transformations');
  const mayDump = transformations.some((step) => step === undefined || 'dump_to_file' in step);
  if (transformations.length > 0 && written('write') === undefined && !mayDump && !hasUnknownKeys) {
    const hint = 'add "write", with the "path" of the result';
    problems.push({
      message: 'the stage transforms its tables but writes nothing',
      hint,
      at: ['transformations'],
    });
  }
  const runFlags = readKey('dvc_stage_run_args', stageKeys.dvc_stage_run_args) ?? {};
  const engine = readKey('engine', stageKeys.engine);
  const parts = {
    description: readKey('description', stageKeys.description),
    memoryLimit: read(['memory_limit'], readMemoryLimit),
    loads: read(['load'], readLoads) ?? [],
    transformations,
    validations: readSteps('validations'),
    writes:
      written('write') === undefined
        ? []
        : (read(['write'], (value) => readWrites(value, interpolation)) ?? []),
    report: readKey('report', stageKeys.report) ?? {},
  };
  const dvc = {
    globalFlags: readKey('dvc_stage_args', stageKeys.dvc_stage_args) ?? {},
    skipsComparison: 'skip-validation' in runFlags && runFlags['skip-validation'] !== false,
    extraDeps: toList(readKey('extra_deps', stageKeys.extra_deps)),
    extraOuts: toList(readKey('extra_outs', stageKeys.extra_outs)),
    extraFields: readKey('extra_stage_fields', stageKeys.extra_stage_fields) ?? {},
  };
  return { parts, engine, dvc, problems: problems.map(withIndentHint) };
}

/** A key that is unknown where it stands may be right one level up or down. */
function withIndentHint(problem: Problem): Problem {
  const { at = [], mention = '' } = problem;
  if (!problem.message.startsWith('unknown option')) return problem;
  if (at.length > 1 && mention !== 'description' && Object.hasOwn(stageKeys, mention)) {
    return { ...problem, hint: `"${mention}" is a key of the stage: line it up with "load"` };
  }
  const isFileKey =
    at.length === 1 && Object.hasOwn({ ...loadKeys, ...builtInLoadKeys, ...queryKeys }, mention);
  return isFileKey ? { ...problem, hint: 'indent it further, below "load" or "write"' } : problem;
}

function readStep(step: unknown, at: KeyPath): StepEntry {
  if (typeof step === 'string') {
    throw configurationError('a step must be a mapping with an "id"', { hint: `write - id: ${step}`, at });
  }
  const [only, other] = isMapping(step) ? Object.keys(step) : [];
  if (only !== undefined && other === undefined && only !== 'id' && isMapping(childOf(step, only))) {
    const hint = `write - id: ${only}, with its options beside "id"`;
    throw configurationError('a step must be a mapping with an "id"', { hint, at });
  }
  if (childOf(step, 'import_from') !== undefined && childOf(step, 'id') === undefined)
    throw configurationError('missing option "id"', { hint: 'add "id: custom" to call your function', at });
  return checkOptions(stepOption, step, at);
}

function readMemoryLimit(value: unknown): string {
  if (typeof value === 'string' && /^\d+(\.\d+)? ?[KMGT]i?B$/i.test(value)) return value;
  const hint = 'write it as 1GB or 512MB';
  throw configurationError('"memory_limit" must be a size with its unit', { hint, at: ['memory_limit'] });
}
