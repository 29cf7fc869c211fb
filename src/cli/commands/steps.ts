import { configurationError } from '../../errors.js';
import { operations } from '../../frame/expression/syntax/operations.js';
import { nearest } from '../../messages.js';
import { Modules } from '../../modules/modules.js';
import type { Catalogue } from '../../plan/catalogue.js';
import { catalogueWith } from '../../plan/catalogue.js';
import { describeOptions, exampleOf, ownOptionsOf, sharedOptionsOf } from '../../plan/step-reference.js';
import { hasId } from '../../steps/step.js';
import { pandasAdvice } from '../../steps/transformations/pandas/advice.js';
import { methodNamedBy, pandasMethods } from '../../steps/transformations/pandas/methods.js';
import { type AddCommand, withExamples } from '../command.js';
import { textTable } from '../text-table.js';

const SECTIONS = ['transformations', 'validations'] as const;

export const addSteps: AddCommand = (program, cli) => {
  const command = program
    .command('steps')
    .description('list the steps and the op functions, or show one with an example')
    .argument('[id]', 'the name of a step, a function such as op.age, or op for all functions')
    .action(async (id: string | undefined) => {
      const catalogue = catalogueWith(new Modules(process.cwd(), cli.loadLibrary));
      const { allFunctions, functionNames, oneFunction } = await import('../function-help.js');
      if (id === undefined) return cli.print(`${listing(catalogue)}\n${functionNames()}`);
      if (id === 'op') return cli.print(allFunctions());
      cli.print(id.startsWith('op.') ? oneFunction(id.slice('op.'.length)) : details(catalogue, id));
    });
  withExamples(command, 'stagerun steps', 'stagerun steps split', 'stagerun steps op.age');
};

function listing(catalogue: Catalogue): string {
  const lists = SECTIONS.map(
    (section) => `${section}:\n${textTable(catalogue[section].map(({ id, summary }) => ['', id, summary]))}`,
  );
  return lists.join('\n');
}

function details(catalogue: Catalogue, id: string): string {
  const pages = SECTIONS.flatMap((section) => {
    const step = [...catalogue[section]].find((candidate) => hasId(candidate, id));
    if (!step) return [];
    const shared = sharedOptionsOf(catalogue, section);
    const options = describeOptions(ownOptionsOf(step, shared)).map(
      ({ name, isRequired, takes, description }) =>
        `  ${name} (${isRequired ? 'required; ' : ''}${takes})\n      ${description}\n`,
    );
    return [
      `${[step.id, ...(step.aliases ?? [])].join(', ')}: ${step.summary}\n`,
      ...(options.length > 0 ? [`Options:\n${options.join('')}`] : []),
      `Like all ${section}, it takes ${Object.keys(shared).join(', ')}.\n`,
      `Example:\n  ${section}:\n    ${exampleOf(step)}\n`,
    ];
  });
  if (pages.length > 0) return pages.join('\n');
  const method = methodNamedBy(id);
  if (pandasMethods.transformations.includes(method)) {
    const summary = `${id}: Runs pandas' DataFrame.${method} in Python. Other keys become its keywords.`;
    return [summary, ...(pandasAdvice(method) ? [`Without Python, ${pandasAdvice(method)}`] : []), ''].join(
      '\n',
    );
  }
  const steps = SECTIONS.flatMap((section) => catalogue[section].map((step) => step.id));
  const match = operations.has(id) ? `op.${id}` : nearest(id, steps);
  throw configurationError(`unknown step "${id}"`, {
    hint: pandasAdvice(id) ?? (match ? `did you mean "${match}"?` : '"stagerun steps" lists them all'),
  });
}
