import { resolve } from 'node:path';
import { inputPath, nameIn, normalise } from '../config/paths.js';
import type { StepEntry } from '../config/stage.js';
import { configurationError, type KeyPath, restated, type StagerunError } from '../errors.js';
import { nearest } from '../messages.js';
import type { Modules } from '../modules/modules.js';
import { methodTransformation, methodValidation } from '../modules/pandas-steps.js';
import {
  contractOptions,
  type FileNeeds,
  hasId,
  optionsOfEveryStep,
  type PlanContext,
} from '../steps/step.js';
import { prepareWithNewKey } from '../steps/transformations/branches.js';
import { PANDAS_PREFIX, pandasMethods } from '../steps/transformations/pandas/methods.js';
import type { TransformationStep } from '../steps/transformations/transformation.js';
import { prepareSchema } from '../steps/validations/schemas/prepare-schema.js';
import type { SchemaStep } from '../steps/validations/schemas/static-schema.js';
import type { ValidationStep } from '../steps/validations/validation.js';
import { checkOptions } from '../yaml/check-options.js';
import { type Mapping, without } from '../yaml/mapping.js';
import { openObject } from '../yaml/option.js';
import { type Catalogue, findStep } from './catalogue.js';
import type { PlannedFile } from './plan.js';
import type { ProblemCollector } from './problem-collector.js';
import { selectionOf, type TableSelection } from './selection.js';

export interface Prepared<Step> {
  readonly step: Step;
  readonly at: KeyPath;
  readonly label: string;
  readonly selection: TableSelection;
}

export interface PreparedTransformation extends Prepared<TransformationStep> {
  readonly inputSchemas: readonly Prepared<SchemaStep>[];
  readonly outputSchemas: readonly Prepared<SchemaStep>[];
}

const everyStep = openObject(optionsOfEveryStep);
const KEYS_OF_STEPS = ['id', ...Object.keys(optionsOfEveryStep)];
const KEYS_OF_TRANSFORMATIONS = [...KEYS_OF_STEPS, ...Object.keys(contractOptions)];
const EVERY_TABLE = selectionOf({});

/** Checks the options of a stage's steps, and records the files that they name. A step with a mistake is undefined. */
export class StepPreparer {
  readonly dependencies: PlannedFile[] = [];
  readonly references: (PlannedFile & FileNeeds)[] = [];
  readonly products: PlannedFile[] = [];

  constructor(
    private readonly catalogue: Catalogue,
    private readonly modules: Modules,
    private readonly collector: ProblemCollector,
    private readonly pathFor = (path: string) => path,
  ) {}

  /** `grouping` are the steps just before it that give groups or windows, such as `resample`. */
  async transformation(
    entry: StepEntry,
    at: KeyPath,
    grouping: readonly StepEntry[],
  ): Promise<PreparedTransformation | undefined> {
    const prepared = await this.prepare(entry, at, 'transformations', (options, context) => {
      if (grouping.length > 0) requireSameTables(grouping, entry);
      const own = grouping.length > 0 ? undefined : findStep(this.catalogue, 'transformations', entry.id);
      if (own) return own.prepare(options, context);
      const before = grouping.map((each) => ({ id: each.id, options: without(each, KEYS_OF_STEPS) }));
      return prepareWithNewKey(options, (keywords) =>
        methodTransformation(this.modules, before, { id: entry.id, options: keywords }, context),
      );
    });
    const contract = prepared?.step.contract;
    const inputSchemas = await this.schemas(at, 'input_schema', entry.input_schema, contract?.input);
    const outputSchemas = await this.schemas(at, 'output_schema', entry.output_schema, contract?.output);
    return prepared && inputSchemas && outputSchemas && { inputSchemas, outputSchemas, ...prepared };
  }

  validation(entry: StepEntry, at: KeyPath): Promise<Prepared<ValidationStep> | undefined> {
    return this.prepare(
      entry,
      at,
      'validations',
      (options, context) =>
        findStep(this.catalogue, 'validations', entry.id)?.prepare(options, context) ??
        methodValidation(this.modules, { id: entry.id, options }, context),
    );
  }

  async schema(source: unknown, at: KeyPath, label: string): Promise<Prepared<SchemaStep> | undefined> {
    const typesTheFile = at[0] === 'load';
    const step = await this.collector.attemptAsync(at, () =>
      prepareSchema(source, this.contextAt(at), { typesTheFile }),
    );
    return step && { step, at, label, selection: EVERY_TABLE };
  }

  dependOnModule(reference: string, at: KeyPath): void {
    const { folder } = this.collector.stage;
    this.dependencies.push(
      ...this.modules.locate(reference).map((file) => ({ name: nameIn(folder, file), at })),
    );
  }

