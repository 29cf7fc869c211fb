import { counted, grouped } from '../../messages.js';
import type { CheckReport, Report } from '../../steps/validations/report-format.js';
import { checkTitle, firstFailures } from './case-text.js';
import { type Markup, markup } from './markup.js';
import { metricValues } from './metric-values.js';
import { checksOn, distinctNames } from './report.js';

/** A suite for each table and a test for each check. Only a check that stopped the stage is a failure. */
export function junitOf({ stage, tables, checks }: Report): string {
  const suites = tables.map((table) => {
    const own = checksOn(table, checks);
    const name = `${stage}.${table.table}`;
    const titleOf = titles(own);
    return markup`  <testsuite name="${name}" ${totals(own)}>\n${own.map((check) => testCase(check, name, titleOf(check)))}  </testsuite>\n`;
  });
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="${stage}" ${totals(checks)}>
${suites}</testsuites>
`.source;
}

function titles(checks: readonly CheckReport[]): (check: CheckReport) => string {
  const nameOf = distinctNames(checks);
  return (one) => nameOf(one) ?? checkTitle(one);
}

function totals(checks: readonly CheckReport[]): Markup {
  const failures = checks.filter(({ status }) => status === 'failed').length;
  return markup`tests="${checks.length}" failures="${failures}" errors="0"`;
}

function testCase(one: CheckReport, suite: string, title: string): Markup {
  const { check, status, level, failed, rows, message } = one;
  const opening = markup`    <testcase classname="${suite}" name="${title}"`;
  const values = metricValues([one]).map((cells) => cells.filter(Boolean).join('  '));
  if (status === 'passed') {
    if (values.length === 0) return markup`${opening}/>\n`;
    return markup`${opening}>\n      <system-out>${values.join('\n')}</system-out>\n    </testcase>\n`;
  }
  const count = level === 'row' ? `${grouped(failed)} of ${counted(rows, 'row')} failed` : undefined;
  const summary = [count, message].filter((part) => part !== undefined).join('; ');
  const lines = [summary, ...firstFailures(one).cells.map((cells) => cells.join('  ')), ...values].join('\n');
  const outcome =
    status === 'failed'
      ? markup`<failure type="${check}" message="${summary}">${lines}</failure>`
      : markup`<system-out>${status}: ${lines}</system-out>`;
  return markup`${opening}>\n      ${outcome}\n    </testcase>\n`;
}
