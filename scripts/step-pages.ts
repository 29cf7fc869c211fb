// The reference of steps and checks, from their declarations.

import { Modules } from '../src/modules/modules.js';
import { type Catalogue, catalogueWith } from '../src/plan/catalogue.js';
import { describeOptions, exampleOf, ownOptionsOf, sharedOptionsOf } from '../src/plan/step-reference.js';
import type { Options } from '../src/yaml/option.js';
import { asText, GENERATED, markdownTable } from './markdown.js';

const SAMPLE = 'Each example is for the table `visits` of [the sample](sample), beside `wards`.';

/** An option that so many steps take is described once. */
const MANY = 10;

const INTRODUCTIONS = {
  transformations: `# Transformations

The steps that go under \`transformations\`. \`stagerun steps ID\` prints the same.
[Expressions](expressions.md) and [splits and transformers](splits-and-transformers.md) say more about some of them.
${SAMPLE}`,
  validations: `# Checks

The steps that go under \`validations\`. Each check also works inside a [schema](schemas.md). \`stagerun steps ID\` prints
the same. [Validation](validation.md) says what a failure does.
${SAMPLE}`,
};

export function stepPage(section: keyof Catalogue): string {
  const catalogue = catalogueWith(new Modules('.', async () => ({})));
  const shared = sharedOptionsOf(catalogue, section);
  const steps = [...catalogue[section]];
  const frequent = frequentAmong(steps.map((step) => ownOptionsOf(step, shared)));
  const parts = [
    GENERATED,
    INTRODUCTIONS[section],
    steps.map(({ id }) => `[${id}](#${id})`).join(' · '),
    '## Options that they all take',
    optionTable(shared),
    '## Options that many take',
    optionTable(frequent),
    ...steps.flatMap((step) => [
      `## ${step.id}`,
      asText(
        `${step.summary}${step.aliases?.length ? ` Also named ${step.aliases.map((alias) => `\`${alias}\``).join(', ')}.` : ''}`,
      ),
      ...stepOptions(ownOptionsOf(step, shared), frequent),
      `\`\`\`yaml\n${exampleOf(step)}\n\`\`\``,
    ]),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

function frequentAmong(lists: readonly Options[]): Options {
  const all = lists.flatMap((options) => Object.entries(options));
  return Object.fromEntries(
    all.filter(([name, option]) => lists.filter((options) => isSame(options[name], option)).length >= MANY),
  );
}

function isSame(a: Options[string] | undefined, b: Options[string]): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function stepOptions(options: Options, frequent: Options): string[] {
  const entries = Object.entries(options);
  const own = entries.filter(([name, option]) => !isSame(frequent[name], option));
  const names = entries.filter((entry) => !own.includes(entry)).map(([name]) => `\`${name}\``);
  const mention = `It ${own.length > 0 ? 'also ' : ''}[takes](#options-that-many-take) ${names.join(', ')}.`;
  return [optionTable(Object.fromEntries(own)), names.length > 0 ? mention : ''];
}

function optionTable(options: Options): string {
  const rows = describeOptions(options).map(({ name, isRequired, takes, description }) => [
    `\`${name}\`${isRequired ? ' (required)' : ''}`,
    takes,
    description,
  ]);
  return rows.length === 0 ? '' : markdownTable(['option', 'takes', 'meaning'], rows);
}
