import { configurationError } from '../../errors.js';
import type { Cell, Field } from '../../expression/types.js';
import { either, flag, list, mapping, oneOrMany, optional, scalar, text } from '../../source/option.js';
import { cellFor } from '../scalar-cells.js';
import type { Swap } from '../substitution.js';
import { declareTransformation } from '../transformation.js';
import { inSomeTable } from './named-columns.js';
import { inplace } from './options.js';
import { replacingPatterns } from './replace-patterns.js';
import { type Replacement, replacementsIn } from './replacements.js';
import { substituting } from './substituting.js';

const oldValues = either(scalar, list(scalar), mapping(either(scalar, list(scalar), mapping(scalar))));

export const replace = declareTransformation({
  id: 'replace',
  summary: 'Replaces values by others.',
  options: {
    to_replace: optional(
      oldValues,
      'A value or a list of them, or with no "value", {old: new} or {column: {old: new}}. With "value", a mapping is {column: old}.',
    ),
    value: optional(
      either(scalar, list(scalar), mapping(oneOrMany(scalar))),
      'The new value, a list of one for each old value, or {column: new}. null is a missing value.',
    ),
    regex: optional(
      either(flag, text, list(text), mapping(either(scalar, mapping(scalar)))),
      'true if the old values are regular expressions, or the expressions themselves in place of "to_replace".',
    ),
    inplace,
  },
  example: { to_replace: { ward: { A: 'Cardiology', B: 'Oncology' } } },
  prepare({ to_replace, value, regex = false }) {
    const option = typeof regex === 'boolean' ? 'to_replace' : 'regex';
    const old = typeof regex === 'boolean' ? to_replace : regex;
    if (old === undefined || (option === 'regex' && to_replace !== undefined)) {
      throw configurationError('replace needs the old values in either "to_replace" or "regex"', {
        hint: 'write "to_replace: {old: new}"',
      });
    }
    const { replacements, named } = replacementsIn(old, value, option);
    return inSomeTable(
      named,
      regex === false
        ? substituting((frame) =>
            frame.fields.map((field) => ({ field, swaps: swapsFor(field, replacements) })),
          )
        : replacingPatterns(replacements, option),
    );
  },
});

/** Of two replacements for one value, the later holds, as in pandas. */
function swapsFor({ name, type }: Field, replacements: readonly Replacement[]): Swap[] {
  const swaps = replacements
    .filter(({ column }) => column === undefined || column === name)
    .flatMap(({ meanings, to }) =>
      meanings
        .map((meaning) => cellFor(meaning, type))
        .filter((from): from is Cell => from !== undefined)
        .map((from): Swap => [from, to]),
    );
  return [...new Map(swaps)];
}
