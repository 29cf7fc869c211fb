// Compares dvc.yaml with the plans by what DVC would do, so an entry may be written in any way.
import { sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { findItem } from '../config/foreach.js';
import type { Params } from '../config/params.js';
import { textOf } from '../config/placeholder.js';
import { readStages } from '../config/read-stages.js';
import type { Problem } from '../errors.js';
import type { Plan } from '../plan/plan.js';
import { childOf, type Mapping, valueAt } from '../yaml/mapping.js';
import { toList } from '../yaml/option.js';
import {
  commandWordsOf,
  type DvcFile,
  dvcFileOf,
  entriesFor,
  flagsOf,
  itemArgumentOf,
  outputItemsIn,
  outputLists,
  outputsIn,
  tidyPath,
} from './dvc-file.js';
import { ownedParts } from './ownership-comments.js';
import { covers, parametersOf } from './parameters.js';
import { pathsIn, type ResolvedStage, unreadVarsOf } from './resolve-entry.js';
import { isRunningStage } from './running-stage.js';
import { quote } from './shell.js';
import { stageFields } from './stage-fields.js';
import { type StageFiles, stageFilesOf } from './stage-files.js';
import { whyUnhashed } from './unhashed-files.js';

const shown = 12;

/** A warning, if the stage's entry has values that cannot be known. */
export function uncomparedEntry(params: Params, stage: string): Problem | undefined {
  const dvc = dvcFileOf(params);
  for (const entry of entriesFor(params, dvc, stage).keys()) {
    const source = unreadVarsOf(params, dvc.yaml, entry);
    if (source === undefined) continue;
    return dvc.yaml.locate({
      message: `the entry for "${stage}" may be out of date: stagerun cannot read its values in ${source}`,
      hint: 'move them to a YAML, JSON or TOML file',
      at: ['stages', entry],
    });
  }
  return undefined;
}

export function updateCommand({ yaml, settings }: Params, stage: string): string {
  const paramsFlag = yaml.name === 'params.yaml' ? '' : ` --params ${quote(yaml.name.replaceAll(sep, '/'))}`;
  return `${settings.command ?? 'stagerun'} update-stage ${quote(stage)}${paramsFlag}`;
}

/** How dvc.yaml differs from these plans, which are some or all items of one stage. Nothing, if it lacks the stage. */
export function describeStaleEntry(params: Params, plans: readonly Plan[]): Problem | undefined {
  const name = plans[0]?.stage.name;
  if (name === undefined) return undefined;
  const dvc = dvcFileOf(params);
  const entries = entriesFor(params, dvc, name);
  const [firstEntry] = entries.keys();
  if (firstEntry === undefined) return undefined;

  const { stages } = plans[0]?.stage.item
    ? readStages(params, name)
    : { stages: plans.map(({ stage }) => stage) };
  const present = [...entries].flatMap(([entry, all]) =>
    all.map((resolved) => {
      if (!stages[0]?.item) return { entry, resolved, label: resolved.label === name ? name : undefined };
      // DVC cannot find an item whose name has an "@".
      if (/@.*@/s.test(resolved.label)) return { entry, resolved, label: undefined };
      const named = findItem(stages, itemArgumentOf(resolved));
      // A command that the shell spoils is a fault of its own item, and not of the others.
      const stage = named ?? stages.find(({ label }) => label === resolved.label);
      const isRunAsAnother =
        !named &&
        isRunningStage(resolved.label) &&
        !plans.some((plan) => plan.stage.label === resolved.label);
      return { entry, resolved, label: isRunAsAnother ? undefined : stage?.label };
    }),
  );
  const differences = new Set([
    ...stages
      .filter(({ label }) => !present.some((each) => each.label === label))
      .map(({ label }) => `+ stage: ${label}`),
    ...present.filter(({ label }) => label === undefined).map(({ resolved }) => `- stage: ${resolved.label}`),
    ...present.flatMap(({ entry, resolved, label }) =>
      plans
        .filter(({ stage }) => stage.label === label)
        .flatMap((plan) => compare(params, stageFilesOf(plan), resolved, ownFields(dvc, entry, resolved))),
    ),
  ]);
  if (differences.size === 0) return undefined;
  const lines = [...differences].slice(0, shown);
  if (differences.size > shown) lines.push(`and ${differences.size - shown} more`);
  return {
    message: [`the entry for "${name}" in ${dvc.yaml.name} is out of date`, ...lines].join('\n  '),
    hint: `fix it with: ${updateCommand(params, name)}`,
    position: dvc.yaml.positionOf(['stages', firstEntry]),
  };
}

/** The optional fields that we wrote earlier, and the paths that we put among the metrics and plots. */
function ownFields(dvc: DvcFile, entry: string, { fields }: ResolvedStage) {
  const parts = ownedParts(dvc, entry);
  return {
    names: parts.filter((part) => part.length === 1).map(String),
    paths: pathsIn(parts.filter((part) => part.length > 1).map((part) => valueAt(fields, part))),
  };
}

function compare(
  params: Params,
  plan: StageFiles,
  resolved: ResolvedStage,
  own: ReturnType<typeof ownFields>,
): string[] {
  const { stage, inputs } = plan;
  const actual = resolved.fields;
  const deps = pathsIn(actual.deps).map(tidyPath);
  const argument = commandWordsOf(resolved).includes('--dvc-item') ? undefined : itemArgumentOf(resolved);
  const parameters = parametersOf(
    params,
    [stage],
    stage.item && stage.item.namedBy !== 'value' ? stage.item.places : [],
  );
  const choices = {
    itemArgument: findItem([stage], argument) ? argument : undefined,
    parameters: parameters.map((text) => [{ text }]),
    folders: new Set(
      [...new Set(inputs.flatMap(({ glob }) => glob?.folder ?? []))].filter(
        (folder) => deps.includes(tidyPath(folder)) && whyUnhashed(plan, folder) === undefined,
      ),
    ),
  };
  const wanted = stageFields(params, plan, choices, textOf);
  const change = (sign: string, field: string, value: unknown) =>
    value === undefined
      ? []
      : [
          `${sign} ${field}: ${typeof value === 'string' ? value.replaceAll('\0', '') : JSON.stringify(value)}`,
        ];
  const missing = (sign: string, field: string, paths: readonly string[], from: readonly string[]) => {
    const known = new Set(from.map(tidyPath));
    return paths.filter((path) => !known.has(tidyPath(path))).flatMap((path) => change(sign, field, path));
  };
  const isSameCommand = isDeepStrictEqual(commandWordsOf(resolved), commandWordsOf({ fields: wanted }));
  const optional = [...Object.keys(wanted), ...own.names].filter(
    (field) => !['cmd', 'deps', 'params', ...outputLists].includes(field),
  );
  const changed = [
    ...(isSameCommand ? [] : ['cmd']),
    ...(tidyPath(String(actual.wdir ?? '.')) === '.' ? [] : ['wdir']),
    ...optional.filter((field) => !isDeepStrictEqual(actual[field], wanted[field])),
  ];
  const watched = parametersIn(actual);
  return [
    ...changed.flatMap((field) => [
      ...change('-', field, actual[field]),
      ...change('+', field, wanted[field]),
    ]),
    ...missing('-', 'deps', deps, pathsIn(wanted.deps)),
    ...missing('+', 'deps', pathsIn(wanted.deps), deps),
    ...parametersIn(wanted)
      .filter(
        ([file, key]) =>
          !watched.some(([other, parent]) => other === file && (parent === '' || covers(parent, key))),
      )
      .flatMap(([, key]) => change('+', 'params', key)),
    ...missing('-', 'outs', [...pathsIn(actual.outs), ...own.paths], outputsIn(wanted)),
    ...missing('+', 'outs', pathsIn(wanted.outs), outputsIn(actual)),
    ...missing('+', 'persist', persistedIn(wanted), persistedIn(actual)),
    ...['metrics', 'plots'].flatMap((list) =>
      missing('+', list, pathsIn(wanted[list]), pathsIn(actual[list])),
    ),
  ];
}

function persistedIn(fields: Mapping): string[] {
  return pathsIn(outputItemsIn(fields).filter((item) => flagsOf(item).persist === true));
}

/** Pairs of a file and a key. An empty key stands for the whole file. */
function parametersIn(fields: Mapping): (readonly [string, string])[] {
  return toList(fields.params ?? []).flatMap((item) => {
    if (typeof item === 'string') return [['params.yaml', item] as const];
    return pathsIn([item]).flatMap((file) => {
      const keys = toList(childOf(item, file) ?? []);
      return (keys.length > 0 ? keys : ['']).map((key) => [tidyPath(file), String(key)] as const);
    });
  });
}
