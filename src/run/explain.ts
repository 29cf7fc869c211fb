import type { Engine, Observer } from '../engines/engine.js';
import { DEFAULT_ENGINE, type EngineName, EXPLAIN_ENGINE } from '../engines/engines.js';
import { tableName } from '../formats/databases/write-options.js';
import { type Log, logWith, withoutRepeatedWarnings } from '../log.js';
import type { Planner } from '../plan/planner.js';
import { ItemRun } from './item-run.js';
import { withEngine } from './open-engine.js';
import { runnablePlan } from './preview.js';
import { relationFor } from './written-decimals.js';

/** What one part of a stage did in SQL. */
export interface Explanation {
  readonly label: string;
  /** Named queries, and the statements that read them. */
  readonly sql: string[];
  readonly inMemoryBecause: Set<string>;
  /** Why a cluster puts its rows in one partition. */
  readonly gathersBecause: Set<string>;
}

/**
 * Runs a whole stage in SQL and writes nothing. The SQL depends on the rows: on their types, on the values that a pivot
 * finds, on whether a join's keys repeat.
 */
export async function explainStage(
  planner: Planner,
  name: string,
  {
    item,
    engine: chosen,
    log: given,
  }: { readonly item?: string; readonly engine?: EngineName; readonly log: Log },
  show: (explanation: Explanation) => void,
): Promise<void> {
  const log = withoutRepeatedWarnings(given);
  const { plan, columns } = await runnablePlan(planner, name, { item, engine: chosen, log });
  let current: Explanation | undefined;
  async function explaining(label: string, action: () => Promise<unknown>, reason?: string): Promise<void> {
    const explanation: Explanation = {
      label,
      sql: [],
      inMemoryBecause: new Set(reason ? [reason] : []),
      gathersBecause: new Set(),
    };
    current = explanation;
    await action().finally(() => show(explanation));
  }

  const observer: Observer = {
    sql: (text) => current?.sql.push(text),
    inMemory: (reason) => current?.inMemoryBecause.add(reason),
    gathers: (reason) => current?.gathersBecause.add(reason),
  };
  const explain = async (engine: Engine): Promise<void> => {
    const run = new ItemRun(plan, { engine, log: quietly(log), columns });
    await explaining('load', () => run.load());
    for (const planned of plan.steps) {
      if (!run.passed) break;
      const reason = planned.kind === 'transformation' ? planned.step.inMemoryBecause : undefined;
      await explaining(planned.label, () => run.perform(planned), reason);
    }
    await run.finish();
    if (!run.passed) return log.warn({ message: 'a check failed, so a run would stop here' });
    for (const output of plan.outputs) {
      const label = `write ${output.destination ? `table ${tableName(output.destination)}` : output.name}`;
      if (output.destination)
        await explaining(label, async () => {}, 'stagerun sends batches of rows to PostgreSQL');
      else if (output.isUrl) await explaining(label, () => run.prepareUrl(output));
      else if (output.writer) await explaining(label, async () => {}, 'it is your own function');
      else if (output.partitionColumns && engine.writeFolder) {
        const { visible } = run.context.table(output.key);
        await explaining(label, async () =>
          engine.writeFolder?.(output, output.partitionColumns ?? [], visible),
        );
      } else if (output.partitionColumns)
        await explaining(
          label,
          async () => {},
          'stagerun writes each partition, from sorted batches of rows',
        );
      else
        await explaining(label, async () =>
          engine.write(output, await relationFor(run.context.table(output.key), output)),
        );
    }
  };
  const engineName = chosen ?? plan.stage.engine;
  await withEngine(
    engineName === DEFAULT_ENGINE ? EXPLAIN_ENGINE : engineName,
    plan.stage,
    { log, observer, dryRun: true, versions: columns.versions },
    (engine) => planner.modules.closingAfter(() => explain(engine)),
  );
}

/** The explanation takes the place of the line for each step. */
function quietly(log: Log): Log {
  return logWith(log, { info: (message) => log.debug(message) });
}
