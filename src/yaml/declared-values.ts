// Gives each number in an option the form that the option declares, so that no step has to.
import { ownValue, withEntries } from './mapping.js';
import { isMapping, type JsonSchema, toList } from './option.js';
import { isOfKind } from './option-messages.js';
import { plainOf, WrittenValue } from './written-value.js';

/**
 * A number becomes its text as written where the option takes only text. Where it takes either, the first choice gets
 * a number such as `08`. An option for a value of the data keeps both forms.
 */
export function asDeclared(schema: JsonSchema, value: unknown): unknown {
  return mapNumbers([schema], value, (choices, given) => {
    const plain = plainOf(given);
    const takesPlain = (choice: JsonSchema) =>
      isOfKind(choice, plain) && (choice.type !== 'integer' || Number.isInteger(plain));
    if (choices.some(keepsBothForms) || (plain === given && choices.some(takesPlain))) return given;
    // `html: true` is a mistake, and not the name of a file.
    const takesText = ({ type }: JsonSchema) => type === 'string' && typeof plain !== 'boolean';
    const first = choices.find((choice) => takesText(choice) || isOfKind(choice, plain));
    return first && takesText(first) ? String(given) : plain;
  });
}

/** What a validator of JSON Schemas can read. */
export function forValidation(schema: JsonSchema, value: unknown): unknown {
  return mapNumbers([schema], value, (choices, given) =>
    choices.some(keepsBothForms) ? plainOf(given) : given,
  );
}

function keepsBothForms(schema: JsonSchema): boolean {
  return takesAnything(schema) || ['string', 'number'].every((type) => toList(schema.type).includes(type));
}

/** Such a value is checked later, by whatever it is for. */
function takesAnything(schema: JsonSchema): boolean {
  return schema.type === undefined && schema.enum === undefined;
}

/** Copies only the lists and mappings that change. */
function mapNumbers(
  schemas: readonly JsonSchema[],
  value: unknown,
  change: (choices: readonly JsonSchema[], given: number | WrittenValue) => unknown,
): unknown {
  const choices = schemas.flatMap((schema) => schema.anyOf ?? [schema]);
  if (choices.every(takesAnything)) return value;
  if (typeof value === 'number' || value instanceof WrittenValue) return change(choices, value);
  if (Array.isArray(value)) {
    const itemSchemas = choices.flatMap(({ items }) => items ?? []);
    const items = value.map((item) => mapNumbers(itemSchemas, item, change));
    return items.every((item, index) => Object.is(item, value[index])) ? value : items;
  }
  if (!isMapping(value)) return value;
  const entries = Object.entries(value).map(([key, child]) => {
    const childSchemas = choices.flatMap(
      ({ properties = {}, additionalProperties: others }) =>
        ownValue(properties, key) ?? (typeof others === 'object' ? others : []),
    );
    return [key, mapNumbers(childSchemas, child, change)] as const;
  });
  return entries.every(([key, child]) => Object.is(child, value[key])) ? value : withEntries(value, entries);
}
