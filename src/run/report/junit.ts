import { counted, grouped } from '../../messages.js';
import type { CheckReport, Report } from '../../steps/validations/report-format.js';
import { checkTitle, firstFailures } from './case-text.js';
import { type JunitCase, junitXml } from './junit-xml.js';
import { metricValues } from './metric-values.js';
import { checksOn, distinctNames } from './report.js';

/** A suite for each table and a test for each check. Only a check that stopped the stage is a failure. */
export function junitOf({ stage, tables, checks }: Report): string {
  const suites = tables.map((table) => {
    const own = checksOn(table, checks);
    const titleOf = titles(own);
    return { name: `${stage}.${table.table}`, cases: own.map((check) => testCase(check, titleOf(check))) };
  });
  return junitXml(stage, suites);
}

function titles(checks: readonly CheckReport[]): (check: CheckReport) => string {
  const nameOf = distinctNames(checks);
  return (one) => nameOf(one) ?? checkTitle(one);
}

function testCase(one: CheckReport, name: string): JunitCase {
  const { check, status, level, failed, rows, message } = one;
  const values = metricValues([one]).map((cells) => cells.filter(Boolean).join('  '));
  if (status === 'passed') return values.length === 0 ? { name } : { name, output: values.join('\n') };
  const count = level === 'row' ? `${grouped(failed)} of ${counted(rows, 'row')} failed` : undefined;
  const summary = [count, message].filter((part) => part !== undefined).join('; ');
  const text = [summary, ...firstFailures(one).cells.map((cells) => cells.join('  ')), ...values].join('\n');
  return status === 'failed'
    ? { name, failure: { type: check, message: summary, text } }
    : { name, output: `${status}: ${text}` };
}
