// The reference of the op functions.
import { EXAMPLE_ROWS, functionReference } from '../src/frame/expression/reference/reference.js';
import { asText, GENERATED, markdownTable } from './markdown.js';

const INTRODUCTION = `# Functions

Every function that an [expression](expressions.md) can call. \`stagerun steps op\` prints the same, and
\`stagerun steps op.age\` one of them. Arguments in square brackets may be left out, from the right. A missing argument
gives a missing result, unless the function is there to look at missing values.

An example that reads a column is for this table. It shows a result for each row where they differ, and \`null\` is missing.`;

export function functionPage(): string {
  const sections = functionReference();
  const columns = Object.values(EXAMPLE_ROWS);
  const parts = [
    GENERATED,
    INTRODUCTION,
    markdownTable(
      Object.keys(EXAMPLE_ROWS),
      EXAMPLE_ROWS.ward.map((_, row) => columns.map((values) => String(values[row]))),
    ),
    sections.map(({ title }) => `[${title}](#${title.toLowerCase().replaceAll(' ', '-')})`).join(' · '),
    ...sections.flatMap(({ title, note, entries }) => [
      `## ${title}`,
      asText(note),
      markdownTable(
        ['function', 'gives', 'example', 'result'],
        entries.map(({ usage, summary, example, result }) => [
          `\`${usage}\``,
          summary,
          `\`${example}\``,
          `\`${result}\``,
        ]),
      ),
    ]),
  ];
  return `${parts.join('\n\n')}\n`;
}
