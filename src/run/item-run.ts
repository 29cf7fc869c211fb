import { writeFile } from 'node:fs/promises';
import { normalise } from '../config/paths.js';
import type { Engine, UrlWrite } from '../engines/engine.js';
import type { KeyPath, Problem } from '../errors.js';
import { unzonedDates } from '../formats/csv/unzoned-dates.js';
import type { ReadContext } from '../formats/format.js';
import { stemOf, writtenFields } from '../formats/formats.js';
import { droppedZerosLine } from '../formats/typing/zeros.js';
import { withFloatsWhereNeeded } from '../frame/expression/too-many-digits.js';
import { hearingWarnings } from '../frame/expression/warnings.js';
import type { Frame } from '../frame/frame.js';
import { Origins } from '../frame/origins.js';
import { Gate } from '../gate/gate.js';
import { gatedResults } from '../gate/results.js';
import { Sensitivity } from '../gate/sensitivity.js';
import { type Log, logWith } from '../log.js';
import { hearingPrints } from '../modules/printed.js';
import {
  byFile,
  type Input,
  loadedTables,
  nameOfInputs,
  type Output,
  type Plan,
  type PlannedStep,
  type PlannedTransformation,
  replaceTables,
  type ValidationRound,
  validationsOf,
} from '../plan/plan.js';
import { locateUnder } from '../plan/problem-collector.js';
import { receiptOfUrl, urlReceiptText } from '../plan/url-tracking.js';
import type { PlanColumns } from '../preflight/check-plan.js';
import type { RunContext, Tables } from '../steps/step.js';
import type { ValidationResults } from '../steps/validations/result.js';
import { runValidations } from '../steps/validations/run-validations.js';
import type { DatabaseWrites } from './database-writes.js';
import { DeferredSteps } from './deferred-steps.js';
import { dataFile, loadCustom, loadFrame, loadTable, textColumnsOf } from './load.js';
import { logPrinted } from './log-printed.js';
import { remoteOf } from './open-engine.js';
import { runFailure } from './run-failure.js';
import { type RowCount, rowsLine, verdictOf } from './stage-log.js';
import type { Staging } from './staging.js';
import { sensitiveFolderWarnings, writeOutputs } from './write-outputs.js';
import { writeTables } from './write-tables.js';
import { relationFor } from './written-decimals.js';

interface ItemRunOptions {
  readonly columns: PlanColumns;
  readonly engine: Engine;
  /** From `stageLog`. */
  readonly log: Log;
  /** Without one, nothing is written. */
  readonly staging?: Staging;
  readonly database?: DatabaseWrites;
  /** For a test: its own tables and files, in place of those that the stage names. */
  readonly standIns?: {
    load(input: Input, origins: Origins, context: ReadContext): Promise<Frame>;
    pathFor(path: string): string;
  };
}

/** One plan on its way from its inputs to its outputs. Call `advance`, or `load`, `perform` and `finish`, and then `write`. */
export class ItemRun {
  tables: Tables = new Map();
  /** The results of each round of validations so far. */
  readonly rounds: ValidationResults[] = [];
  readonly context: RunContext;
  readonly gate = Gate.current();
  private readonly sensitivity: Sensitivity;
  private readonly deferred: DeferredSteps;
  private readonly urlWrites: [Output, UrlWrite][] = [];

