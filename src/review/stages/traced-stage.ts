// Which columns of a stage's outputs a run would mask, found without running it.
import { existsSync } from 'node:fs';
import { memoryEngine } from '../../engines/memory/engine.js';
import { problemsOf } from '../../errors.js';
import type { Frame } from '../../frame/frame.js';
import { Origins } from '../../frame/origins.js';
import { Sensitivity } from '../../gate/sensitivity.js';
import { silentLog } from '../../log.js';
import { byTable, type Input, type Output, type Plan, validationsOf } from '../../plan/plan.js';
import type { Planner } from '../../plan/planner.js';
import { ProblemCollector } from '../../plan/problem-collector.js';
import { PlanChecker } from '../../preflight/check-plan.js';
import { ColumnTrace } from '../../preflight/column-trace.js';
import { frameOfFields, type KnownColumns, knowsEveryColumn } from '../../preflight/known-columns.js';
import { loadTable } from '../../run/load.js';
import type { ValidationStep } from '../../steps/validations/validation.js';
import type { Mapping } from '../../yaml/mapping.js';

const SAMPLE_ROWS = 1000;
const UNTRACED =
  'its stage has sensitive columns, and what this one was made from cannot be told without a run ("sensitive: false" on a check shows it)';

export class TracedStage {
  private constructor(
    readonly plan: Plan,
    readonly sensitivity: Sensitivity,
    private readonly tables: ReadonlyMap<string, KnownColumns>,
    /** The tables after each step. */
    private readonly history: readonly ReadonlyMap<string, Frame>[],
    /** Whether every step could be followed. A user's function need not be: a run cannot see into it either. */
    private readonly isFollowed: boolean,
  ) {}

  /** `schemas` are earlier versions of the stage's own. */
  static async of(planner: Planner, plan: Plan, schemas: readonly ValidationStep[]): Promise<TracedStage> {
    const isOnDisk = plan.inputs.every(({ path }) => existsSync(path));
    const checked = await new PlanChecker(planner, () => !isOnDisk).check({
      ...plan,
      steps: [],
      outputs: [],
    });
    const samples = plan.steps.some(({ kind }) => kind === 'transformation') ? await samplesOf(plan) : [];
    const loaded = new Map(checked.tables);
    for (const { key, names } of samples.filter((sample) => !loaded.get(sample.key)?.frame))
      loaded.set(key, {
        frame: frameOfFields(
          names.map((name) => ({ name, type: 'unknown' })),
          key,
        ),
      });

    const trace = new ColumnTrace(
      loaded,
      new ProblemCollector(plan.stage, { mistakes: [], inputErrors: [], warnings: [] }),
    );
    let isFollowed = true;
    const history = plan.steps.map((step) => {
      trace.follow(step);
      if (step.kind === 'transformation' && plan.stage.transformations[step.number - 1]?.id !== 'custom')
        isFollowed &&= step.resultKeys.every((key) => trace.tables.get(key)?.frame);
      return new Map([...trace.tables].flatMap(([key, { frame }]) => (frame ? [[key, frame]] : [])));
    });
    const sensitivity = new Sensitivity(
      [...validationsOf(plan), ...schemas],
      (name) => trace.laterNames.get(name) ?? [],
    );
    for (const sample of samples) await sensitivity.noteNhsNumbers(sample);
    return new TracedStage(plan, sensitivity, trace.tables, history, isFollowed);
  }

  /** Call it with the rows of an output before `reasonToMask`. */
  async note(frame: Frame): Promise<void> {
    await this.sensitivity.noteNhsNumbers(frame);
    for (const tables of this.history) this.sensitivity.noteLineage(tables);
  }

  /** With no `output`, the table is none that the stage writes by itself, such as a folder of several. */
  reasonToMask(output: Output | undefined, column: string): string | undefined {
    const known = (output && this.tables.get(output.key)) ?? {};
    const hasOwnNames = output !== undefined && (output.options.header ?? true) === true;
    const isTraced = this.isFollowed && hasOwnNames && (!knowsEveryColumn(known) || known.frame?.has(column));
    return (
      this.sensitivity.reasonFor(column) ?? (this.sensitivity.coversAny && !isTraced ? UNTRACED : undefined)
    );
  }

  /** Whether the stage holds the column as text, whatever it looks like in the file. */
  isText({ key }: Output, column: string): boolean {
    const { frame } = this.tables.get(key) ?? {};
    return frame?.has(column) === true && frame.field(column).type === 'string';
  }
}

/** The first rows of the inputs that can be read. Only their values tell which columns are NHS numbers. */
async function samplesOf({ inputs }: Plan): Promise<Frame[]> {
  const limited = <Part extends { readonly options: Mapping }>(part: Part): Part => ({
    ...part,
    options: { ...part.options, nrows: SAMPLE_ROWS },
  });
  const sampled = ({ load, part, ...input }: Input): Input =>
    limited({ ...input, load: limited(load), part: part && limited(part) });
  const samples: Frame[] = [];
  for (const [first, ...rest] of byTable(inputs.filter(({ load }) => load.importFrom === undefined))) {
    const context = { log: silentLog, isSensitive: () => true };
    await loadTable(
      memoryEngine,
      new Origins(),
      [sampled(first), ...rest.map(sampled)],
      context,
      new Map(),
    ).then((frame) => samples.push(frame), problemsOf);
  }
  return samples;
}
