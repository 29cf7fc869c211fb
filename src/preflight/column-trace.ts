import { type KeyPath, type Problem, problemsOf } from '../errors.js';
import { cast } from '../frame/expression/tree.js';
import { hearingWarnings } from '../frame/expression/warnings.js';
import type { Frame } from '../frame/frame.js';
import { nearest } from '../messages.js';
import {
  type PlannedStep,
  type PlannedTransformation,
  replaceTables,
  type Selected,
  type ValidationRound,
} from '../plan/plan.js';
import type { ProblemCollector } from '../plan/problem-collector.js';
import type { TraceContext } from '../steps/step.js';
import type { TracedTables } from '../steps/transformations/transformation.js';
import { selectsByType } from '../steps/type-selector.js';
import { rejectedColumns, rejectedKey, stackRejected } from '../steps/validations/removal.js';
import type { SchemaStep } from '../steps/validations/schemas/static-schema.js';
import type { ValidationStep } from '../steps/validations/validation.js';
import { mapOver } from '../yaml/mapping.js';
import { frameOfFields, type KnownColumns, knowsEveryColumn, mayHaveAny } from './known-columns.js';

/** Columns of a table that something reads. */
export interface Use {
  readonly frame: Frame;
  readonly names: readonly string[];
}

/** Follows a stage's columns and types through its steps, by running their Frame verbs with no rows. */
export class ColumnTrace {
  /** Ways in which the data, rather than the stage, cannot meet a schema. A run leaves them to its validations. */
  readonly unmet: Problem[] = [];
  /** What the validations read. */
  readonly inspected: Use[] = [];
  /** Whether the columns of every table were known at every step, and none were selected by type. */
  isExact = true;
  /** For a column, the names that later steps give to it or to copies of it. */
  readonly laterNames = new Map<string, Set<string>>();
  private readonly removals = new Map<string, string>();
  /** The tables that went into the last transformation. */
  private before: readonly KnownColumns[] = [];
  private readonly stage = {};

  constructor(
    public tables: ReadonlyMap<string, KnownColumns>,
    private readonly collector: ProblemCollector,
  ) {}

  follow(step: PlannedStep): void {
    this.isExact &&= this.knowsAll();
    const needsTypes = selectsByType(() =>
      step.kind === 'transformation' ? this.transform(step) : this.validate(step),
    );
    this.isExact &&= !needsTypes && this.knowsAll();
  }

  private knowsAll(): boolean {
    return [...this.tables.values()].every(knowsEveryColumn);
  }

  private transform(planned: PlannedTransformation): void {
    const { keys, replacedKeys, resultKeys, step, label, number } = planned;
    const used = [...keys, ...(step.otherTables ?? [])].map((key) => this.tables.get(key) ?? {});
    const frames =
      keys.length > 0 && this.knowsColumnsOf(step.otherTables)
        ? this.traceTransformation(planned)
        : undefined;
    const open = used.filter(({ mayHave }) => mayHave).map(({ mayHave }) => ({ mayHave }));
    const results = mapOver(
      resultKeys,
      (key): KnownColumns => ({
        frame: frames?.get(key)?.named(key),
        mayHave: open.length > 0 ? mayHaveAny(open) : undefined,
      }),
    );
    this.noteChanges(used.slice(0, keys.length), [...results.values()], `transformation ${number}, ${label}`);
    this.before = used;
    this.tables = replaceTables(this.tables, replacedKeys, results);
  }

  private noteChanges(before: readonly KnownColumns[], after: readonly KnownColumns[], step: string): void {
    const isGone = (name: string) => after.every(({ frame }) => frame && !frame.has(name));
    for (const { frame } of before)
      for (const name of frame?.names.filter(isGone) ?? []) this.removals.set(name, step);
    for (const { frame } of after) {
      for (const { name, formerNames = [] } of frame?.fields.filter((field) => field.formerNames) ?? []) {
        for (const former of formerNames)
          this.laterNames.set(former, (this.laterNames.get(former) ?? new Set<string>()).add(name));
      }
    }
  }

  /** After a wrong name it tries again with that column made up, so that the mistakes of later steps are found too. */
  private traceTransformation({ step, keys, at }: PlannedTransformation): TracedTables | undefined {
    const trace = (frameOf: (key: string) => Frame | undefined): TracedTables =>
      step.trace(mapOver(keys, frameOf), this.contextWith(frameOf));
    const frameOf = (key: string): Frame | undefined => this.tables.get(key)?.frame;
    let missingNames: string[];
    try {
      return hearingWarnings(
        (problem) => this.collector.note('warnings', at, problem),
        () => trace(frameOf),
      );
    } catch (error) {
      const problems = problemsOf(error);
      this.collector.note('mistakes', at, ...this.explained(problems));
      missingNames = problems.flatMap(({ missingColumn }) => missingColumn?.name ?? []);
      this.isExact = false;
    }
    try {
      const lacking = (key: string): string[] => missingNames.filter((name) => !frameOf(key)?.has(name));
      const results = trace((key) =>
        frameOf(key)?.derive(lacking(key).map((name) => [name, cast(null, 'unknown')])),
      );
      return new Map(
        [...results].map(([key, result]) => {
          const keepsColumns = frameOf(key)?.names.every((name) => result?.has(name));
          return [
            key,
            keepsColumns ? result?.drop(lacking(key).filter((name) => result.has(name))) : undefined,
          ];
        }),
      );
    } catch (error) {
      problemsOf(error);
      return undefined;
    }
  }

