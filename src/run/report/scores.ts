import { dimensions } from '../../steps/validations/policy.js';
import type { Scores } from '../../steps/validations/report-format.js';
import type { CheckResult } from '../../steps/validations/result.js';
import { groupedBy } from '../../yaml/mapping.js';

type Scored = Pick<CheckResult, 'level' | 'status' | 'rows' | 'failed' | 'dimension' | 'columns' | 'scored'>;

const isScored = ({ scored }: Scored) => scored !== false;

/** The share of verdicts on rows that are passes. A check of a whole table passes or fails all its rows. */
export function scoreOf(checks: readonly Scored[]): number {
  let [verdicts, failures] = [0, 0];
  for (const { level, status, rows, failed } of checks.filter(isScored)) {
    const weight = level === 'table' ? Math.max(1, rows) : rows;
    verdicts += weight;
    failures += level === 'table' && status !== 'passed' ? weight : failed;
  }
  return verdicts === 0 ? 1 : (verdicts - failures) / verdicts;
}

/** The six come first, in their usual order. One that has no check has no score. */
export function dimensionScores(checks: readonly Scored[]): Scores {
  const groups = groupedBy(checks.filter(isScored), ({ dimension }) => [dimension]);
  const names = new Set([...dimensions.filter((name) => groups.has(name)), ...groups.keys()]);
  return Object.fromEntries([...names].map((name) => [name, scoreOf(groups.get(name) ?? [])]));
}

/** A check of several columns counts towards each. */
export function columnScores(checks: readonly Scored[]): Scores {
  return Object.fromEntries(
    [...groupedBy(checks.filter(isScored), ({ columns }) => columns)].map(([name, own]) => [
      name,
      scoreOf(own),
    ]),
  );
}
