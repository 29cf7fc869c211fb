import { setImmediate } from 'node:timers/promises';
import { configurationError, type Problem } from '../../errors.js';
import type { Log } from '../../log.js';
import { counted } from '../../messages.js';
import type { PlannerOptions } from '../../plan/planner.js';
import { standalonePlanContext } from '../../run/validate-table.js';
import { MAX_SEED, NumpyRandom } from '../../steps/transformations/numpy-random.js';
import { checks } from '../../steps/validations/checks/registry.js';
import { expressionAt } from '../../steps/validations/declare-check.js';
import { mayLookAtOtherRows } from '../../steps/validations/failure-cases.js';
import { prepareStaticSchema } from '../../steps/validations/schemas/static-schema.js';
import { atRandom } from './choose.js';
import { planColumns, rangeOf } from './column-plans.js';
import { labelOf, Repairer } from './repair.js';
import { RowMaker } from './row-maker.js';
import { RowValidator } from './row-validator.js';
import { type CheckSpec, tableSpecOf } from './table-spec.js';
import { UnmetChecks } from './unmet-checks.js';

const DEFAULT_ROWS = 100;
const CELLS_PER_BATCH = 100_000;

interface SynthesizeOptions extends Pick<PlannerOptions, 'loadLibrary'> {
  readonly rows?: number;
  readonly seed: number;
  readonly log: Log;
}

/** Takes the next piece of the CSV, and gives false to stop. */
type Print = (csv: Uint8Array) => Promise<boolean>;

/** Prints rows for a schema, batch by batch. Gives the checks that they do not meet. */
export async function synthesize(
  source: unknown,
  options: SynthesizeOptions,
  print: Print,
): Promise<Problem[]> {
  if (options.seed > MAX_SEED) throw configurationError(`the seed must be at most ${MAX_SEED}`);
  const schema = await prepareStaticSchema(source, standalonePlanContext(options.loadLibrary), {
    typesTheFile: true,
  });
  const tableSpec = tableSpecOf(schema.written);
  const { checkSpecs } = tableSpec;
  const always = (id: string) =>
    checkSpecs.filter((spec) => spec.id === id && spec.options.when === undefined);
  const { least, most } = rangeOf(always('row_count').filter(({ options }) => options.groupby === undefined));
  const total = options.rows ?? Math.min(most, Math.max(least, DEFAULT_ROWS));
  const choose = atRandom(new NumpyRandom(options.seed));
  const plans = await planColumns(tableSpec, total, choose);
  const keys = checkSpecs.filter(({ id }) => id === 'unique').map(({ columns }) => columns);
  const maker = new RowMaker(plans, keys, total, choose);
  const aliases = new Map(schema.aliases);
  const validator = new RowValidator(
    schema,
    plans.map(({ name }) => aliases.get(name) ?? name),
  );
  try {
    const unmet = await printRows(maker, validator, checkSpecs, total, options.log, print);
    return unmet ? [...unmet, ...checkSpecs.filter(needsOtherTable).map(otherTableProblem)] : [];
  } finally {
    validator.close();
  }
}

/** Undefined if `print` asked to stop, as when the pipe is closed. */
async function printRows(
  maker: RowMaker,
  validator: RowValidator,
  checkSpecs: readonly CheckSpec[],
  total: number,
  log: Log,
  print: Print,
): Promise<Problem[] | undefined> {
  const canRun = (check: string) => !checkSpecs.some((spec) => spec.id === check && needsOtherTable(spec));
  const acrossRows = new Set(checksAcrossRows(checkSpecs));
  const isOfOneRow = (check: string) => canRun(check) && check !== 'unique' && !acrossRows.has(check);
  const canFix = (check: string) => isOfOneRow(check) || check === 'assert';
  const repairer = new Repairer(maker, (rows) => validator.failuresIn(rows, canFix));
  const size = Math.ceil(CELLS_PER_BATCH / maker.plans.length);
  const validatesWholeTable = total <= size || acrossRows.size > 0;
  const unmet = new UnmetChecks();
  for (let done = 0; done === 0 || done < total; done += size) {
    const rows = Array.from({ length: Math.min(size, total - done) }, () => maker.next());
    let failures = await validator.failuresIn(rows, canFix);
    if (failures.some(({ failed }) => failed > 0)) {
      await repairer.repair(rows, failures);
      failures = await validator.failuresIn(rows, canFix);
    }
    const csv = await validator.csvOf(rows, done === 0);
    if (!(await print(csv))) return undefined;
    if (validatesWholeTable) validator.keep(csv);
    else unmet.add(failures);
    // Lets a Ctrl-C take effect.
    await setImmediate();
  }
  if (validatesWholeTable) unmet.add(await validator.failuresInKept(canRun));
  else unmet.addRepeats(maker);
  for (const [label, count] of repairer.emptied)
    log.warn({
      message: `no value was found that passes ${label}, so it is missing in ${counted(count, 'row')}`,
    });
  return unmet.problems(total);
}

/** The checks that can run only on the whole table. Unique keys are tracked as the rows are made. */
function checksAcrossRows(checkSpecs: readonly CheckSpec[]): string[] {
  const found: string[] = [];
  for (const { id, options } of checkSpecs) {
    const comparesRows =
      options.expr === undefined
        ? checks.some((check) => check.id === id && check.comparesRows) &&
          (id !== 'unique' || 'when' in options)
        : mayLookAtOtherRows(expressionAt(options.expr, 'expr'));
    if (comparesRows) found.push(id);
  }
  return found;
}

function needsOtherTable({ options }: CheckSpec): boolean {
  return options.other !== undefined;
}

function otherTableProblem({ id, options, columns }: CheckSpec): Problem {
  const label = labelOf({ check: id, column: columns.join(', ') || null });
  return { message: `cannot meet ${label}: it needs the table "${options.other}", which only a stage has` };
}