  private validate({ validations, schema, label }: ValidationRound): void {
    const entering = this.tables;
    const tables = new Map(entering);
    for (const [key, known] of entering) {
      const own = validations.filter(({ keys }) => keys.includes(key));
      if (own.length === 0) continue;
      let { frame } = known;
      for (const validation of own) frame &&= this.traceValidation(validation, frame, entering);
      tables.set(
        key,
        !frame && schema && !schema.inspectRows
          ? this.declared(schema, key, label)
          : { frame, mayHave: known.mayHave },
      );
      if (!own.some(({ step }) => step.quarantines)) continue;
      const earlier = entering.get(rejectedKey(key));
      const rejected = known.frame && rejectedColumns(known.frame).named(rejectedKey(key));
      tables.set(rejectedKey(key), {
        ...known,
        frame: earlier ? earlier.frame && rejected && stackRejected(earlier.frame, rejected) : rejected,
      });
    }
    this.tables = tables;
  }

  private traceValidation(
    { step, at }: Selected<ValidationStep>,
    frame: Frame,
    tables: ReadonlyMap<string, KnownColumns>,
  ): Frame | undefined {
    if (!this.knowsColumnsOf(step.otherTables)) return frame;
    const traced = step.trace(
      frame,
      this.contextWith((key) => tables.get(key)?.frame),
    );
    this.collector.note('mistakes', at, ...this.explained(traced.mistakes));
    this.collector.note('warnings', at, ...this.explained(traced.warnings));
    for (const { problem, onlyWarns } of traced.unmet) this.noteUnmet(problem, onlyWarns, frame, at);
    this.inspected.push({ frame, names: traced.reads });
    for (const key of step.otherTables) {
      const other = tables.get(key)?.frame;
      if (other) this.inspected.push({ frame: other, names: other.names });
    }
    return traced.frame;
  }

  private noteUnmet(problem: Problem, onlyWarns: boolean, frame: Frame, at: KeyPath): void {
    const name = problem.missingColumn?.name;
    const isTypo =
      name !== undefined && (this.removals.has(name) || nearest(name, frame.names) !== undefined);
    // A column that the file simply lacks is the data's failure, which deserves the full report.
    if (isTypo && !onlyWarns && at[0] !== 'load')
      this.collector.note('mistakes', at, ...this.explained([problem]));
    else if (!onlyWarns)
      this.unmet.push(...this.explained([problem]).map((each) => this.collector.locate(at, each)));
  }

  /** A table that only its schema describes. Unless that is strict, columns may have come through from before. */
  private declared({ fields, optionalFields, strict }: SchemaStep, key: string, label: string): KnownColumns {
    const frame = frameOfFields(fields, key);
    const optional = { frame: frameOfFields(optionalFields, key) };
    if (strict) return optionalFields.length === 0 ? { frame } : { frame, mayHave: mayHaveAny([optional]) };
    const knowsSources = label === 'output_schema' && this.before.every((known) => known.frame);
    const unlike = { mayHave: (name: string) => nearest(name, frame.names) === undefined };
    return { frame, mayHave: mayHaveAny([optional, ...(knowsSources ? this.before : [unlike])]) };
  }

  /** Leaves out the columns that may exist after all, and says what became of those that did. */
  private explained(problems: readonly Problem[]): Problem[] {
    return problems.flatMap((problem) => {
      if (!problem.missingColumn) return problem;
      const { name, table } = problem.missingColumn;
      const { frame, mayHave } = this.tables.get(table) ?? {};
      const removal = this.removals.get(name);
      if (removal) return { ...problem, hint: `it was dropped or renamed in ${removal}; ${problem.hint}` };
      if (frame?.names.length === 1 && frame.names[0]?.split(/[,;|\t]/).includes(name))
        return {
          ...problem,
          hint: 'the whole header was read as one name: set "sep" in "load" to the separator of the file',
        };
      if (!mayHave) return problem;
      return mayHave(name)
        ? []
        : {
            ...problem,
            hint: `${problem.hint}\nif the column does exist, add it to the schema that describes this table`,
          };
    });
  }

  private knowsColumnsOf(keys: readonly string[] = []): boolean {
    return keys.every((key) => this.tables.get(key)?.frame);
  }

  private contextWith(frameOf: (key: string) => Frame | undefined): TraceContext {
    return { stage: this.stage, table: (key) => frameOf(key) ?? frameOfFields([], key) };
  }
}
