export const GENERATED = '<!-- Written by "npm run generate" from the declarations in src/. -->';

export function markdownTable(heading: readonly string[], rows: readonly (readonly string[])[]): string {
  return [heading, heading.map(() => '---'), ...rows]
    .map((row) => `| ${row.map((cell) => asText(cell).replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
}

/** Outside backticks, Markdown would take these for markup. */
export function asText(text: string): string {
  return text.replace(/`[^`]*`|[*<$]/g, (part) => (part.length > 1 ? part : `\\${part}`));
}
