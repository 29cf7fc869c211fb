// The views of a whole `stagerun diff`.

import { page } from '../../run/report/html/page.js';
import { markdownTable, markdownText } from '../../run/report/markdown-text.js';
import { markup } from '../../run/report/markup.js';
import { differs } from '../compare/table-diff.js';
import type { DiffReport } from '../diff.js';
import type { NamedDiff } from '../diff-file.js';
import { type Section, sectionsOf, summaryOf, visible } from './outline.js';
import { diffText } from './text.js';

export function hasDifferences({ tables, skipped }: DiffReport): boolean {
  return tables.some(differs) || skipped.length > 0;
}

export function reportText(report: DiffReport): string {
  const notes = notesOf(report).map((line) => `${line}\n`);
  return [...report.tables.map((table) => diffText(titleOf(table), table)), notes.join('')]
    .filter(Boolean)
    .join('\n');
}

export function reportMarkdown(report: DiffReport): string {
  const blocks = report.tables.flatMap((table) => [
    `### ${markdownText(visible(titleOf(table)))}`,
    markdownText(summaryOf(table)),
    ...sectionsOf(table).flatMap(({ title, headings, rows }) => [
      `**${title}**`,
      markdownTable(headings, rows),
    ]),
  ]);
  return `${[`## ${markdownText(headingOf(report))}`, ...blocks, ...notesOf(report).map(markdownText)].join('\n\n')}\n`;
}

export function reportPage(report: DiffReport): string {
  const grid = ({ title, headings, rows }: Section) => markup`<h3>${title}</h3>
<div class="card" style="overflow:auto"><table style="white-space:pre">
<thead><tr>${headings.map((cell) => markup`<th>${cell}</th>`)}</tr></thead>
${rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)}</table></div>\n`;
  const tables = report.tables.map(
    (table) => markup`<h2>${visible(titleOf(table))}</h2>
<p class="verdict ${differs(table) ? 'fair' : 'good'}">${summaryOf(table)}</p>
${sectionsOf(table).map(grid)}`,
  );
  const notes = notesOf(report).map((note) => markup`<p>${note}</p>\n`);
  return page(headingOf(report), markup`<h1>${headingOf(report)}</h1>\n${tables}${notes}`);
}

function headingOf({ compared }: DiffReport): string {
  return `Changes from ${visible(compared.before)} to ${visible(compared.after)}`;
}

function titleOf({ path, sheet }: NamedDiff): string {
  return sheet === undefined ? path : `${path}, sheet ${sheet}`;
}

function notesOf({ tables, skipped }: DiffReport): string[] {
  if (tables.length + skipped.length === 0) return ['no output has changed'];
  return skipped.map(({ path, reason }) => `${visible(path)}: changed, but ${visible(reason)}`);
}
