import { counted, grouped, percent } from '../../../messages.js';
import type { CheckReport } from '../../../steps/validations/report-format.js';
import { groupedBy } from '../../../yaml/mapping.js';
import { type Content, type Markup, markup } from '../markup.js';
import { scoreOf } from '../scores.js';
import { folded, MANY } from './page.js';
import { checkLabel, STATUSES, worstFirst } from './wording.js';

interface MapRow {
  readonly name: string;
  readonly checks: readonly CheckReport[];
}

/** Columns down and checks across. In a wide table, the columns with no problem are folded away. */
export function checkMap(names: readonly string[], all: readonly CheckReport[]): Content {
  const checks = all.filter(({ scored }) => scored !== false);
  if (checks.length === 0) return false;
  const byColumn = groupedBy(checks, ({ columns }) => columns);
  const ofTable = checks.filter(({ columns }) => columns.length === 0);
  const rows: MapRow[] = [
    ...(ofTable.length > 0 ? [{ name: '(the whole table)', checks: ofTable }] : []),
    ...[...new Set([...names, ...byColumn.keys()])].map((name) => ({
      name,
      checks: byColumn.get(name) ?? [],
    })),
  ];
  const isClean = (row: MapRow): boolean => row.checks.every(({ status }) => status === 'passed');
  const hidden = rows.length > MANY ? rows.filter(isClean) : [];
  const shown = rows.length > MANY ? rows.filter((row) => !isClean(row)) : rows;
  return markup`<h3>Every check on every column</h3>
<p class="note">✓ passed, ✗ failed as a whole, and a number is how many rows failed. An empty square was not checked.</p>
${shown.length > 0 && grid(shown)}${hidden.length > 0 && folded(`${counted(hidden.length, 'column')} where nothing failed`, grid(hidden))}`;
}

function grid(rows: readonly MapRow[]): Markup {
  const kindOf = ({ check, name }: CheckReport) => JSON.stringify([check, name]);
  const kinds = [
    ...new Map(rows.flatMap(({ checks }) => checks.map((check) => [kindOf(check), check] as const))),
  ];
  const body = rows.map(({ name, checks }) => {
    const squares = kinds.map(([kind]) => square(checks.filter((check) => kindOf(check) === kind)));
    return markup`<tr><th scope="row">${name}</th><td>${checks.length > 0 && percent(scoreOf(checks))}</td>${squares}</tr>\n`;
  });
  return markup`<div class="card map" tabindex="0"><table>
<thead><tr><th>Column</th><th>Score</th>${kinds.map(([, one]) => markup`<th title="${one.check}">${checkLabel(one)}</th>`)}</tr></thead>
<tbody>\n${body}</tbody></table></div>\n`;
}

/** A column may have several checks of one kind. Their counts are not added, since a row may fail more than one. */
function square(checks: readonly CheckReport[]): Markup {
  const [worst] = worstFirst(checks);
  if (!worst) return markup`<td></td>`;
  const counts = checks
    .filter(({ status }) => status !== 'passed')
    .map(({ level, failed }) => (level === 'row' ? grouped(failed) : '✗'));
  const { label, tone } = STATUSES[worst.status];
  return markup`<td class="${tone}" title="${label}">${counts.join(' · ') || '✓'}</td>`;
}
