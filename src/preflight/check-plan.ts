import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { areNested } from '../config/paths.js';
import type { Problem } from '../errors.js';
import { unzonedDates } from '../formats/csv/unzoned-dates.js';
import { checkColumnNames } from '../formats/databases/write-options.js';
import { formatOfPath, writtenFields } from '../formats/formats.js';
import { partitionedFields } from '../formats/partitions/columns.js';
import type { Field } from '../frame/expression/types.js';
import { usedColumns } from '../frame/used-columns.js';
import { versionOf } from '../plan/parts.js';
import {
  type Findings,
  filesRead,
  filesWritten,
  type Input,
  isExtra,
  loadedTables,
  type Output,
  type Plan,
  type PlannedFile,
  validationsOf,
} from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import { ProblemCollector } from '../plan/problem-collector.js';
import { WrittenValue } from '../yaml/written-value.js';
import { ColumnTrace, type Use } from './column-trace.js';
import { type KnownColumns, knowsEveryColumn } from './known-columns.js';
import { missingFile } from './missing-file.js';
import { type ComingFile, columnsOfTable, type Surroundings } from './table-columns.js';

/** What a run takes from the check of its plan. */
export interface PlanColumns {
  /** The names that the stage's steps give to a column, as far as they can be followed. */
  laterNames(column: string): Iterable<string>;
  /** For each loaded table, the columns that the stage needs. Undefined if that may be any. */
  usedColumns(key: string): ReadonlySet<string> | undefined;
  /** Whether the check saw all the names of a loaded table. If not, the load must look for typos in its options. */
  namesAreChecked(key: string): boolean;
  /** By path, the inputs as they were when these were found. One that an earlier stage was still to write is absent. */
  readonly versions: ReadonlyMap<string, string>;
}

interface CheckedPlan extends Findings {
  /** Ways in which the data cannot meet a schema. */
  readonly unmet: readonly Problem[];
  /** The tables after the last step. */
  readonly tables: ReadonlyMap<string, KnownColumns>;
  readonly columns: PlanColumns;
}

/** Checks plans against the files that they read, or will read once earlier stages have run. */
export class PlanChecker {
  private readonly checked = new Map<Plan, CheckedPlan | undefined>();

  constructor(
    private readonly planner: Planner,
    /** Whether a stage will run before its outputs are read; undefined is a stage of another tool. */
    private readonly runsFirst: (stage: string | undefined) => boolean,
  ) {}

  async check(plan: Plan): Promise<CheckedPlan> {
    const cached = this.checked.get(plan);
    if (cached) return cached;
    this.checked.set(plan, undefined);
    const findings: Findings = { mistakes: [], inputErrors: [], warnings: [] };
    const collector = new ProblemCollector(plan.stage, findings);
    await this.checkFilesExist(plan, collector);
    await this.checkReferenceColumns(plan, collector);
    const loaded = new Map<string, KnownColumns>();
    const versions = new Map<string, string>();
    const validations = validationsOf(plan);
    const around = this.surroundings(collector, (column) =>
      validations.some((step) => step.sensitivityOf(column)),
    );
    for (const inputs of loadedTables(plan)) {
      if (!Array.isArray(inputs)) {
        await (await import('../plan/queries.js')).checkSource(inputs, collector);
        loaded.set(inputs.keys[0], {});
        continue;
      }
      for (const input of inputs)
        if ((await this.earlierWritersOf(input)).length === 0) versions.set(input.path, versionOf(input));
      const known = await columnsOfTable(inputs, around);
      for (const key of inputs[0].keys) loaded.set(key, known);
    }
    const trace = new ColumnTrace(loaded, collector);
    for (const step of plan.steps) trace.follow(step);
    const needed = [...trace.inspected];
    for (const output of plan.outputs) {
      const { frame, mayHave } = trace.tables.get(output.key) ?? {};
      if (!frame || mayHave) continue;
      const fields = collector.attempt(output.at, () => fieldsFor(output, frame.fields));
      collector.attempt(output.at, () =>
        collector.note('warnings', output.at, ...unzonedDates(fields ?? [], output)),
      );
      needed.push({ frame, names: fields?.map(({ name }) => name) ?? [] });
    }
    const columns: PlanColumns = {
      laterNames: (column) => trace.laterNames.get(column) ?? [],
      usedColumns: columnsToLoad(plan, trace, loaded, needed),
      namesAreChecked: (key) => knowsEveryColumn(loaded.get(key) ?? {}),
      versions,
    };
    const result = { unmet: trace.unmet, tables: trace.tables, columns, ...findings };
    this.checked.set(plan, result);
    return result;
  }

  /**
   * For a plan that is about to run. Which columns to load and to mask must be right for the real files, so where an
   * earlier stage has written an input since the check, they are followed from that file.
   */
  async columnsOf(plan: Plan): Promise<PlanColumns> {
    const { columns } = await this.check(plan);
    if (plan.inputs.every((input) => columns.versions.get(input.path) === versionOf(input))) return columns;
    const onDisk = await new PlanChecker(this.planner, () => false).check(plan);
    return { ...onDisk.columns, namesAreChecked: columns.namesAreChecked };
  }

