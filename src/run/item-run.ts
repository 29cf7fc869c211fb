import { writeFile } from 'node:fs/promises';
import type { EngineName } from '../config/stage.js';
import type { Engine } from '../engines/engine.js';
import { type KeyPath, messageOf, problemsOf, StagerunError } from '../errors.js';
import type { ReadContext } from '../formats/format.js';
import { stemOf } from '../formats/formats.js';
import type { Frame } from '../frame/frame.js';
import { Origins } from '../frame/origins.js';
import type { Log } from '../log.js';
import { counted } from '../phrases.js';
import { normalise } from '../plan/paths.js';
import {
  type Plan,
  type PlannedStep,
  type PlannedTransformation,
  replaceTables,
  type ValidationRound,
  validationsOf,
} from '../plan/plan.js';
import { locateUnder } from '../plan/reporter.js';
import type { RunContext, Tables } from '../steps/step.js';
import { tablesDoNotFit } from '../table/memory.js';
import type { ValidationResults } from '../validations/result.js';
import { runValidations } from '../validations/run-validations.js';
import { dataFile, loadCustom, loadFrame, textColumnsOf } from './load.js';
import type { Staging } from './staging.js';

export interface ItemRunOptions {
  readonly engine: Engine;
  readonly engineName: EngineName;
  readonly log: Log;
  /** Without one, nothing is written. */
  readonly staging?: Staging;
  readonly usedColumns?: (key: string) => ReadonlySet<string> | undefined;
}

/** One plan on its way from its inputs to its outputs. Call `advance`, or `load` and `perform`, and then `write`. */
export class ItemRun {
  tables: Tables = new Map();
  /** The results of each round of validations so far. */
  readonly rounds: ValidationResults[] = [];
  readonly context: RunContext;

  constructor(
    private readonly plan: Plan,
    private readonly options: ItemRunOptions,
  ) {
    const { engine, log, staging } = options;
    const origins = new Origins();
    const validations = validationsOf(plan);
    this.context = {
      log,
      origins,
      stage: {},
      table: (key) => this.table(key),
      load: (name, loadOptions) =>
        loadFrame(
          engine,
          origins,
          dataFile(plan.stage.folder, name, loadOptions),
          stemOf(name),
          this.readContext(),
        ),
      writeFile: async (name, content) => staging?.write(normalise(name), (path) => writeFile(path, content)),
      isSensitive: (name) =>
        this.namesOf(name).some((each) => validations.some((step) => step.isSensitive(each))),
    };
  }

  get passed(): boolean {
    return this.rounds.every(({ passed }) => passed);
  }

  /** Loads, and performs the steps up to a number. A round of validations that fails is the last. */
  async advance(lastNumber = Infinity): Promise<void> {
    await this.load();
    for (const step of this.plan.steps)
      if (this.passed && step.number <= lastNumber) await this.perform(step);
  }

  async load(): Promise<void> {
    const { engine, usedColumns } = this.options;
    for (const input of this.plan.inputs) {
      const [key = ''] = input.keys;
      const context = {
        ...this.readContext(),
        usedColumns: usedColumns?.(key),
        textColumns: textColumnsOf(this.plan, key),
      };
      const frames = await this.at(['load'], async () =>
        this.plan.loader
          ? loadCustom(engine, this.plan.loader, input, context)
          : [await loadFrame(engine, this.context.origins, input, key, context)],
      );
      this.tables = new Map([...this.tables, ...frames.map((frame): [string, Frame] => [frame.key, frame])]);
      await this.logStep(`load ${input.name}`, input.keys);
    }
  }

  async perform(planned: PlannedStep): Promise<void> {
    const { steps, stage } = this.plan;
    this.options.log.progress(`${stage.label}: ${planned.label}`, steps.indexOf(planned) / steps.length);
    if (planned.kind === 'transformation') await this.at(planned.at, () => this.transform(planned));
    else
      await this.at(planned.schema ? (planned.validations[0]?.at ?? []) : ['validations'], () =>
        this.validate(planned),
      );
  }

  async write(): Promise<void> {
    const { engine, staging } = this.options;
    const { outputs, writer } = this.plan;
    for (const output of outputs) {
      const frame = this.table(output.key);
      await this.at(['write'], async () =>
        staging?.write(output.name, (path) =>
          writer ? writer({ ...output, path }, frame) : engine.write({ ...output, path }, frame.visible),
        ),
      );
      await this.logStep(`write ${output.name}`, [output.key]);
    }
  }

  private async transform({
    step,
    keys,
    resultKeys,
    label,
    outputSchema,
  }: PlannedTransformation): Promise<void> {
    if (keys.length > 0) {
      if (step.inMemoryBecause && this.options.engineName === 'duckdb')
        this.say(`${label} runs in memory: ${step.inMemoryBecause}`);
      const selected = new Map(keys.map((key) => [key, this.table(key)]));
      const results = await step.run(selected, { ...this.context, declaredOutput: outputSchema?.fields });
      this.tables = replaceTables(this.tables, keys, await settled(results));
    }
    await this.logStep(label, resultKeys);
  }

  private async validate({ validations, label }: ValidationRound): Promise<void> {
    const { tables, ...round } = await runValidations(this.tables, validations, this.context);
    this.rounds.push(round);
    const failing = round.results.filter(({ status }) => status !== 'passed').length;
    const verdict =
      failing === 0
        ? `${counted(round.results.length, 'check')} passed`
        : `${failing} of ${counted(round.results.length, 'check')} found problems`;
    if (round.passed) this.tables = await settled(tables, this.tables);
    await this.logStep(`${label}, ${verdict}`, [...new Set(validations.flatMap(({ keys }) => keys))]);
  }

  private table(key: string): Frame {
    const frame = this.tables.get(key);
    if (!frame) throw new Error(`the plan has a table "${key}" that the run lacks`);
    return frame;
  }

  private namesOf(column: string): string[] {
    const fields = [...this.tables.values()].flatMap((frame) =>
      frame.has(column) ? [frame.field(column)] : [],
    );
    return [column, ...fields.flatMap(({ formerNames = [] }) => formerNames)];
  }

  private readContext(): ReadContext {
    return { log: this.options.log, isSensitive: this.context.isSensitive };
  }

  /** What fails once rows are read is a failure of the run, at the part of the stage that was running. */
  private async at<Result>(at: KeyPath, action: () => Promise<Result>): Promise<Result> {
    try {
      return await action();
    } catch (error) {
      const problems = problemsOf(isOutOfMemory(error) ? tablesDoNotFit() : error);
      throw new StagerunError(
        'run',
        problems.map((problem) => locateUnder(this.plan.stage, at, problem)),
        { cause: error },
      );
    }
  }

  private async logStep(what: string, keys: readonly string[]): Promise<void> {
    const counts: string[] = [];
    for (const key of keys) counts.push(`${key} ${counted(await this.table(key).count(), 'row')}`);
    this.say(`${what}: ${counts.join(', ') || 'no table selected'}`);
  }

  private say(message: string): void {
    this.options.log.info(`[${this.plan.stage.label}] ${message}`);
  }
}

async function settled(tables: Tables, unchanged: Tables = new Map()): Promise<Tables> {
  const results = new Map<string, Frame>();
  for (const [key, frame] of tables)
    results.set(key, frame === unchanged.get(key) ? frame : await frame.named(key).settle());
  return results;
}

function isOutOfMemory(error: unknown): boolean {
  return (
    error instanceof RangeError && /allocation failed|invalid (typed )?array length/i.test(messageOf(error))
  );
}
