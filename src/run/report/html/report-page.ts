import type { Gate } from '../../../gate/gate.js';
import { capitalised, counted, grouped, percent } from '../../../messages.js';
import { rejectedKey } from '../../../steps/validations/removal.js';
import type { CheckReport, Report } from '../../../steps/validations/report-format.js';
import type { TableResult } from '../../../steps/validations/result.js';
import { type Content, type Markup, markup } from '../markup.js';
import { METRIC_HEADING, metricValues } from '../metric-values.js';
import { profileOf, type TableProfile } from '../profile/profile.js';
import { checksOn } from '../report.js';
import { dimensionScores } from '../scores.js';
import { checkMap } from './check-map.js';
import { columnCards } from './column-cards.js';
import { extent, folded, MANY, meter, page, plainTable } from './page.js';
import { problemList } from './problems.js';
import { QUESTIONS, STATUSES, type Tone, worstFirst } from './wording.js';

export async function reportPage(
  report: Report,
  tables: readonly TableResult[],
  gate: Gate,
): Promise<string> {
  const sections: Markup[] = [];
  for (const table of tables)
    sections.push(
      tableSection({ ...table, table: gate.name(table.table) }, report, await profileOf(table.frame, gate)),
    );
  const title = `Data quality report: ${report.stage}`;
  return page(title, markup`<h1>${title}</h1>\n${verdict(report)}${scoreCards(report.checks)}${sections}`);
}

function verdict({ passed, checks, tables }: Report): Markup {
  const banner = (tone: Tone, headline: string, detail: string): Markup =>
    markup`<div class="verdict ${tone}"><b>${headline}</b>${detail}</div>\n`;
  const total = counted(checks.length, 'check');
  if (checks.length === 0) return banner('fair', 'Nothing was checked', 'This stage has no checks.');
  if (!passed) {
    const stopping = checks.filter(({ status }) => status === 'failed').length;
    return banner(
      'bad',
      'The data failed its checks',
      `${grouped(stopping)} of ${total} found a problem that must be fixed. No data was passed on.`,
    );
  }
  const failing = checks.filter(({ status }) => status !== 'passed').length;
  if (failing === 0) return banner('good', 'The data passed every check', `${total} found no problem.`);
  const removed = tables.reduce((sum, { rows, kept }) => sum + rows - kept, 0);
  const fate =
    removed === 0
      ? 'Every row was passed on.'
      : `${counted(removed, 'row was', 'rows were')} held back, and the rest passed on.`;
  return banner(
    'fair',
    'The data passed, with some problems',
    `${grouped(failing)} of ${total} found a problem. ${fate}`,
  );
}

function scoreCards(checks: readonly CheckReport[]): Content {
  if (checks.length === 0) return false;
  const scores = new Map(Object.entries(dimensionScores(checks)));
  const questions = new Map(Object.entries(QUESTIONS));
  const cards = [...new Set([...questions.keys(), ...scores.keys()])].map((name) => {
    const [score, [worst]] = [
      scores.get(name),
      worstFirst(checks.filter(({ dimension }) => dimension === name)),
    ];
    const figure =
      score === undefined
        ? markup`<b>Not checked</b>${meter(0)}`
        : markup`<b>${percent(score)}</b>${meter(score)}`;
    return markup`<div class="card ${worst ? STATUSES[worst.status].tone : 'unchecked'}"><h4>${capitalised(name)}</h4>${figure}<small>${questions.get(name)}</small></div>\n`;
  });
  return markup`<div class="scores">\n${cards}</div>
<p class="note">A score is the share of the checked values that passed.</p>\n`;
}

function tableSection(table: TableResult, report: Report, profile: TableProfile): Markup {
  const checks = checksOn(table, report.checks);
  const { length } = profile.columns;
  const cards = columnCards(profile);
  return markup`<section>
<h2>Table: ${table.table} <small>${counted(table.rows, 'row')}, ${counted(length, 'column')}</small></h2>
${report.passed && table.rows > 0 && outcome(table)}${report.tables.length > 1 && scoreCards(checks)}
${problemList(checks)}${metrics(checks)}${checkMap(
  profile.columns.map(({ name }) => name),
  checks,
)}
<h3>What is in each column</h3>
${length > MANY ? folded(`All ${counted(length, 'column')}`, cards) : cards}</section>\n`;
}

function metrics(checks: readonly CheckReport[]): Content {
  const rows = metricValues(checks);
  if (rows.length === 0) return false;
  const table = markup`<div class="card">${plainTable(METRIC_HEADING, rows)}</div>\n`;
  return markup`<h3>Metrics</h3>\n${rows.length > MANY ? folded(`All ${counted(rows.length, 'value')}`, table) : table}`;
}

function outcome({ table, rows, kept, quarantined, dropped }: TableResult): Markup {
  const parts = [
    { count: kept, tone: 'good', fate: 'passed on' },
    { count: quarantined, tone: 'fair', fate: `set aside in “${rejectedKey(table)}”` },
    { count: dropped, tone: 'bad', fate: 'removed' },
  ].filter(({ count }) => count > 0);
  return markup`<div class="outcome">${parts.map(({ count, tone }) => markup`<i class="${tone}" style="width:${extent(count / rows)}"></i>`)}</div>
<p>${parts.map(({ count, tone, fate }) => markup`<span class="key ${tone}"><i></i><b>${counted(count, 'row')}</b> ${fate}</span>`)}</p>\n`;
}
