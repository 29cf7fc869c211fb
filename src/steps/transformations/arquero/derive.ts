import { configurationError } from '../../../errors.js';
import { columnsOf, type Expression } from '../../../frame/expression/tree.js';
import type { Frame } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { either, flag, mapping, optional, required, scalar } from '../../../yaml/option.js';
import { WrittenValue } from '../../../yaml/written-value.js';
import { eachTableWithRows } from '../transformation.js';
import { anchorOptions, parseAnchor } from './relocate.js';
import { parseRolling, rolling } from './rolling.js';
import { nameOf, parseEach, parseValue } from './values.js';
import { declareVerb } from './verb.js';

export const derive = declareVerb({
  id: 'derive',
  summary: 'Adds or replaces columns, each from an expression.',
  parameters: ['values', 'options'],
  options: {
    values: required(
      mapping(either(scalar, rolling)),
      'An expression for each column. All see the table as it was before the step.',
    ),
    drop: optional(flag, 'Keeps only the columns in `values`.'),
    ...anchorOptions,
  },
  example: { values: { cost_with_vat: 'd => d.cost * 1.2' } },
  prepare(options) {
    const values = parseEach(options.values, (value) =>
      typeof value === 'object' && value !== null && !(value instanceof WrittenValue)
        ? parseRolling(value)
        : parseValue(value),
    );
    const move = parseAnchor(options);
    const reused = reusedNames(values);
    const apply = (frame: Frame): Frame => {
      const undefinedYet = reused.find((name) => !frame.has(name));
      if (undefinedYet !== undefined) {
        throw configurationError(`column "${undefinedYet}" is used in the step that makes it`, {
          mention: undefinedYet,
          hint: 'use it in a second derive step',
        });
      }
      if (options.drop) return frame.select(values);
      const added = values.map(nameOf).filter((name) => !frame.has(name));
      const derived = frame.derive(values);
      return move ? move(derived, new Map(added.map((name) => [name, name]))) : derived;
    };
    return eachTableWithRows(async (frame, { log }) => {
      const derived = apply(frame);
      for (const name of reused) {
        log.warn({
          message: `derive replaces "${name}", but its later expressions still read the old values`,
          mention: name,
          hint: 'to use the new values, move those expressions to a second derive step',
        });
      }
      return derived;
    }, apply);
  },
});

/** The columns that one expression sets and a later one reads. */
function reusedNames(values: readonly Named<Expression>[]): string[] {
  const reads = values.map(([, value]) => columnsOf([value]));
  return values
    .map(nameOf)
    .filter((name, index) => reads.slice(index + 1).some((names) => names.includes(name)));
}
