import { cachedOutputs } from '../dvc/cached-outputs.js';
import { type Log, silentLog, withoutRepeatedWarnings } from '../log.js';
import { filesWritten, type Plan, type StagePlans, urlsWritten } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import type { PlanChecker } from '../preflight/check-plan.js';
import type { Report } from '../steps/validations/report-format.js';
import { checkFirst, chooseItems } from './check-first.js';
import { DatabaseWrites } from './database-writes.js';
import { ignoreInGit } from './git-ignore.js';
import { commitReports, reportOn, type Unwritten } from './item-report.js';
import { ItemRun } from './item-run.js';
import { withEngine } from './open-engine.js';
import type { RunOptions, StageResult } from './run-options.js';
import { stageLog } from './stage-log.js';
import { Staging } from './staging.js';
import { ValidationError, withFailures } from './validation-error.js';

/** Checks all the stages, then runs each after those that it depends on. Stops at the first that fails. */
export function runStages(
  planner: Planner,
  names: readonly string[],
  options: RunOptions,
): Promise<StageResult[]> {
  return planner.modules.closingAfter(() => checkAndRun(planner, names, options));
}

async function checkAndRun(
  planner: Planner,
  names: readonly string[],
  options: RunOptions,
): Promise<StageResult[]> {
  const { item, engine, skipValidation } = options;
  const log = withoutRepeatedWarnings(options.log ?? silentLog);
  const { order, checker } = await checkFirst(planner, names, {
    item,
    engine,
    log,
    comparesDvc: !skipValidation,
  });
  const results: StageResult[] = [];
  for (const name of order) {
    const plans = chooseItems((await planner.plan(name)).plans, item);
    const database = DatabaseWrites.of(plans);
    const staging = new Staging(planner.params.folder);
    try {
      results.push(
        await runItems(planner, checker, { name, plans }, { staging, database }, { ...options, log }),
      );
    } finally {
      staging.close();
      await database?.close();
    }
  }
  return results;
}

/** The outputs of all the items appear together. After a failed item the rest are still validated. */
async function runItems(
  planner: Planner,
  checker: PlanChecker,
  { name, plans }: Pick<StagePlans, 'name' | 'plans'>,
  { staging, database }: { staging: Staging; database?: DatabaseWrites },
  options: RunOptions & { log: Log },
): Promise<StageResult> {
  const { params } = planner;
  // DuckDB spills beside the params file.
  staging.tidyBeside(params.fileName);
  for (const file of plans.flatMap(filesWritten)) staging.tidyBeside(file.name);
  const stages = plans.map(({ stage }) => stage);
  ignoreInGit(params.folder, cachedOutputs(params, name, stages));
  const reports: Report[] = [];
  const unwritten: Unwritten[] = [];
  const waiting = [...plans];
  async function runWaiting(): Promise<void> {
    for (let plan = waiting.shift(); plan; plan = waiting.shift()) await runItem(plan);
  }
  async function runItem(plan: Plan): Promise<void> {
    const columns = await checker.columnsOf(plan);
    const { versions } = columns;
    const log = stageLog(options.log, plan.stage);
    await withEngine(options.engine ?? plan.stage.engine, plan.stage, { log, versions }, async (engine) => {
      const run = new ItemRun(plan, { engine, log, staging, database, columns });
      await run.advance();
      const mayWrite = () => unwritten.length === 0 && reports.every(({ passed }) => passed);
      // The report would only count the rows, which a cluster does as it writes them.
      const writesFirst = engine.cluster && run.rounds.length + plan.reports.length === 0;
      if (writesFirst && mayWrite()) await run.write();
      const { report, unwritten: own } = await reportOn(run, plan, staging);
      reports.push(report);
      unwritten.push(...own);
      if (report.passed && report.checks.some(({ status }) => status !== 'passed')) {
        log.warn({
          message: withFailures(`${plan.stage.label} has rows or tables that failed a check`, report),
        });
      }
      if (!writesFirst && mayWrite()) await run.write();
      if (!mayWrite() || urlsWritten(plan).length === 0) return;
      // A write to a URL cannot be taken back, so it waits for the verdicts of the other items.
      await runWaiting();
      if (mayWrite()) await run.writeUrls();
    });
  }
  await runWaiting();
  const reportFiles = plans.flatMap((plan) => plan.reports.map((file) => file.name));
  if (reports.some(({ passed }) => !passed)) {
    const { written, problems } = await commitReports(reportFiles, unwritten, staging);
    throw new ValidationError(reports, hintAfterFailure(plans, written), problems);
  }
  if (unwritten[0]) throw unwritten[0].error;
  // Files can be taken back, and a commit to a database cannot, so it comes last.
  if (database)
    await staging.commitBefore(async () => options.log.info(`[${name}] ${await database.commit()}`));
  else await staging.commit();
  const dataFiles = plans.flatMap(({ outputs, products }) => [
    ...new Set([...outputs, ...products].map((file) => file.name)),
  ]);
  return { stage: name, outputs: [...dataFiles, ...reportFiles], reports };
}

function hintAfterFailure(plans: readonly Plan[], reportFiles: readonly string[]): string {
  const outcome = plans.some(({ outputs }) => outputs.length > 0) ? 'no data was written; ' : '';
  const more = reportFiles.length > 0 ? `; see ${reportFiles.slice(0, 5).join(', ')}` : '';
  return `${outcome}fix the data, or set "on_failure" to warn, drop or quarantine${more}`;
}
