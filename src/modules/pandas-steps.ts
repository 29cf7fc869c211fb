// A step that names a method of pandas' DataFrame. It is a custom step whose function is `call_methods` in worker.py.
import { configurationError } from '../errors.js';
import type { Frame } from '../frame/frame.js';
import { ancestryOf } from '../frame/lineage.js';
import { nearest, quoted } from '../messages.js';
import { hasId, type PlanContext } from '../steps/step.js';
import { alternativeTo, pandasAdvice } from '../steps/transformations/pandas/advice.js';
import {
  GROUP_METHODS,
  GROUPING_METHODS,
  methodNamedBy,
  TABLE_METHODS,
} from '../steps/transformations/pandas/methods.js';
import { transformations } from '../steps/transformations/registry.js';
import type { TransformationStep } from '../steps/transformations/transformation.js';
import type { ValidationStep } from '../steps/validations/validation.js';
import { type Mapping, without } from '../yaml/mapping.js';
import { customTransformation } from './custom-transformation.js';
import { customValidation } from './custom-validation.js';
import type { Modules } from './modules.js';
import { warnOfDifferences } from './pandas-warnings.js';
import { frameOf, rowsOf } from './python/function.js';
import type { Python } from './python/python.js';
import { findPythonExport, PythonExport } from './python/reference.js';
import { partsOf } from './reference.js';
import { callOptions } from './user-function.js';

interface MethodCall {
  readonly id: string;
  readonly options: Mapping;
}

/** That of our own `sample`. */
const DEFAULT_SEED = 42;

/** `last` is a method of the groups or windows that `grouping` give, or else of the table. */
export async function methodTransformation(
  modules: Modules,
  grouping: readonly MethodCall[],
  last: MethodCall,
  context: PlanContext,
): Promise<TransformationStep> {
  const calls = [...grouping, last];
  const [first = last] = calls;
  const name = calls.map(({ id }) => id).join(' then ');
  const inPython = contextFor(modules.python, first.id, 'transformation', context);
  requireTable(grouping.at(-1), last);
  const step = await customTransformation(modules).prepare(
    { import_from: name, calls: calls.map(argumentsOf) },
    inPython,
  );
  return {
    ...step,
    inMemoryBecause: 'it is a method of pandas',
    trace(selected, traceContext) {
      for (const frame of selected.values()) if (frame) refuseGroups(frame, first);
      return step.trace(selected, traceContext);
    },
    async run(selected, runContext) {
      runContext.log.info(`${name} runs in Python${ownStepFor(methodNamedBy(first.id))}`);
      const results = new Map<string, Frame>();
      for (const [key, frame] of selected) {
        refuseGroups(frame, first);
        await warnOfDifferences(frame, last.id, last.options);
        for (const result of (await step.run(new Map([[key, frame]]), runContext)).values())
          results.set(key, await withLineage(result, frame, last));
      }
      return results;
    },
  };
}

export async function methodValidation(
  modules: Modules,
  { id, options }: MethodCall,
  context: PlanContext,
): Promise<ValidationStep> {
  const custom = customValidation(modules);
  const keywords = without(options, Object.keys(without(custom.options, Object.keys(callOptions))));
  const calls = [argumentsOf({ id, options: keywords })];
  return custom.prepare(
    { ...without(options, Object.keys(keywords)), import_from: id, calls },
    contextFor(modules.python, id, 'validation', context),
  );
}

const withPandas = new WeakSet<Python>();

/** Throws if there is no Python that has pandas, which is looked for but not imported. */
function contextFor(python: Python, id: string, kind: string, context: PlanContext): PlanContext {
  if (!withPandas.has(python) && !findPythonExport(partsOf('pandas.DataFrame'), python)) {
    const advice = kind === 'transformation' && pandasAdvice(methodNamedBy(id));
    const install =
      'run "python -m pip install pandas pyarrow", or name another Python: "stagerun: {python: PATH}"';
    throw configurationError(
      `the ${kind} "${id}" is a method of pandas, and needs a Python that has pandas`,
      {
        hint: advice ? `${advice}. Or ${install}` : install,
        at: ['id'],
      },
    );
  }
  withPandas.add(python);
  const exported = new PythonExport(python, { module: '__main__', name: 'call_methods' }, []);
  return { ...context, importExport: async () => exported };
}

function requireTable(before: MethodCall | undefined, { id }: MethodCall): void {
  const method = methodNamedBy(id);
  const allowed = [...TABLE_METHODS, ...GROUP_METHODS];
  if (allowed.includes(method)) return;
  const meant = before && !GROUPING_METHODS.includes(method) && nearest(method, allowed);
  const message = before
    ? `"${before.id}" gives groups of rows, and "${id}" is no method that makes a table of them`
    : `"${id}" gives groups of rows, not a table`;
  throw configurationError(message, {
    hint: meant
      ? `did you mean "${meant}"?`
      : `put a step such as {id: mean} after "${(before ?? { id }).id}"`,
    at: ['id'],
  });
}

/** The result is used whatever `inplace` says, and a sample is the same on every run, because DVC hashes it. */
function argumentsOf({ id, options }: MethodCall): [method: string, keywords: Mapping] {
  const method = methodNamedBy(id);
  const seed = method === 'sample' ? { random_state: options.random_state ?? DEFAULT_SEED } : {};
  return [method, { ...without(options, ['inplace']), ...seed }];
}

function ownStepFor(method: string): string {
  if (transformations.some((step) => hasId(step, method)))
    return `; "stagerun steps ${method}" shows our own step`;
  const alternative = alternativeTo(method);
  return alternative && !alternative.includes('id: custom') ? `; without it, ${alternative}` : '';
}

function refuseGroups({ key, groups }: Frame, { id }: MethodCall): void {
  if (groups.length === 0) return;
  const names = quoted(groups.map(([name]) => name));
  throw configurationError(
    `table "${key}" is grouped by ${names}, but pandas' "${id}" would not see the groups`,
    {
      hint: 'write {id: pandas.groupby, by: […]} in place of the groupby step, or end the groups with {id: ungroup}',
    },
  );
}

/** A new column, such as the "value" of `melt`, may reveal any column that the method read, so it is masked with them. */
async function withLineage(result: Frame, given: Frame, { id, options }: MethodCall): Promise<Frame> {
  const expression = methodNamedBy(id) === 'eval' ? String(options.expr) : undefined;
  const sources = given.fields.filter(({ name }) => expression?.includes(name) ?? true).flatMap(ancestryOf);
  const rows = await rowsOf(result);
  const columns = rows.table.columns.map((column) => {
    const { name, madeFrom } = column;
    const isComputed = given.has(name) ? expression !== undefined && madeFrom?.includes(name) : !madeFrom;
    return isComputed ? { ...column, madeFrom: [...new Set([...(madeFrom ?? []), ...sources])] } : column;
  });
  return frameOf({ ...rows, table: { ...rows.table, columns } }, result);
}
