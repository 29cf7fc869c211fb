import { configurationError, type Problem } from '../../../errors.js';
import { type Cell, type Field, isTemporal } from '../../../frame/expression/types.js';
import { inZoneOf } from '../../../frame/expression/zoned.js';
import { either, flag, list, mapping, oneOrMany, optional, scalar, text } from '../../../yaml/option.js';
import { cellFor } from '../scalar-cells.js';
import type { Swap } from '../substitution.js';
import { declareTransformation, type TransformationStep } from '../transformation.js';
import { inSomeTable } from './named-columns.js';
import { inplace } from './options.js';
import { type Replacement, replacementsIn } from './replace-arguments.js';
import { replacingPatterns } from './replace-python-regex.js';
import { substitutionStep } from './substitution-step.js';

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
      regex === false ? replacingValues(replacements) : replacingPatterns(replacements, option),
    );
  },
});

function replacingValues(replacements: readonly Replacement[]): TransformationStep {
  const step = substitutionStep((frame) =>
    frame.fields.map((field) => ({ field, swaps: swapsFor(field, replacements) })),
  );
  return {
    ...step,
    run(selected, context) {
      const fields = [...selected.values()].flatMap((frame) => frame.fields);
      const unmatchable = replacements.filter((one) =>
        fields.every((field) => field.type !== 'empty' && swapsFor(field, [one]).length === 0),
      );
      if (unmatchable.length > 0 && fields.length > 0) context.log.warn(cannotOccur(unmatchable));
      const warned = new Set(unmatchable);
      const misspelt = replacements.find(
        (one) => !warned.has(one) && fields.some((field) => missesDate(field, one)),
      );
      if (misspelt) {
        context.log.warn({
          message: `no date is replaced for ${JSON.stringify(misspelt.meanings[0])}, however the file spelt its dates`,
          hint: 'write a date as "2024-01-31"',
          at: ['to_replace'],
        });
      }
      return step.run(selected, context);
    },
  };
}

/** A placeholder such as 01/01/1900 fits any column of text, which hides that it was meant for the dates. */
function missesDate(field: Field, one: Replacement): boolean {
  const isMeant = isTemporal(field.type) && (one.column === undefined || one.column === field.name);
  return (
    isMeant && /^\d+[/.-]\w+[/.-]\d+/.test(String(one.meanings[0])) && swapsFor(field, [one]).length === 0
  );
}

/** A column may be of another type here than in pandas: 007 is text, and 31/12/9999 a date. */
function cannotOccur(unmatchable: readonly Replacement[]): Problem {
  const values = unmatchable
    .slice(0, 5)
    .map(
      ({ meanings: [value], column }) =>
        JSON.stringify(value) + (column === undefined ? '' : ` in "${column}"`),
    );
  return {
    message: `nothing is replaced for ${values.join(', ')}, because the values there are of another type`,
    hint: 'put text in quotes, write a number without them, and write a date as "2024-01-31"',
    at: ['to_replace'],
  };
}

/** Of two replacements for one value, the later holds, as in pandas. */
function swapsFor(field: Field, replacements: readonly Replacement[]): Swap[] {
  const { name, type } = field;
  const swaps = replacements
    .filter(({ column }) => column === undefined || column === name)
    .filter(({ skipsText }) => !skipsText || type !== 'string')
    .flatMap(({ meanings, to }) =>
      meanings
        .map((meaning) => cellFor(inZoneOf(field, meaning), type))
        .filter((from): from is Cell => from !== undefined)
        .map((from): Swap => [from, to]),
    );
  return [...new Map(swaps)];
}