  private async checkFilesExist(plan: Plan, collector: ProblemCollector): Promise<void> {
    const { folder } = plan.stage;
    for (const file of filesRead(plan)) {
      const { name, at } = file;
      // A step that could not be prepared has said why.
      const isOurs = !isExtra(file) && (plan.isComplete || at.at(-1) === 'path');
      if (!isOurs || existsSync(resolve(folder, name))) continue;
      const [writer] = await this.planner.writersOf(name);
      const mayCome =
        writer || this.planner.isWrittenByOtherTool(name) || (await this.planner.mayBeWritten(name));
      if (mayCome && this.runsFirst(writer?.stage.name)) continue;
      collector.note('inputErrors', at, missingFile(folder, name, writer?.stage.name));
    }
  }

  /** The columns that steps will look for in their own files. Any other fault of such a file is left to the run. */
  private async checkReferenceColumns(
    { stage, references }: Plan,
    collector: ProblemCollector,
  ): Promise<void> {
    for (const { name, at, columns, options = {} } of references) {
      const ignored = new ProblemCollector(stage, { mistakes: [], inputErrors: [], warnings: [] });
      if (!formatOfPath(name)) continue;
      const load = { at, paths: [name], keyMap: [], options };
      const input = {
        name,
        path: resolve(stage.folder, name),
        load,
        options,
        keys: [name],
        sharesKey: false,
      };
      const { frame, mayHave } = await columnsOfTable(
        [input],
        this.surroundings(ignored, () => false),
      );
      if (!mayHave) collector.attempt(at, () => frame?.require(columns));
    }
  }

  private async earlierWritersOf({ name }: Input): Promise<Plan[]> {
    return (await this.planner.writersOf(name)).filter(({ stage }) => this.runsFirst(stage.name));
  }

  private surroundings(collector: ProblemCollector, isSensitive: Surroundings['isSensitive']): Surroundings {
    return { collector, isSensitive, coming: (input) => this.comingFiles(input) };
  }

  private async comingFiles(input: Input): Promise<ComingFile[] | undefined> {
    const coming: ComingFile[] = [];
    for (const writer of await this.earlierWritersOf(input)) {
      const { folder } = writer.stage;
      const outputs = writer.outputs.filter(
        ({ path, format, destination, isUrl }) =>
          format !== 'custom' && !destination && !isUrl && areNested(path, input.path),
      );
      const isTable = ({ name }: PlannedFile) => outputs.some((output) => output.name === name);
      const files = filesWritten(writer).filter(({ name }) => areNested(resolve(folder, name), input.path));
      const isInCycle = this.checked.has(writer) && !this.checked.get(writer);
      if (isInCycle || !files.every(isTable)) return undefined;
      const { tables, mistakes } = await this.check(writer);
      if (mistakes.length > 0) return undefined;
      coming.push(...outputs.map((output) => ({ output, columns: tables.get(output.key) ?? {} })));
    }
    return coming;
  }
}

/** The fields of its table that an output takes. */
function fieldsFor(output: Output, fields: readonly Field[]): readonly Field[] {
  if (output.destination) checkColumnNames(fields);
  if (output.format === 'custom' || output.destination) return fields;
  if (!output.partitionColumns) return writtenFields(fields, output);
  const { inFiles, inFolders } = partitionedFields(fields, output, output.partitionColumns);
  return [...inFiles, ...inFolders];
}

/** A column is loaded if a result depends on it. To be safe, so is any column that a step names. */
function columnsToLoad(
  plan: Plan,
  trace: ColumnTrace,
  loaded: ReadonlyMap<string, KnownColumns>,
  needed: readonly Use[],
): PlanColumns['usedColumns'] {
  const { stage, reports, products } = plan;
  // The HTML report describes every column.
  if (!trace.isExact || products.length > 0 || reports.some(({ kind }) => kind === 'html'))
    return () => undefined;
  // One walk serves every table, and only a run asks for it.
  let usedByRelation: ReturnType<typeof usedColumns> | undefined;
  return (key) => {
    const frame = loaded.get(key)?.frame;
    if (!frame) return undefined;
    usedByRelation ??= usedColumns(needed.map(({ frame, names }) => frame.select(names).relation));
    const used = usedByRelation.get(frame.relation);
    const steps = JSON.stringify(
      [stage.loads.map(({ options }) => options), stage.transformations, stage.validations],
      function (key, value) {
        return this[key] instanceof WrittenValue ? String(this[key]) : value;
      },
    );
    return new Set(
      frame.names.filter((name) => used?.has(name) || steps.includes(JSON.stringify(name).slice(1, -1))),
    );
  };
}
