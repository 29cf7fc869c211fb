import type { Stage } from '../config/stage.js';
import { type Log, logWith } from '../log.js';
import { counted } from '../messages.js';
import type { ValidationResults } from '../steps/validations/result.js';

/** Starts each line with the name of the stage. */
export function stageLog(log: Log, { label }: Pick<Stage, 'label'>): Log {
  return logWith(log, { info: (message) => log.info(`[${label}] ${message}`) });
}

export interface RowCount {
  readonly table: string;
  /** Left out where counting would cost a job on a cluster. */
  readonly rows?: number;
}

/** What was done, and how many rows its tables have. */
export function rowsLine(what: string, counts: readonly RowCount[]): string {
  const sizes = counts.map(({ table, rows }) =>
    rows === undefined ? table : `${table} ${counted(rows, 'row')}`,
  );
  return `${what}: ${sizes.join(', ') || 'no table selected'}`;
}

export function verdictOf({ results }: ValidationResults): string {
  const failing = results.filter(({ status }) => status !== 'passed').length;
  const checks = counted(results.length, 'check');
  return failing === 0 ? `${checks} passed` : `${failing} of ${checks} found problems`;
}
