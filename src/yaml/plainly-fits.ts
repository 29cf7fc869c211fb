import { ownValue } from './mapping.js';
import { isMapping, type JsonSchema } from './option.js';
import { typeOf } from './option-phrases.js';

/**
 * True only where ajv accepts the value too, which a property test holds. Loading ajv and compiling a schema take
 * longer than all the rest of reading a stage, so ajv is asked only about what does not pass here.
 */
export function plainlyFits(schema: JsonSchema, value: unknown): boolean {
  const { type, anyOf, enum: choices } = schema;
  if (anyOf && !anyOf.some((choice) => plainlyFits(choice, value))) return false;
  if (choices && !choices.some((choice) => choice === value)) return false;
  if (typeof type === 'string' ? !isOfType(type, value) : type && !type.some((each) => isOfType(each, value)))
    return false;
  if (typeof value === 'number') return isInBounds(schema, value);
  if (typeof value === 'string') return isOfLength(schema, value);
  if (Array.isArray(value)) return itemsFit(schema, value);
  return !isMapping(value) || fitsKeyByKey(schema, value, plainlyFits);
}

function isOfType(type: string, value: unknown): boolean {
  return type === 'integer' ? Number.isInteger(value) : type === typeOf(value);
}

function isInBounds(
  { minimum, maximum, exclusiveMinimum, exclusiveMaximum }: JsonSchema,
  value: number,
): boolean {
  return (
    (minimum === undefined || value >= minimum) &&
    (maximum === undefined || value <= maximum) &&
    (exclusiveMinimum === undefined || value > exclusiveMinimum) &&
    (exclusiveMaximum === undefined || value < exclusiveMaximum)
  );
}

/** ajv counts code points, of which each is one or two units. */
function isOfLength({ minLength = 0, maxLength = Infinity }: JsonSchema, text: string): boolean {
  return Math.ceil(text.length / 2) >= minLength && text.length <= maxLength;
}

function itemsFit(
  { items, minItems = 0, maxItems = Infinity }: JsonSchema,
  list: readonly unknown[],
): boolean {
  if (list.length < minItems || list.length > maxItems) return false;
  // Unlike `every`, this visits the holes of an array.
  return !items || list.findIndex((item) => !plainlyFits(items, item)) < 0;
}

/** Whether a mapping has the keys that it needs, and each of its values fits the schema for that key. */
export function fitsKeyByKey(
  { properties, required, additionalProperties: others = true }: JsonSchema,
  mapping: Readonly<Record<string, unknown>>,
  fits: (schema: JsonSchema, value: unknown) => boolean,
): boolean {
  if (required?.some((name) => ownValue(mapping, name) === undefined)) return false;
  if (!properties && others === true) return true;
  return Object.keys(mapping).every((key) => {
    const declared = properties && ownValue(properties, key);
    if (declared) return mapping[key] === undefined || fits(declared, mapping[key]);
    return typeof others === 'boolean' ? others : fits(others, mapping[key]);
  });
}
