import { setImmediate } from 'node:timers/promises';
import { configurationError, type Problem } from '../../errors.js';
import type { Log } from '../../log.js';
import { counted } from '../../messages.js';
import type { PlannerOptions } from '../../plan/planner.js';
import { standalonePlanContext } from '../../run/validate-alone.js';
import { MAX_SEED, NumpyRandom } from '../../steps/transformations/numpy-random.js';
import { checks } from '../../steps/validations/checks/registry.js';
import { expressionAt } from '../../steps/validations/declare-check.js';
import { mayLookAtOtherRows } from '../../steps/validations/failure-cases.js';
import { prepareSchema } from '../../steps/validations/schemas/prepare-schema.js';
import { atRandom } from './choose.js';
import { designsFor, rangeOf } from './column-plans.js';
import { labelOf, Repairer } from './repair.js';
import { RowMaker } from './row-maker.js';
import { Examiner } from './row-validator.js';
import { blueprintOf, type Wish } from './table-spec.js';
import { Tally } from './unmet-checks.js';

const USUAL_ROWS = 100;
const CELLS_A_BATCH = 100_000;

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
  const schema = await prepareSchema(source, standalonePlanContext(options.loadLibrary), {
    typesTheFile: true,
  });
  const blueprint = blueprintOf(schema.written);
  const { wishes } = blueprint;
  const always = (id: string) => wishes.filter((wish) => wish.id === id && wish.options.when === undefined);
  const { least, most } = rangeOf(always('row_count'));
  const total = options.rows ?? Math.min(most, Math.max(least, USUAL_ROWS));
  const choose = atRandom(new NumpyRandom(options.seed));
  const designs = await designsFor(blueprint, total, choose);
  const keys = wishes.filter(({ id }) => id === 'unique').map(({ columns }) => columns);
  const maker = new RowMaker(designs, keys, total, choose);
  const examiner = new Examiner(
    schema,
    designs.map(({ name }) => name),
  );
  try {
    const unmet = await printRows(maker, examiner, wishes, total, options.log, print);
    return unmet ? [...unmet, ...wishes.filter(needsOtherTable).map(otherTableProblem)] : [];
  } finally {
    examiner.close();
  }
}

/** Undefined if the reader has gone. */
async function printRows(
  maker: RowMaker,
  examiner: Examiner,
  wishes: readonly Wish[],
  total: number,
  log: Log,
  print: Print,
): Promise<Problem[] | undefined> {
  const canRun = (check: string) => !wishes.some((wish) => wish.id === check && needsOtherTable(wish));
  const acrossRows = new Set(checksAcrossRows(wishes));
  const isOfOneRow = (check: string) => canRun(check) && check !== 'unique' && !acrossRows.has(check);
  const canMend = (check: string) => isOfOneRow(check) || check === 'assert';
  const repairer = new Repairer(maker, (rows) => examiner.failuresIn(rows, canMend));
  const size = Math.ceil(CELLS_A_BATCH / maker.designs.length);
  const judgesWhole = total <= size || acrossRows.size > 0;
  const tally = new Tally();
  for (let done = 0; done === 0 || done < total; done += size) {
    const rows = Array.from({ length: Math.min(size, total - done) }, () => maker.next());
    let failures = await examiner.failuresIn(rows, canMend);
    if (failures.some(({ failed }) => failed > 0)) {
      await repairer.repair(rows, failures);
      failures = await examiner.failuresIn(rows, canMend);
    }
    const csv = await examiner.csvOf(rows, done === 0);
    if (!(await print(csv))) return undefined;
    if (judgesWhole) examiner.keep(csv);
    else tally.add(failures);
    // Lets a Ctrl-C take effect.
    await setImmediate();
  }
  if (judgesWhole) tally.add(await examiner.failuresInKept(canRun));
  else tally.addRepeats(maker);
  for (const [label, count] of repairer.emptied)
    log.warn({
      message: `no value was found that passes ${label}, so it is missing in ${counted(count, 'row')}`,
    });
  return tally.problems(total);
}

/** The checks that only the whole table can be held to. Keys are followed as the rows are made. */
function checksAcrossRows(wishes: readonly Wish[]): string[] {
  const found: string[] = [];
  for (const { id, options } of wishes) {
    const comparesRows =
      options.expr === undefined
        ? checks.some((check) => check.id === id && check.comparesRows) &&
          (id !== 'unique' || 'when' in options)
        : mayLookAtOtherRows(expressionAt(options.expr, 'expr'));
    if (comparesRows) found.push(id);
  }
  return found;
}

function needsOtherTable({ options }: Wish): boolean {
  return options.other !== undefined;
}

function otherTableProblem({ id, options, columns }: Wish): Problem {
  const label = labelOf({ check: id, column: columns.join(', ') || null });
  return { message: `cannot meet ${label}: it needs the table "${options.other}", which only a stage has` };
}
