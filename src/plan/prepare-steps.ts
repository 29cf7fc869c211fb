import { resolve } from 'node:path';
import { inputPath, nameIn, normalise } from '../config/paths.js';
import type { StepEntry } from '../config/stage.js';
import { type KeyPath, restated, type StagerunError } from '../errors.js';
import { nearest } from '../messages.js';
import type { Modules } from '../modules/modules.js';
import { contractOptions, type FileNeeds, optionsOfEveryStep, type PlanContext } from '../steps/step.js';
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
  ) {}

  async transformation(entry: StepEntry, at: KeyPath): Promise<PreparedTransformation | undefined> {
    const prepared = await this.prepare(entry, at, KEYS_OF_TRANSFORMATIONS, (options) =>
      findStep(this.catalogue, 'transformations', entry.id).prepare(options, this.contextAt(at)),
    );
    const contract = prepared?.step.contract;
    const inputSchemas = await this.schemas(at, 'input_schema', entry.input_schema, contract?.input);
    const outputSchemas = await this.schemas(at, 'output_schema', entry.output_schema, contract?.output);
    return prepared && inputSchemas && outputSchemas && { inputSchemas, outputSchemas, ...prepared };
  }

  validation(entry: StepEntry, at: KeyPath): Promise<Prepared<ValidationStep> | undefined> {
    return this.prepare(entry, at, KEYS_OF_STEPS, (options) =>
      findStep(this.catalogue, 'validations', entry.id).prepare(options, this.contextAt(at)),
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
    shared: readonly string[],
    prepare: (options: Mapping) => Step | Promise<Step>,
  ): Promise<Prepared<Step> | undefined> {
    const own = without(entry, shared);
    const selection = this.collector.attempt(at, () => selectionOf(checkOptions(everyStep, entry)));
    const step = await this.collector.attemptAsync(at, async () => {
      try {
        return await prepare(own);
      } catch (error) {
        throw suggestingAlso(shared, error);
      }
    });
    const name = entry.id === 'custom' ? String(entry.import_from) : entry.id;
    const label =
      typeof entry.description === 'string' ? `${name} (${entry.description.trim().split('\n')[0]})` : name;
    // A user's function may take any key, so a typo cannot be an error there.
    for (const key of step && entry.id === 'custom' ? Object.keys(own) : []) {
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
        const path = inputPath(folder, written);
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

/** A step knows only its own options, so it cannot suggest those that every step takes. */
function suggestingAlso(shared: readonly string[], error: unknown): StagerunError {
  return restated(error, (problem) => {
    const [key, deeper] = problem.at ?? [];
    const isUnknownKey =
      deeper === undefined && problem.message.startsWith('unknown') && key === problem.mention;
    const meant = isUnknownKey && !problem.hint?.startsWith('did you mean') && nearest(String(key), shared);
    return meant ? { ...problem, hint: `did you mean "${meant}"?` } : problem;
  });
}
