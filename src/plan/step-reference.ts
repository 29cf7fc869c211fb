// What `stagerun steps` and the docs say about steps, all from their declarations.
import { Document, visit } from 'yaml';
import { contractOptions, optionsOfEveryStep, type StepDeclaration } from '../steps/step.js';
import type { Options } from '../yaml/option.js';
import { describeSchema } from '../yaml/option-messages.js';
import type { Catalogue } from './catalogue.js';

interface OptionReference {
  readonly name: string;
  readonly isRequired: boolean;
  readonly takes: string;
  readonly description: string;
}

export function describeOptions(options: Options): OptionReference[] {
  return Object.entries(options).map(([name, option]) => ({
    name,
    isRequired: !('optional' in option),
    takes: describeSchema(option.schema),
    description: option.schema.description ?? '',
  }));
}

/** The options that all the steps of a section take. */
export function sharedOptionsOf(catalogue: Catalogue, section: keyof Catalogue): Options {
  if (section === 'transformations') return { ...optionsOfEveryStep, ...contractOptions };
  const [first, ...rest] = catalogue.validations;
  const shared = Object.entries(first?.options ?? {}).filter(([name, option]) =>
    rest.every(({ options }) => options[name] === option),
  );
  return { ...optionsOfEveryStep, ...Object.fromEntries(shared) };
}

export function ownOptionsOf({ options }: StepDeclaration, shared: Options): Options {
  const own = Object.entries(options).filter(([name, option]) => shared[name] !== option);
  return Object.fromEntries(own.sort(([, a], [, b]) => Number('optional' in a) - Number('optional' in b)));
}

/** Unquoted, an expression can end at a comma, and DVC fails on a date. */
const NEEDS_QUOTES = /=>|^\d{4}-\d\d-\d\d/;

export function exampleOf({ id, example }: StepDeclaration): string {
  const document = new Document({ id, ...example });
  visit(document, {
    Scalar(_, scalar) {
      if (NEEDS_QUOTES.test(String(scalar.value))) scalar.type = 'QUOTE_DOUBLE';
    },
  });
  return `- ${document.toString({ collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 }).trim()}`;
}
