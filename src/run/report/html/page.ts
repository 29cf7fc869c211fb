import { type Content, type Markup, markup } from '../markup.js';
import { styles } from './styles.js';

/** The number of columns, or of problems, past which the rest are folded away. */
export const MANY = 24;

/** One file with no script. Its policy also forbids the browser to fetch anything. */
export function page(title: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${styles()}</style>
</head>
<body>
<main>
${body}
</main>
</body>
</html>
`.source;
}

export function folded(label: string, content: Content): Markup {
  return markup`<details class="fold"><summary>${label}</summary>${content}</details>\n`;
}

/** A length for a style. What is there at all stays visible. */
export function extent(share: number): string {
  return `${share > 0 ? Math.max(1, Math.round(share * 1000) / 10) : 0}%`;
}

export function meter(share: number, tone = ''): Markup {
  return markup`<span class="meter ${tone}"><i style="width:${extent(share)}"></i></span>`;
}

export function plainTable(heading: readonly string[], rows: readonly (readonly string[])[]): Markup {
  const body = rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return markup`<table class="cases"><thead><tr>${heading.map((cell) => markup`<th>${cell}</th>`)}</tr></thead><tbody>\n${body}</tbody></table>`;
}