  /** The schema that the step's key gives, and the one that its function declares. */
  private async schemas(
    at: KeyPath,
    key: string,
    written: unknown,
    declared: unknown,
  ): Promise<Prepared<SchemaStep>[] | undefined> {
    const prepared = [
      ...(written === undefined ? [] : [await this.schema(written, [...at, key], key)]),
      ...(declared === undefined ? [] : [await this.schema(declared, [...at, 'import_from'], key)]),
    ];
    return prepared.every((schema) => schema !== undefined) ? prepared : undefined;
  }

  private async prepare<Step>(
    entry: StepEntry,
    at: KeyPath,
    section: keyof Catalogue,
    prepare: (options: Mapping, context: PlanContext) => Step | Promise<Step>,
  ): Promise<Prepared<Step> | undefined> {
    const shared = section === 'validations' ? KEYS_OF_STEPS : KEYS_OF_TRANSFORMATIONS;
    const isOurs = entry.id !== 'custom' && this.catalogue[section].some((step) => hasId(step, entry.id));
    const own = without(entry, shared);
    const selection = this.collector.attempt(at, () => selectionOf(checkOptions(everyStep, entry)));
    const step = await this.collector.attemptAsync(at, async () => {
      try {
        return await prepare(own, this.contextAt(at));
      } catch (error) {
        const declared = this.catalogue[section].find((each) => hasId(each, entry.id))?.options ?? {};
        throw suggestingAlso(
          'new_key' in declared ? [...shared, 'new_key'] : shared,
          isOurs && pandasMethods[section].includes(entry.id) ? entry.id : undefined,
          error,
        );
      }
    });
    const name = entry.id === 'custom' ? String(entry.import_from) : entry.id;
    const label =
      typeof entry.description === 'string' ? `${name} (${entry.description.trim().split('\n')[0]})` : name;
    // A user's function or a method of pandas may take any key, so a typo cannot be an error there.
    for (const key of step && !isOurs ? Object.keys(own) : []) {
      const meant = nearest(key, shared.slice(1), 1);
      if (meant)
        this.collector.note('warnings', [...at, key], {
          message: `"${key}" is passed to ${name} as an option`,
          hint: `did you mean "${meant}"?`,
          mention: key,
        });
    }
    return step && selection ? { step, at, label, selection } : undefined;
  }

  private contextAt(at: KeyPath): PlanContext {
    const { folder, item } = this.collector.stage;
    return {
      item: item?.written,
      dependOn: (written, needs) => {
        const path = this.pathFor(inputPath(folder, written));
        this.dependencies.push({ name: normalise(path), at });
        if (needs?.columns.length) this.references.push({ name: normalise(path), at, ...needs });
        return resolve(folder, path);
      },
      warn: (problem) => this.collector.note('warnings', at, problem),
      produce: (path) => this.products.push({ name: normalise(path), at }),
      importExport: (reference) => {
        this.dependOnModule(reference, at);
        return this.modules.importExport(reference);
      },
    };
  }
}

/** Groups exist only inside Python, so the steps that make and use them are one call. */
function requireSameTables(grouping: readonly StepEntry[], last: StepEntry): void {
  const tablesOf = ({ include, exclude }: StepEntry): string =>
    [include, exclude].map((patterns) => JSON.stringify([patterns ?? []].flat().map(String))).join();
  for (const entry of grouping) {
    const message = `"${entry.id}" and "${last.id}" run as one step`;
    if (tablesOf(entry) !== tablesOf(last))
      throw configurationError(message, { hint: 'give them the same "include" and "exclude"' });
    const option = [...Object.keys(contractOptions), 'new_key'].find((key) => key in entry);
    if (option) throw configurationError(message, { hint: `move "${option}" to "${last.id}"` });
  }
}

/** A step knows only its own options, so it cannot suggest those that every step takes, or those of its `method` in pandas. */
function suggestingAlso(
  shared: readonly string[],
  method: string | undefined,
  error: unknown,
): StagerunError {
  return restated(error, (problem) => {
    const [key, deeper] = problem.at ?? [];
    const isUnknownKey =
      deeper === undefined && problem.message.startsWith('unknown') && key === problem.mention;
    if (!isUnknownKey || /^did you mean "[^"]*"\?$/.test(problem.hint ?? '')) return problem;
    const meant = !problem.hint?.startsWith('did you mean') && nearest(String(key), shared);
    if (meant) return { ...problem, hint: `did you mean "${meant}"?` };
    const inPandas = `(for pandas' own method, in Python, write "id: ${PANDAS_PREFIX}${method}")`;
    return method ? { ...problem, hint: `${problem.hint ?? ''} ${inPandas}`.trim() } : problem;
  });
}
