import { plainType, zoneOf } from '../../../frame/expression/types.js';
import { counted, grouped, percent, shortened } from '../../../messages.js';
import { type Content, type Markup, markup } from '../markup.js';
import type { Bar, ColumnProfile, TableProfile } from '../profile/profile.js';
import { extent, meter, page } from './page.js';
import { TYPES } from './wording.js';

/** The page of `stagerun profile`. */
export function profilePage(name: string, profile: TableProfile): string {
  return page(
    `What is in ${name}`,
    markup`<h1>What is in ${name}</h1>
<p>${counted(profile.rows, 'row')} and ${counted(profile.columns.length, 'column')}.</p>
${columnCards(profile)}`,
  );
}

export function columnCards({ rows, columns }: TableProfile): Markup {
  return markup`<div class="columns">\n${columns.map((column) => card(column, rows))}</div>\n`;
}

function card(column: ColumnProfile, rows: number): Markup {
  const { name, type, missing, distinct } = column;
  const gaps = missing === 0 ? 'None missing' : `${grouped(missing)} missing (${percent(missing / rows)})`;
  return markup`<div class="card"><h4>${name}</h4>
<p class="note">${TYPES[plainType(type)].replace('UTC', zoneOf(column) ?? 'UTC')}, ${counted(distinct, 'different value')}</p>
<small>${gaps}</small>${meter(missing && missing / rows, 'fair')}
${distribution(column, rows - missing)}</div>\n`;
}

function distribution({ isMasked, range, histogram = [], values }: ColumnProfile, present: number): Content {
  if (isMasked) return markup`<p class="note">Confidential, so its values are not shown.</p>`;
  if (range)
    return markup`<div class="histogram">${bars(histogram)}</div>
<div class="ends">${range.map((end) => markup`<small>${end.replace('T', ' ')}</small>`)}</div>`;
  if (!values) return false;
  if (values.length === 0) return markup`<p class="note">Every value is different.</p>`;
  const others = values.reduce((rest, { count }) => rest - count, present);
  const rows = [...values, ...(others > 0 ? [{ label: '(all others)', count: others }] : [])].map(
    ({ label, count }) =>
      markup`<span>${label.trim() === '' ? '(blank)' : shortened(label, 60)}</span>${meter(count / present)}<span>${grouped(count)}</span>`,
  );
  return markup`<div class="values">${rows}</div>`;
}

function bars(histogram: readonly Bar[]): Content {
  const tallest = Math.max(...histogram.map(({ count }) => count));
  return histogram.map(
    ({ label, count }) =>
      markup`<span title="${label}: ${counted(count, 'row')}"><i style="height:${extent(count / tallest)}"></i></span>`,
  );
}
