// For checks that give true or false: how those values become a pass or a failure.
import { call, column, countWhere, isPresent } from '../../frame/expression/tree.js';
import { type Frame, position, scratchName } from '../../frame/frame.js';
import { builderFor } from '../../frame/table/builder.js';
import { tableOf } from '../../frame/table/table.js';
import { flag, oneOf, optional, type ValuesOf } from '../../yaml/option.js';
import { passesEveryRow, type RowRule, type Rule, type Verdict } from './rule.js';

export const reductionOptions = {
  reduction: optional(
    oneOf('any', 'all', 'none'),
    'How the values become one, to be compared with "expected". By default each must equal it.',
  ),
  expected: optional(flag, 'The value that passes. By default true.'),
};

export type Reduction = ValuesOf<typeof reductionOptions>;

/** "Any is true" and "not all are true" are met by one row with the expected value. The others need every row to have it. */
export function asksForOneRow({ reduction, expected = true }: Reduction): boolean {
  return reduction === (expected ? 'any' : 'all');
}

/** Takes the rule for the rows whose value is not the expected one. */
export function reduced(unexpected: RowRule, options: Reduction): Rule {
  if (!asksForOneRow(options)) return unexpected;
  const { expected = true } = options;
  return {
    frame: unexpected.frame,
    columns: unexpected.columns,
    measures: [countWhere(call('not', unexpected.fails))],
    verdictOf: ([count]) => ({
      passed: count !== 0,
      message: `${count === 0 ? 'no' : 'some'} row gave ${expected}`,
    }),
  };
}

/** For a function that gave one value for the whole table. No reduction changes that. */
export function singleVerdict(value: boolean, { expected = true }: Reduction): Verdict {
  return {
    passed: value === expected,
    message: value === expected ? `it gave ${value}` : `it gave ${value}, not ${expected}`,
  };
}

const [ROW, REASON] = [scratchName('failed row'), scratchName('failure reason')];

/** Collects verdicts that JavaScript gives row by row. Only the failing rows take memory. */
export class RowVerdicts {
  private readonly rows = builderFor('integer', 0);
  private readonly reasons = builderFor('string', 0);
  private count = 0;

  /** `row` counts from 0 in the subject's `frame`; give each at most once. The reason may hold values. */
  fail(row: number, reason?: string): void {
    this.rows.push(row);
    this.reasons.push(reason ?? null);
    this.count++;
  }

  /** `reason` is for rows that were given none, or whose own is masked. */
  ruleFor(frame: Frame, reason: string): RowRule {
    if (this.count === 0) return passesEveryRow;
    const failures = tableOf([
      { name: ROW, type: 'integer', vector: this.rows.finish() },
      { name: REASON, type: 'string', vector: this.reasons.finish() },
    ]);
    return {
      frame: frame.join(frame.from(failures), { type: 'left', on: [[position, column(ROW)]] }),
      fails: isPresent(column(ROW)),
      reason,
      detail: column(REASON),
    };
  }
}
