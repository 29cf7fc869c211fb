// Mends the rows that fail a check, by trying other values in its columns.
import type { CheckResult } from '../../steps/validations/result.js';
import type { Row, RowMaker } from './row-maker.js';

const MOST_ROUNDS = 40;
/** Rounds in a row that may mend nothing. */
const PATIENCE = 5;
const TRIES_A_ROUND = 3000;
const CHARACTERS_A_ROUND = 500_000;
const MOST_TRIES_A_ROW = 300;

/** For each failing row, the checks that it fails. */
type Faults = Map<Row, CheckResult[]>;

export function labelOf({ check, column }: Pick<CheckResult, 'check' | 'column'>): string {
  return column === null ? check : `${check} on "${column}"`;
}

export class Repairer {
  /** For each check that nothing else could meet, how many rows pass it by having no value. */
  readonly emptied = new Map<string, number>();
  /** Checks that no try has mended. Later batches do not try again. */
  private readonly hopeless = new Set<string>();

  constructor(
    private readonly maker: RowMaker,
    private readonly failuresIn: (rows: readonly Row[]) => Promise<CheckResult[]>,
  ) {}

  /** Changes the rows in place. */
  async repair(rows: readonly Row[], failures: readonly CheckResult[]): Promise<void> {
    const faults = await faultsOf(rows, failures);
    const budget = Math.min(TRIES_A_ROUND, CHARACTERS_A_ROUND / (1 + String(rows[0]).length));
    for (let round = 0, idle = 0; round < MOST_ROUNDS && idle < PATIENCE; round++) {
      const hopeful = [...faults].filter(([, checks]) =>
        checks.some((check) => !this.hopeless.has(labelOf(check))),
      );
      const count = Math.min(MOST_TRIES_A_ROW, Math.ceil(budget / hopeful.length));
      const tries = hopeful.flatMap(([row, checks]) =>
        Array.from({ length: count }, (_, index) => {
          const check = checks[(round + index) % checks.length];
          const columns = this.maker.withTied(this.columnsOf(check));
          // At first a missing value stays so, unless it is the fault.
          return [row, this.maker.varied(row, columns, round > 1 || check?.check === 'not_null')] as const;
        }),
      );
      if (tries.length === 0) break;
      idle = (await this.adoptBetter(tries, faults)).length > 0 ? 0 : idle + 1;
    }
    for (const failure of failures) {
      const label = labelOf(failure);
      const left = [...faults.values()].filter((checks) => checks.some((check) => labelOf(check) === label));
      if (left.length >= Math.max(failure.failed, MOST_TRIES_A_ROW)) this.hopeless.add(label);
    }
    await this.emptyCells(faults);
  }

  /** The last resort: a missing value passes nearly every check. */
  private async emptyCells(faults: Faults): Promise<void> {
    const labels = new Map([...faults].map(([row, checks]) => [row, checks.map(labelOf)]));
    const tries = [...faults].map(([row, checks]) => {
      const columns = checks.map((check) =>
        this.maker
          .withTied(this.columnsOf(check))
          .findLast((column) => this.maker.designs[column]?.mayBeMissing),
      );
      return [row, row.map((cell, column) => (columns.includes(column) ? null : cell))] as const;
    });
    for (const row of await this.adoptBetter(tries, faults)) {
      const left = faults.get(row)?.map(labelOf);
      for (const label of labels.get(row) ?? [])
        if (!left?.includes(label)) this.emptied.set(label, (this.emptied.get(label) ?? 0) + 1);
    }
  }

  /** Gives the rows that now fail fewer checks. */
  private async adoptBetter(tries: readonly (readonly [Row, Row])[], faults: Faults): Promise<Row[]> {
    if (tries.length === 0) return [];
    const others = tries.map(([, other]) => other);
    const found = await faultsOf(others, await this.failuresIn(others));
    const improved: Row[] = [];
    for (const [row, other] of tries) {
      const checks = found.get(other) ?? [];
      if (checks.length >= (faults.get(row)?.length ?? 0) || !this.maker.replace(row, other)) continue;
      improved.push(row);
      if (checks.length === 0) faults.delete(row);
      else faults.set(row, checks);
    }
    return improved;
  }

  private columnsOf(check: CheckResult | undefined): number[] {
    return check?.columns.length
      ? this.maker.placesOf(check.columns)
      : this.maker.designs.map((_, column) => column);
  }
}

async function faultsOf(rows: readonly Row[], failures: readonly CheckResult[]): Promise<Faults> {
  const faults: Faults = new Map();
  for (const failure of failures) {
    for await (const cases of failure.everyCase()) {
      for (const row of cases.map((one) => rows[one.row - 1]))
        if (row) faults.set(row, [...(faults.get(row) ?? []), failure]);
    }
  }
  return faults;
}
