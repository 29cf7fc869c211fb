// The reference of the `op` functions. It is kept apart from their declarations so that a run does not load it.
import type { Operation } from '../syntax/operation.js';
import { operations } from '../syntax/operations.js';
import type { Description } from './description.js';
import { numbers } from './numbers.js';
import { aggregates, windows } from './summaries.js';
import { lists, text } from './text.js';
import { dateParts, dates } from './times.js';

export { EXAMPLE_ROWS } from './description.js';

export interface FunctionEntry {
  readonly name: string;
  /** Such as `op.round(x, [digits])`. */
  readonly usage: string;
  readonly summary: string;
  readonly example: string;
  readonly result: string;
}

export interface ReferenceSection {
  readonly title: string;
  readonly note: string;
  readonly entries: readonly FunctionEntry[];
}

const TOPICS = [dates, dateParts, numbers, text, lists, aggregates, windows];

/** Throws unless the functions that are described are those that are declared, with as many parameters. */
export function functionReference(declared = operations): ReferenceSection[] {
  const lacking = [...declared.keys()].find(
    (name) => !TOPICS.some(({ functions }) => Object.hasOwn(functions, name)),
  );
  if (lacking) throw new Error(`op.${lacking} has no description`);
  return TOPICS.map(({ title, note, functions }) => ({
    title,
    note,
    entries: Object.entries(functions).map(([name, description]) =>
      entryOf(name, description, declared.get(name)),
    ),
  }));
}

function entryOf(
  name: string,
  [parameters, summary, example, result]: Description,
  operation?: Operation,
): FunctionEntry {
  if (!operation) throw new Error(`op.${name} is described, but does not exist`);
  const { least, most } = operation;
  const names = parameters.split(', ').filter(Boolean);
  if (names.length !== (most === Infinity ? least : most))
    throw new Error(`op.${name} is described with the wrong number of parameters`);
  const further = most === Infinity ? '…' : most > least && `[${names.slice(least).join(', ')}]`;
  const usage = `op.${name}(${[...names.slice(0, least), further].filter(Boolean).join(', ')})`;
  return { name, usage, summary, example: `op.${name}(${example})`, result };
}
