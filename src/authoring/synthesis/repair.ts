// Fixes the rows that fail a check, by trying other values in its columns.
import type { CheckResult } from '../../steps/validations/result.js';
import type { Row, RowMaker } from './row-maker.js';

const MAX_ROUNDS = 40;
/** Repair stops after this many rounds in a row that fix nothing. */
const MAX_IDLE_ROUNDS = 5;
const TRIES_PER_ROUND = 3000;
const CHARACTERS_PER_ROUND = 500_000;
const MAX_TRIES_PER_ROW = 300;

/** For each failing row, the checks that it fails. */
type FailedChecks = Map<Row, CheckResult[]>;

export function labelOf({ check, column }: Pick<CheckResult, 'check' | 'column'>): string {
  return column === null ? check : `${check} on "${column}"`;
}

export class Repairer {
  /** For each check that nothing else could meet, how many rows pass it by having no value. */
  readonly emptied = new Map<string, number>();
  /** Checks that no try has fixed. Later batches do not try again. */
  private readonly unfixable = new Set<string>();

  constructor(
    private readonly maker: RowMaker,
    private readonly failuresIn: (rows: readonly Row[]) => Promise<CheckResult[]>,
  ) {}

  /** Changes the rows in place. */
  async repair(rows: readonly Row[], failures: readonly CheckResult[]): Promise<void> {
    const failedChecks = await failedChecksOf(rows, failures);
    const budget = Math.min(TRIES_PER_ROUND, CHARACTERS_PER_ROUND / (1 + String(rows[0]).length));
    for (let round = 0, idle = 0; round < MAX_ROUNDS && idle < MAX_IDLE_ROUNDS; round++) {
      const fixable = [...failedChecks].filter(([, checks]) =>
        checks.some((check) => !this.unfixable.has(labelOf(check))),
      );
      const count = Math.min(MAX_TRIES_PER_ROW, Math.ceil(budget / fixable.length));
      const tries = fixable.flatMap(([row, checks]) =>
        Array.from({ length: count }, (_, index) => {
          const check = checks[(round + index) % checks.length];
          const columns = this.maker.withTied(this.columnsOf(check));
          // At first a missing value stays so, unless that is why the check fails.
          return [row, this.maker.varied(row, columns, round > 1 || check?.check === 'not_null')] as const;
        }),
      );
      if (tries.length === 0) break;
      idle = (await this.adoptBetter(tries, failedChecks)).length > 0 ? 0 : idle + 1;
    }
    for (const failure of failures) {
      const label = labelOf(failure);
      const left = [...failedChecks.values()].filter((checks) =>
        checks.some((check) => labelOf(check) === label),
      );
      if (left.length >= Math.max(failure.failed, MAX_TRIES_PER_ROW)) this.unfixable.add(label);
    }
    await this.emptyCells(failedChecks);
  }

  /** The last resort: a missing value passes nearly every check. */
  private async emptyCells(failedChecks: FailedChecks): Promise<void> {
    const labels = new Map([...failedChecks].map(([row, checks]) => [row, checks.map(labelOf)]));
    const tries = [...failedChecks].map(([row, checks]) => {
      const columns = checks.map((check) =>
        this.maker
          .withTied(this.columnsOf(check))
          .findLast((column) => this.maker.plans[column]?.mayBeMissing),
      );
      return [row, row.map((cell, column) => (columns.includes(column) ? null : cell))] as const;
    });
    for (const row of await this.adoptBetter(tries, failedChecks)) {
      const left = failedChecks.get(row)?.map(labelOf);
      for (const label of labels.get(row) ?? [])
        if (!left?.includes(label)) this.emptied.set(label, (this.emptied.get(label) ?? 0) + 1);
    }
  }

  /** Gives the rows that now fail fewer checks. */
  private async adoptBetter(
    tries: readonly (readonly [Row, Row])[],
    failedChecks: FailedChecks,
  ): Promise<Row[]> {
    if (tries.length === 0) return [];
    const others = tries.map(([, other]) => other);
    const found = await failedChecksOf(others, await this.failuresIn(others));
    const improved: Row[] = [];
    for (const [row, other] of tries) {
      const checks = found.get(other) ?? [];
      if (checks.length >= (failedChecks.get(row)?.length ?? 0) || !this.maker.replace(row, other)) continue;
      improved.push(row);
      if (checks.length === 0) failedChecks.delete(row);
      else failedChecks.set(row, checks);
    }
    return improved;
  }

  private columnsOf(check: CheckResult | undefined): number[] {
    return check?.columns.length
      ? this.maker.indicesOf(check.columns)
      : this.maker.plans.map((_, column) => column);
  }
}

async function failedChecksOf(rows: readonly Row[], failures: readonly CheckResult[]): Promise<FailedChecks> {
  const failedChecks: FailedChecks = new Map();
  for (const failure of failures) {
    for await (const cases of failure.everyCase()) {
      for (const row of cases.map((one) => rows[one.row - 1]))
        if (row) failedChecks.set(row, [...(failedChecks.get(row) ?? []), failure]);
    }
  }
  return failedChecks;
}
