import type { Engine } from '../../engines/engine.js';
import type { EngineName } from '../../engines/engines.js';
import { type Problem, problemsOf, rejectMistakes, under } from '../../errors.js';
import type { Log } from '../../log.js';
import { suggest } from '../../messages.js';
import type { Findings, Plan } from '../../plan/plan.js';
import { ProblemCollector } from '../../plan/problem-collector.js';
import { ColumnTrace } from '../../preflight/column-trace.js';
import { frameOfFields } from '../../preflight/known-columns.js';
import { ItemRun } from '../../run/item-run.js';
import { withEngine } from '../../run/open-engine.js';
import type { Tables } from '../../steps/step.js';
import { expectChecks } from './expect-checks.js';
import { expectTable } from './expect-table.js';
import { GivenTables } from './load-given.js';
import type { PlannedTest } from './plan-test.js';

/** Why the test fails; nothing if it passes. A problem's `at` starts inside the test, and a `position` is its cause's. */
export async function runTest(
  planned: PlannedTest,
  engine: EngineName | undefined,
  log: Log,
): Promise<readonly Problem[]> {
  const { stage } = planned.plan;
  try {
    return await withEngine(engine ?? stage.engine, stage, { log, versions: new Map() }, (opened) =>
      runOn(opened, planned, log),
    );
  } catch (error) {
    return problemsOf(error).map(({ at: _, mention: __, ...problem }) => problem);
  }
}

async function runOn(engine: Engine, { test, plan, pathFor }: PlannedTest, log: Log): Promise<Problem[]> {
  const given = new GivenTables(test, plan, engine);
  let laterNames: ColumnTrace['laterNames'] | undefined;
  const run = new ItemRun(plan, {
    engine,
    log,
    standIns: { load: (...what) => given.load(...what), pathFor },
    columns: {
      laterNames: (column) => laterNames?.get(column) ?? [],
      usedColumns: () => undefined,
      namesAreChecked: () => false,
      versions: new Map(),
    },
  });
  await run.load();
  laterNames = traceColumns(plan, run.tables, log).laterNames;
  for (const step of plan.steps) if (run.passed) await run.perform(step);
  await run.finish();

  const verdict = expectChecks(
    run.rounds.flatMap(({ results }) => results),
    test.expect_failure,
    plan.stage,
  );
  if (verdict) return [verdict];
  const problems: Problem[] = [];
  for (const [key, table] of Object.entries(test.expect ?? {})) {
    const actual = run.tables.get(key);
    const problem = actual
      ? await expectTable(actual, table, { test, engine, folder: plan.stage.folder, log })
      : {
          message: `the stage ends with no table "${key}"`,
          hint: suggest(key, [...run.tables.keys()], 'tables'),
        };
    if (problem) problems.push(under(['expect', key], problem));
  }
  run.gate.explain(log);
  return problems;
}

/** What a run checks first, from the names of the columns. Their types are left open, as a schema may yet refuse them. */
function traceColumns(plan: Plan, tables: Tables, log: Log): ColumnTrace {
  const findings: Findings = { mistakes: [], inputErrors: [], warnings: [] };
  const loaded = [...tables].map(([key, { names, index }]) => {
    const frame = frameOfFields(
      names.map((name) => ({ name, type: 'unknown' })),
      key,
    );
    return [key, { frame: frame.withIndex(index) }] as const;
  });
  const trace = new ColumnTrace(new Map(loaded), new ProblemCollector(plan.stage, findings));
  for (const step of plan.steps) trace.follow(step);
  for (const warning of findings.warnings) log.warn(warning);
  rejectMistakes(findings.mistakes);
  return trace;
}
