// Keeps users' text as text in Markdown, as GitHub and GitLab read it.

/** An underscore inside a word is plain, and so are a dot and a colon that start no link or emoji. */
const MARKUP = /[\\`*[\]|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|^[-+=#](?!\d)|(?<=^\d+)[.)](?= |$)|#$/gu;
/** A host finds these after escapes are read, so only a space of no width breaks them: links, mentions, issues, emoji. */
const LINKED = /(?<=@)(?=\w)|(?<=[#!])(?=\d)|(?<=:)(?=\/\/|[a-z+-][\w+-]*:)|(?<=www)(?=\.)/gi;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** On one line, for a heading, a paragraph or a cell. */
export function markdownText(text: string): string {
  return text
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .trim()
    .replace(MARKUP, '\\$&')
    .replace(/[&<>]/g, (character) => ENTITIES[character] ?? character)
    .replace(LINKED, '&#8203;');
}

/** The cells are plain text. */
export function markdownTable(heading: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]) => `| ${cells.join(' | ')} |`;
  const escaped = (cells: readonly string[]) => line(cells.map(markdownText));
  return [escaped(heading), line(heading.map(() => '---')), ...rows.map(escaped)].join('\n');
}