  constructor(
    private readonly plan: Plan,
    private readonly options: ItemRunOptions,
  ) {
    const { engine, log, staging, standIns } = options;
    const origins = new Origins();
    this.sensitivity = new Sensitivity(validationsOf(plan), options.columns.laterNames);
    this.gate.enter(this.sensitivity);
    this.deferred = new DeferredSteps(engine);
    this.context = {
      log,
      origins,
      stage: {},
      table: (key) => this.table(key),
      load: (name, loadOptions) =>
        loadFrame(
          engine,
          origins,
          dataFile(plan.stage.folder, standIns?.pathFor(name) ?? name, loadOptions),
          stemOf(name),
          this.readContext(),
        ),
      writeFile: async (name, content) => {
        await staging?.write(normalise(name), (path) => writeFile(path, content));
        if (staging) log.info(`write ${normalise(name)}`);
      },
      isSensitive: (name) => this.gate.isSensitive(name),
      noteName: (name, sources) => {
        if (sources.some((source) => this.gate.masks(source))) this.gate.valueNames.add(name);
      },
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
    await this.finish();
  }

  /** Computes the values that might fail, if a cluster has yet to. */
  finish(): Promise<void> {
    return this.at([], () => this.deferred.evaluate());
  }

  async load(): Promise<void> {
    const { engine, columns, standIns } = this.options;
    const { origins } = this.context;
    for (const step of validationsOf(this.plan)) await this.at(['load'], async () => step.beforeLoad?.());
    for (const table of loadedTables(this.plan)) {
      const input = Array.isArray(table) ? table[0] : table;
      const loader = this.plan.loaders.get(input.load);
      const [key = ''] = input.keys;
      const context = {
        ...this.readContext(),
        usedColumns: columns.usedColumns(key),
        namesAreChecked: columns.namesAreChecked(key),
        textColumns: textColumnsOf(this.plan, key),
      };
      const read = async () => {
        if (!Array.isArray(table)) {
          const { loadSource } = await import('./load-source.js');
          const log = this.logAt(input.load.at);
          return [await loadSource(engine, origins, table, this.plan, { ...context, log })];
        }
        if (standIns) return [await standIns.load(table[0], origins, context)];
        if (loader) return loadCustom(engine, loader, table[0], context);
        return [await loadTable(engine, origins, table, context, columns.versions)];
      };
      const frames = await this.at(input.load.at, () =>
        loader ? hearingWarnings((problem) => this.warnAt(input.load.at, problem), read) : read(),
      );
      this.tables = new Map([...this.tables, ...frames.map((frame): [string, Frame] => [frame.key, frame])]);
      for (const frame of frames) await this.sensitivity.noteNhsNumbers(frame);
      await this.logStep(`load ${Array.isArray(table) ? nameOfInputs(table) : table.name}`, input.keys);
    }
  }

  async perform(planned: PlannedStep): Promise<void> {
    const { steps, stage } = this.plan;
    this.options.log.progress(`${stage.label}: ${planned.label}`, steps.indexOf(planned) / steps.length);
    if (planned.kind === 'transformation')
      await this.at(planned.at, () => withFloatsWhereNeeded(() => this.transform(planned)));
    else {
      const at = planned.schema ? (planned.validations[0]?.at ?? []) : ['validations'];
      const validations = planned.validations.map((one) => ({ ...one, at: one.at.slice(at.length) }));
      await this.at(at, () => withFloatsWhereNeeded(() => this.validate({ ...planned, validations }, at)));
    }
  }

  /** Stages the outputs. Those to URLs are only prepared, since they cannot be taken back: see `writeUrls`. */
  async write(): Promise<void> {
    const { engine, staging, database, log } = this.options;
    const files = byFile(this.plan.outputs.filter(({ destination }) => !destination));
    const reported = new Set<string>();
    for (const [index, outputs] of files.entries()) {
      const [{ name, at, isUrl }] = outputs;
      log.progress(`writing ${name}`, index / files.length);
      const context = { ...this.context, engine, warn: (problem: Problem) => this.warnAt(at, problem) };
      if (isUrl) await this.prepareUrl(outputs[0]);
      else {
        await this.at(at, async () => staging?.write(name, (path) => writeOutputs(outputs, path, context)));
        await this.logStep(
          `write ${name}`,
          outputs.map(({ key }) => key),
        );
      }
      for (const output of outputs) {
        const fields = output.writer ? [] : writtenFields(this.table(output.key).fields, output);
        for (const problem of unzonedDates(fields, output)) this.warnAt(output.at, problem);
        const zeros = droppedZerosLine(fields, output, reported);
        if (zeros) log.info(zeros);
      }
    }
    if (!staging || !database || !this.plan.outputs.some(({ destination }) => destination)) return;
    const writer = await database.tables();
    const warn = (problem: Problem) => this.warnAt([], problem);
    await this.at([], () =>
      writeTables(this.plan.outputs, this.tables, { writer, engine, staging, log, warn }),
    );
  }

  async prepareUrl(output: Output): Promise<void> {
    const { key, name, at, partitionColumns = [] } = output;
    await this.at(at, async () => {
      const rows = await relationFor(this.table(key), output);
      const prepared = await remoteOf(this.options.engine).prepareWrite(output, partitionColumns, rows);
      for (const problem of [
        ...prepared.warnings,
        ...sensitiveFolderWarnings(partitionColumns, this.context.isSensitive),
      ])
        this.warnAt(at, problem);
      this.urlWrites.push([output, prepared]);
      const receipt = receiptOfUrl(name, this.plan.stage);
      if (receipt !== undefined) await this.context.writeFile(receipt, urlReceiptText(name));
    });
  }

  async writeUrls(): Promise<void> {
    await this.at(['load'], () => remoteOf(this.options.engine).rejectChanges());
    for (const [{ key, name, at }, { write }] of this.urlWrites) {
      await this.at(at, write);
      await this.logStep(`write ${name}`, [key]);
    }
  }

  private async transform({
    step,
    keys,
    replacedKeys,
    resultKeys,
    label,
    outputSchema,
    at,
  }: PlannedTransformation): Promise<void> {
    if (keys.length > 0) {
      if (step.inMemoryBecause && this.options.engine.runsSql)
        this.options.log.info(`${label} runs in memory: ${step.inMemoryBecause}`);
      const selected = new Map(keys.map((key) => [key, this.table(key)]));
      const results = await hearingWarnings(
        (problem) => this.warnAt(at, problem),
        () =>
          step.run(selected, {
            ...this.context,
            ...this.readContext(),
            declaredOutput: outputSchema?.fields,
          }),
      );
      this.tables = replaceTables(this.tables, replacedKeys, await materialised(results));
      this.sensitivity.noteLineage(results);
      for (const { fields } of results.values()) this.gate.valueNames.followRenames(fields);
      for (const key of step.bringsNewValues ? results.keys() : [])
        await this.sensitivity.noteNhsNumbers(this.table(key));
    }
    await this.logStep(label, resultKeys);
  }

  private async validate({ validations, label }: ValidationRound, at: KeyPath): Promise<void> {
    const log = this.logAt(at);
    const { tables, ...round } = await runValidations(this.tables, validations, { ...this.context, log });
    const shown = await gatedResults(this.gate, round, this.tables);
    if (round.passed) this.tables = await materialised(tables, this.tables);
    this.rounds.push(shown);
    this.options.log.info(rowsLine(`${label}, ${verdictOf(round)}`, round.tableResults));
  }

  private logAt(at: KeyPath): Log {
    return logWith(this.options.log, {
      warn: (problem) => (problem.at ? this.warnAt(at, problem) : this.options.log.warn(problem)),
    });
  }

  private warnAt(at: KeyPath, problem: Problem): void {
    this.options.log.warn(locateUnder(this.plan.stage, at, problem));
  }

  private table(key: string): Frame {
    const frame = this.tables.get(key);
    if (!frame) throw new Error(`the plan has a table "${key}" that the run lacks`);
    return frame;
  }

  private readContext(): ReadContext & Pick<RunContext, 'isSensitive'> {
    return { log: this.options.log, isSensitive: (name) => this.gate.masksForNow(name) };
  }

  private async at<Result>(at: KeyPath, action: () => Promise<Result>): Promise<Result> {
    const tables = () => (at[0] === 'load' && !at.includes('schema') ? undefined : this.tables);
    try {
      const result = await hearingPrints(
        (text) => logPrinted(text, this.options.log, this.gate, tables()),
        action,
      );
      this.deferred.noteEndOf(at);
      return result;
    } catch (error) {
      const first = (await this.deferred.firstFailure()) ?? { error, at };
      throw await runFailure(first.error, this.plan.stage, first.at, this.gate, tables());
    } finally {
      this.gate.explain(this.options.log);
    }
  }

  private async logStep(what: string, keys: readonly string[]): Promise<void> {
    const counts: RowCount[] = [];
    for (const table of keys) counts.push({ table, rows: await this.table(table).knownCount() });
    this.options.log.info(rowsLine(what, counts));
  }
}

async function materialised(tables: Tables, unchanged: Tables = new Map()): Promise<Tables> {
  const results = new Map<string, Frame>();
  for (const [key, frame] of tables)
    results.set(key, frame === unchanged.get(key) ? frame : await frame.named(key).materialise());
  return results;
}
