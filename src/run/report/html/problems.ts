import { capitalised, counted, grouped, MASK, percent, shortened } from '../../../messages.js';
import type { CheckReport, FailureCase } from '../../../steps/validations/report-format.js';
import { firstFailures } from '../case-text.js';
import { type Content, type Markup, markup } from '../markup.js';
import { folded, MANY, plainTable } from './page.js';
import { checkLabel, STATUSES, worstFirst } from './wording.js';

/** With more problems than this, only the worst starts open, so that the list can be seen whole. */
const FEW = 3;

export function problemList(checks: readonly CheckReport[]): Content {
  const failing = worstFirst(checks.filter(({ status }) => status !== 'passed'));
  if (failing.length === 0) return false;
  const cards = failing.map((check, index) => problem(check, index === 0 || failing.length <= FEW));
  const rest = cards.slice(MANY);
  return markup`<h3>What needs attention</h3>
<p class="note">Select a line to see the rows to fix.</p>
${cards.slice(0, MANY)}${rest.length > 0 && folded(counted(rest.length, 'more problem'), rest)}`;
}

function problem(check: CheckReport, isOpen: boolean): Markup {
  const { column, status, level, failed, rows, message, cases, groups } = check;
  const { cells, more } = firstFailures(check, MANY);
  const { label, tone } = STATUSES[status];
  const share =
    level === 'row' && `${grouped(failed)} of ${counted(rows, 'row')} (${percent(failed / rows)}) `;
  return markup`<details class="card problem"${isOpen && markup` open`}>
<summary><span class="tag ${tone}">${label}</span><b>${shortened(column ?? 'The whole table', 80)}</b>: ${share}failed “${checkLabel(check)}”</summary>
${message !== undefined && markup`<p>${capitalised(message)}.</p>`}${cases.length > 0 && caseTable(cases, column !== null)}${groups && plainTable(['Group', 'Why'], cells)}
${more > 0 && markup`<p class="note">And ${counted(more, groups ? 'more group' : 'more row')}.</p>`}</details>\n`;
}

function caseTable(cases: readonly FailureCase[], hasValues: boolean): Markup {
  const rows = cases.map(({ row, file, line, value, reason }) => {
    const location = line === null ? `Row ${row}` : `Line ${line}`;
    return markup`<tr><td>${location}${file !== null && markup` <small>${line === null ? 'from' : 'of'} ${file}</small>`}</td>${hasValues && markup`<td>${shownValue(value)}</td>`}<td>${shortened(reason, 400)}</td></tr>\n`;
  });
  return markup`<table class="cases"><thead><tr><th>Where</th>${hasValues && markup`<th>Value</th>`}<th>Why</th></tr></thead><tbody>\n${rows}</tbody></table>`;
}

function shownValue(value: FailureCase['value']): Content {
  if (value === null) return markup`<small>(missing)</small>`;
  if (value === MASK) return markup`<small>${MASK} (confidential)</small>`;
  return String(value).trim() === '' ? markup`<small>(blank)</small>` : shortened(String(value), 200);
}
