// The reference of steps and checks, from their declarations.
import { type Catalogue, catalogueWith } from '../src/plan/catalogue.js';
import { Modules } from '../src/plan/modules/modules.js';
import { describeOptions, exampleOf, ownOptionsOf, sharedOptionsOf } from '../src/plan/step-reference.js';
import type { Options } from '../src/source/option.js';

const INTRODUCTIONS = {
  transformations: `# Transformations

The steps that go under \`transformations\`. \`stagerun steps ID\` prints the same.
[Expressions](expressions.md) and [splits and transformers](splits-and-transformers.md) say more about some of them.`,
  validations: `# Checks

The steps that go under \`validations\`. Each check also works inside a [schema](schemas.md). \`stagerun steps ID\` prints
the same. [Validation](validation.md) says what a failure does.`,
};

export function stepPage(section: keyof Catalogue): string {
  const catalogue = catalogueWith(new Modules('.', async () => ({})));
  const shared = sharedOptionsOf(catalogue, section);
  const steps = [...catalogue[section]];
  const parts = [
    '<!-- Written by "npm run generate" from the declarations in src/. -->',
    INTRODUCTIONS[section],
    steps.map(({ id }) => `[${id}](#${id})`).join(' · '),
    '## Options that they all take',
    optionTable(shared),
    ...steps.flatMap((step) => [
      `## ${step.id}`,
      asText(
        `${step.summary}${step.aliases?.length ? ` Also named ${step.aliases.map((alias) => `\`${alias}\``).join(', ')}.` : ''}`,
      ),
      optionTable(ownOptionsOf(step, shared)),
      `\`\`\`yaml\n${exampleOf(step)}\n\`\`\``,
    ]),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

function optionTable(options: Options): string {
  const rows = describeOptions(options).map(({ name, isRequired, takes, description }) =>
    [`\`${name}\`${isRequired ? ' (required)' : ''}`, takes, description]
      .map((cell) => asText(cell).replaceAll('|', '\\|'))
      .join(' | '),
  );
  return rows.length === 0
    ? ''
    : ['option | takes | meaning', '--- | --- | ---', ...rows].map((row) => `| ${row} |`).join('\n');
}

/** Outside backticks, Markdown would take these for markup. */
function asText(text: string): string {
  return text.replace(/`[^`]*`|[*<$]/g, (part) => (part.length > 1 ? part : `\\${part}`));
}
