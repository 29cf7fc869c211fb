import { existsSync } from 'node:fs';
import { pathIn } from '../config/paths.js';
import type { Problem } from '../errors.js';
import { formatOfPath, writtenFields } from '../formats/formats.js';
import { usedColumns } from '../frame/used-columns.js';
import { type Findings, filesRead, type Input, isExtra, type Plan } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import { Reporter } from '../plan/reporter.js';
import { ColumnTrace, type Use } from './column-trace.js';
import { shapeAsWritten, shapeOnDisk } from './input-shapes.js';
import { missingFile } from './missing-file.js';
import type { Shape } from './shape.js';

export interface CheckedPlan extends Findings {
  /** Ways in which the data cannot meet a schema. */
  readonly unmet: readonly Problem[];
  /** The tables after the last step. */
  readonly shapes: ReadonlyMap<string, Shape>;
  /** The names that the stage's steps give to a column, as far as they can be followed. */
  laterNames(column: string): Iterable<string>;
  /** For each loaded table, the columns that the stage needs. Undefined if that may be any. */
  usedColumns(key: string): ReadonlySet<string> | undefined;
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
    const known = this.checked.get(plan);
    if (known) return known;
    this.checked.set(plan, undefined);
    const findings: Findings = { mistakes: [], inputFaults: [], warnings: [] };
    const reporter = new Reporter(plan.stage, findings);
    await this.checkFilesExist(plan, reporter);
    await this.checkReferenceColumns(plan, reporter);
    const loaded = new Map<string, Shape>();
    for (const input of plan.inputs) {
      const shape = await this.shapeOf(input, reporter);
      for (const key of input.keys) loaded.set(key, shape);
    }
    const trace = new ColumnTrace(loaded, reporter);
    for (const step of plan.steps) trace.follow(step);
    const needed = [...trace.inspected];
    for (const output of plan.outputs) {
      const { frame, mayHave } = trace.shapes.get(output.key) ?? {};
      if (!frame || mayHave) continue;
      const fields =
        output.format === 'custom'
          ? frame.fields
          : reporter.attempt(['write'], () => writtenFields(frame.fields, output));
      needed.push({ frame, names: fields?.map(({ name }) => name) ?? [] });
    }
    const result = {
      unmet: trace.unmet,
      shapes: trace.shapes,
      laterNames: (column: string) => trace.laterNames.get(column) ?? [],
      usedColumns: columnsToLoad(plan, trace, loaded, needed),
      ...findings,
    };
    this.checked.set(plan, result);
    return result;
  }

  private async checkFilesExist(plan: Plan, reporter: Reporter): Promise<void> {
    const { folder } = plan.stage;
    for (const file of filesRead(plan)) {
      const { name, at } = file;
      // A step that could not be prepared has said why.
      const isOurs = !isExtra(file) && (plan.isWhole || at[1] === 'path');
      if (!isOurs || existsSync(pathIn(folder, name))) continue;
      const [writer] = await this.planner.writersOf(name);
      const mayCome =
        writer || this.planner.isWrittenByOtherTool(name) || (await this.planner.mayBeWritten(name));
      if (mayCome && this.runsFirst(writer?.stage.name)) continue;
      reporter.note('inputFaults', at, missingFile(folder, name, writer?.stage.name));
    }
  }

  /** The columns that steps will look for in their own files. Any other fault of such a file is left to the run. */
  private async checkReferenceColumns({ stage, references }: Plan, reporter: Reporter): Promise<void> {
    for (const { name, at, columns, options = {} } of references) {
      const unheard = new Reporter(stage, { mistakes: [], inputFaults: [], warnings: [] });
      const format = formatOfPath(name)?.name;
      if (format === undefined) continue;
      const input = { name, path: pathIn(stage.folder, name), format, options, keys: [name] };
      const { frame, mayHave } = await this.shapeOf(input, unheard);
      if (!mayHave) reporter.attempt(at, () => frame?.require(columns));
    }
  }

  private async shapeOf(input: Input, reporter: Reporter): Promise<Shape> {
    const [writer] = await this.planner.writersOf(input.name);
    if (!writer || !this.runsFirst(writer.stage.name))
      return existsSync(input.path) ? shapeOnDisk(input, reporter) : {};
    const output = writer.outputs.find(({ path }) => path === input.path);
    const isInCycle = this.checked.has(writer) && !this.checked.get(writer);
    if (!output || isInCycle) return {};
    const { shapes, mistakes } = await this.check(writer);
    return mistakes.length > 0 ? {} : shapeAsWritten(input, output, shapes.get(output.key) ?? {}, reporter);
  }
}

/** A column is loaded if a result depends on it. To be safe, so is any column that a step names. */
function columnsToLoad(
  plan: Plan,
  trace: ColumnTrace,
  loaded: ReadonlyMap<string, Shape>,
  needed: readonly Use[],
): CheckedPlan['usedColumns'] {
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
    const steps = JSON.stringify([stage.load?.options, stage.transformations, stage.validations]);
    return new Set(
      frame.names.filter((name) => used?.has(name) || steps.includes(JSON.stringify(name).slice(1, -1))),
    );
  };
}
