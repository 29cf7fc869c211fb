// Words for what an option wants and what it was given.
import type { KeyPath } from '../errors.js';
import { nearest, shortened } from '../messages.js';
import { isMapping, type JsonSchema, toList } from './option.js';

const typeNames: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  null: 'null',
  array: 'a list',
  object: 'a mapping',
};

/** Whether the value is the sort of thing that the schema wants, right or wrong in its details. */
export function isOfKind(schema: JsonSchema, value: unknown): boolean {
  if (schema.anyOf) return schema.anyOf.some((choice) => isOfKind(choice, value));
  if (schema.enum) return schema.enum.some((choice) => typeOf(choice) === typeOf(value));
  if (schema.type === undefined) return true;
  return toList(schema.type).some((type) => (type === 'integer' ? 'number' : type) === typeOf(value));
}

/** `"size"`, or `item 2 of "columns"`. */
export function nameOf(at: KeyPath): string {
  const last = at.at(-1);
  if (last === undefined) return 'the value';
  if (typeof last === 'string') return JSON.stringify(last);
  return at.length === 1 ? `item ${last + 1}` : `item ${last + 1} of ${nameOf(at.slice(0, -1))}`;
}

export function describeSchema(schema: JsonSchema): string {
  const phrases = [...new Set(alternativesOf(schema))];
  const last = phrases.pop() ?? 'a value';
  if (phrases.length === 0) return last;
  return `${phrases.join(', ')}${last.includes(' or ') ? ',' : ''} or ${last}`;
}

export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return 'empty';
  if (typeof value === 'object') return isMapping(value) ? 'a mapping' : 'a list';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(shortened(value, 61));
}

/** How to fix the mistakes that are easy to make in YAML. */
export function hintForValue(schema: JsonSchema, value: unknown): string | undefined {
  if (typeof value === 'string') {
    const match = nearest(value, wordsOf(schema));
    if (match !== undefined) return `did you mean ${JSON.stringify(match)}?`;
    if (isOfKind(schema, true) && /^(true|yes|y|on)$/i.test(value)) return 'write true, with no quotes';
    if (isOfKind(schema, true) && /^(false|no|n|off)$/i.test(value)) return 'write false, with no quotes';
    if (isOfKind(schema, 0) && /^-?\d{1,15}(\.\d+)?$/.test(value)) return `write ${value}, with no quotes`;
  }
  if (value === null || isOfKind(schema, value)) return undefined;
  if (typeof value !== 'object' && takesAnyText(schema)) return 'put it in quotes to make it text';
  if (Array.isArray(value) || !isOfKind(schema, [])) return undefined;
  if (isMapping(value)) return 'start each item of the list with "- "';
  return `write [${String(value)}] for a list`;
}

function alternativesOf(schema: JsonSchema): string[] {
  if (schema.anyOf) return schema.anyOf.flatMap(alternativesOf);
  if (schema.enum) return schema.enum.map((choice) => JSON.stringify(choice));
  return toList(schema.type).map((type) => `${typeNames[type] ?? type}${boundsOf(schema)}`);
}

function boundsOf(schema: JsonSchema): string {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, minLength, maxLength } = schema;
  if (minimum !== undefined && maximum !== undefined) return ` from ${minimum} to ${maximum}`;
  if (minLength === 1 && maxLength === 1) return ' of one character';
  const bounds = [
    minimum !== undefined && ` of at least ${minimum}`,
    exclusiveMinimum !== undefined && ` above ${exclusiveMinimum}`,
    maximum !== undefined && ` of at most ${maximum}`,
    exclusiveMaximum !== undefined && ` below ${exclusiveMaximum}`,
    minLength !== undefined && ` of ${minLength} or more characters`,
    maxLength !== undefined && ` of ${maxLength} or fewer characters`,
  ];
  return bounds.filter(Boolean).join(' and');
}

function wordsOf(schema: JsonSchema): string[] {
  return schema.anyOf?.flatMap(wordsOf) ?? (schema.enum ?? []).filter((choice) => typeof choice === 'string');
}

function takesAnyText(schema: JsonSchema): boolean {
  return schema.anyOf?.some(takesAnyText) ?? toList(schema.type).includes('string');
}

/** As JSON Schema names it, but never "integer". */
function typeOf(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}
