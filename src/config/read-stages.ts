import { DEFAULT_ENGINE } from '../engines/engines.js';
import { configurationError, type KeyPath, type Problem, problemsOf } from '../errors.js';
import { suggest } from '../messages.js';
import { childOf, valueAt } from '../yaml/mapping.js';
import type { YamlFile } from '../yaml/yaml-file.js';
import { withSlashes } from './backslashes.js';
import { type Item, readItems } from './foreach.js';
import { indexWarnings } from './index-warnings.js';
import { Interpolation } from './interpolation.js';
import { isStage, malformedStage, notAtTopLevel } from './malformed-stages.js';
import { readMatrix } from './matrix.js';
import type { Params } from './params.js';
import { normalise } from './paths.js';
import { type Scope, tryToFollow } from './scope.js';
import type { Stage } from './stage.js';
import { readStageParts } from './stage-parts.js';
import { isUrl } from './urls.js';

export interface StageReading {
  /** One for each foreach item, or one. They are fit to run only if there are no problems. */
  readonly stages: readonly Stage[];
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
}

/** Never throws for a mistake: it returns all of them, with positions, beside whatever is still usable. */
export function readStages(params: Params, name: string): StageReading {
  const { yaml } = params;
  if (!params.stageNames.includes(name))
    return { stages: [], problems: [unknownStage(params, name)], warnings: [] };
  let runs: { item?: Item; scope: Scope }[];
  try {
    runs = runsOf(yaml, name);
  } catch (error) {
    return { stages: [], problems: problemsOf(error).map(yaml.locate), warnings: [] };
  }
  const readings = runs.map(({ item, scope }) => readStage(params, name, scope, item));
  const stages = readings.map(({ stage }) => stage);
  const read = stages.flatMap(({ dvc, item }) => [...dvc.references, ...(item?.places ?? [])]);
  const keyPaths = new Map([[name], ...read].map((at) => [JSON.stringify(at), at]));
  return {
    stages,
    problems: withoutRepeats(readings.flatMap(({ problems }) => problems)),
    warnings: withoutRepeats([
      ...[...keyPaths.values()].flatMap((at) => [...yaml.leadingZeroWarnings(at), ...curlyQuotes(yaml, at)]),
      ...readings.flatMap(({ warnings }) => warnings),
      ...stages.flatMap(indexWarnings),
    ]),
  };
}

function runsOf(yaml: YamlFile, name: string): { item?: Item; scope: Scope }[] {
  const has = (key: string) => valueAt(yaml.value, [name, key]) !== undefined;
  if (has('foreach') && has('matrix')) {
    throw configurationError('a stage cannot have both "foreach" and "matrix"', {
      hint: 'make the items of "foreach" one more list of the matrix',
      at: [name, 'matrix'],
      mention: 'matrix',
    });
  }
  if (has('matrix')) return readMatrix(yaml, [name, 'matrix']);
  return has('foreach') ? readItems(yaml, [name, 'foreach']) : [{ scope: { file: yaml } }];
}

/** The items of a foreach stage mostly share their mistakes. */
export function withoutRepeats(problems: readonly Problem[]): Problem[] {
  return [...new Map(problems.map((each) => [JSON.stringify([each.message, each.position]), each])).values()];
}

const isInCurlyQuotes = (text: string) => /^[“‘].*[”’]$/.test(text);

function curlyQuotes(yaml: YamlFile, under: KeyPath): Problem[] {
  const quoted = yaml.unquotedValuesUnder(under, isInCurlyQuotes);
  const hint = 'use straight quotes';
  return quoted.map(({ at, text }) =>
    yaml.locate({ message: `the curly quotes are part of the value ${text}`, hint, at }),
  );
}

function readStage(params: Params, name: string, scope: Scope, item?: Item) {
  const interpolation = new Interpolation(scope);
  // A user's function may be given the whole item, so all that it refers to counts.
  for (const place of item?.places ?? []) interpolation.fill(place);
  const { parts, engine, dvc, problems } = readStageParts(interpolation, scope, name);
  const locate = (problem: Problem) =>
    problem.position ? problem : scope.file.locate({ ...problem, at: sourceOf(scope, name, problem) });
  const written: Stage = {
    name,
    item,
    label: item ? `${name}@${item.name}` : name,
    folder: params.folder,
    engine: engine ?? params.settings.engine ?? DEFAULT_ENGINE,
    spark: sparkSettings(params),
    dvc: {
      references: [...interpolation.references, ...(item?.references ?? [])].map((at) => at.map(String)),
      templates: interpolation.templates,
      ...dvc,
    },
    locate,
    ...parts,
  };
  const { stage, problems: inPaths } = withSlashes(written, Object.keys(params.yaml.value ?? {}));
  const located = [...interpolation.problems, ...[...problems, ...inPaths].map(locate)];
  return {
    stage,
    warnings: interpolation.warnings,
    problems: located.sort((a, b) => (a.position?.line ?? 0) - (b.position?.line ?? 0)),
  };
}

export function sparkSettings({ settings: { spark } }: Params): Stage['spark'] {
  return spark?.staging && isUrl(spark.staging)
    ? { ...spark, staging: undefined, stagingUrl: normalise(spark.staging) }
    : spark;
}

/** A value that came through a placeholder is fixed where it is written. */
function sourceOf(scope: Scope, name: string, { at = [], mention }: Problem): KeyPath {
  const isAboutKey = mention !== undefined && mention === at.at(-1);
  let path: KeyPath = [name];
  for (const key of isAboutKey ? at.slice(0, -1) : at)
    path = tryToFollow(scope, { file: scope.file, at: [...path, key] }).at;
  return isAboutKey ? [...path, mention] : path;
}

function unknownStage({ yaml, stageNames }: Params, name: string): Problem {
  const [group = '', item] = name.split(/@(.*)/);
  if (isStage(valueAt(yaml.value, ['stages', name]))) return notAtTopLevel(yaml, name);
  const load = valueAt(yaml.value, [name, 'load']);
  if (load !== undefined) {
    return yaml.locate({
      message: `"${name}" is not a stage, because its "load" is ${load}`,
      hint: 'in a stage, "load" is a mapping with the "path" to read',
      at: [name, 'load'],
    });
  }
  if (childOf(yaml.value, name) !== undefined) {
    const message = `"${name}" is not a stage, because it has no "load"`;
    return (
      malformedStage(yaml, name) ??
      yaml.locate({ message, hint: 'add "load", with the "path" to read', at: [name] })
    );
  }
  return {
    message: `there is no stage "${name}" in ${yaml.name}`,
    hint: stageNames.includes(group)
      ? `did you mean ${group} --item ${item}?`
      : suggest(name, stageNames, 'stages'),
  };
}
