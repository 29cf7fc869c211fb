import type { Problem } from '../../errors.js';
import { counted } from '../../messages.js';
import type { CheckResult } from '../../steps/validations/result.js';
import { labelOf } from './repair.js';
import type { RowMaker } from './row-maker.js';

const HINTS: Readonly<Record<string, string>> = {
  unique: 'ask for fewer rows, or allow more values',
  row_count: 'change --rows',
  nhs_number: 'NHS numbers are made only in the 999 test range: add "synthetic" to any "region"',
};

/** Adds up the failures of the batches. */
export class UnmetChecks {
  private readonly unmet = new Map<string, { check: string; failed: number; reason: string | undefined }>();

  add(failures: readonly CheckResult[]): void {
    for (const failure of failures) {
      const { check, failed, message, cases } = failure;
      const label = labelOf(failure);
      const earlier = this.unmet.get(label)?.failed ?? 0;
      this.unmet.set(label, { check, failed: earlier + failed, reason: cases[0]?.reason ?? message });
    }
  }

  addRepeats({ keys, plans }: RowMaker): void {
    for (const { columns, repeats } of keys.filter((key) => key.repeats > 0)) {
      const label = labelOf({
        check: 'unique',
        column: columns.map((column) => plans[column]?.name).join(', '),
      });
      this.unmet.set(label, { check: 'unique', failed: repeats, reason: 'repeats an earlier row' });
    }
  }

  problems(rows: number): Problem[] {
    return [...this.unmet].map(([label, { check, failed, reason }]) => ({
      message: `cannot meet ${label}${failed > 0 ? ` in ${counted(Math.min(failed, rows), 'row')}` : ''}: ${reason}`,
      hint: HINTS[check],
    }));
  }
}
