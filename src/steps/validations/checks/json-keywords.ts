// ajv knows only floats, which cannot tell 18-digit codes apart. It gets rounded copies of the schema and the rows,
// and its keywords that compare values give way to these, which look at the originals.
import type { AnySchemaObject, FuncKeywordDefinition } from 'ajv';
import { childOf, type Mapping } from '../../../yaml/mapping.js';
import { isMapping, toList } from '../../../yaml/option.js';
import { looksLikeCode, plainOf, WrittenValue } from '../../../yaml/written-value.js';

const originals = new WeakMap<object, unknown>();
const TEXT_KEYWORDS = ['pattern', 'required', 'title', 'description'];

/** A row for ajv. Only the parts that hold a bigint are copied. */
export function roundedRow(value: unknown): unknown {
  if (!holdsBigint(value)) return value;
  return typeof value === 'bigint' ? Number(value) : copied(value, roundedRow);
}

function holdsBigint(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint';
  return Object.values(value).some(holdsBigint);
}

export function roundedSchema(schema: Mapping): AnySchemaObject {
  const round = (value: unknown, key: string): unknown => {
    if (Array.isArray(value)) return copied(value, (item) => round(item, key));
    if (isMapping(value)) return copied(value, round);
    const exact = exactOf(value);
    if (!isNumber(exact)) return typeof exact === 'string' ? String(value) : exact;
    return TEXT_KEYWORDS.includes(key) ? String(value) : Number(exact);
  };
  return copied(schema, round);
}

function copied(original: unknown, change: (child: unknown, key: string) => unknown): object {
  const entries = Object.entries(original ?? {}).map(([key, child]) => [key, change(child, key)] as const);
  const copy = Array.isArray(original) ? entries.map(([, child]) => child) : Object.fromEntries(entries);
  originals.set(copy, original);
  return copy;
}

function exactOf(given: unknown): unknown {
  if (!(given instanceof WrittenValue)) return given;
  const { value } = given;
  return typeof value === 'string' && /^-?[1-9]\d{15,}$/.test(value) ? BigInt(value) : value;
}

function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** An unquoted code such as `1E10` equals its text, as well as its number. */
function equals(wanted: unknown, found: unknown): boolean {
  if (wanted instanceof WrittenValue && typeof found === 'string') return wanted.text === found;
  const exact = exactOf(wanted);
  if (isNumber(exact) && isNumber(found)) return exact <= found && exact >= found;
  if (typeof exact !== 'object' || exact === null || typeof found !== 'object' || found === null)
    return exact === found;
  return (
    Array.isArray(exact) === Array.isArray(found) &&
    Object.keys(exact).length === Object.keys(found).length &&
    Object.entries(exact).every(([key, child]) => equals(child, childOf(found, key)))
  );
}

/** Among codes, and where the type is text, a plain number such as 401.9 is a code too. */
function isListed(members: readonly unknown[], schema: AnySchemaObject): (found: unknown) => boolean {
  const types = toList(schema.type).filter((type) => type !== 'null');
  const areCodes = types.join() === 'string' || members.some(looksLikeCode);
  return (found) =>
    members.some(
      (one) => equals(one, found) || (areCodes && typeof one === 'number' && String(one) === found),
    );
}

function isMultiple(found: number | bigint, factor: number | bigint): boolean {
  const areWhole = [found, factor].every((one) => typeof one === 'bigint' || Number.isSafeInteger(one));
  if (areWhole) return BigInt(found) % BigInt(factor) === 0n;
  const quotient = Number(found) / Number(factor);
  return quotient === Number.parseInt(String(quotient), 10);
}

type Keyword = FuncKeywordDefinition & { keyword: string };

/** `before` keeps ajv's order, which is that of the messages. */
function keyword(
  name: string,
  place: Pick<Keyword, 'type' | 'before'>,
  message: (given: unknown) => string,
  testFor: (given: unknown, schema: AnySchemaObject) => (found: unknown) => boolean,
): Keyword {
  const givenIn = (schema: AnySchemaObject = {}) => childOf(originals.get(schema) ?? schema, name);
  return {
    keyword: name,
    ...place,
    errors: false,
    error: { message: ({ parentSchema }) => message(givenIn(parentSchema)) },
    compile(_, schema) {
      const test = testFor(givenIn(schema), schema);
      return (data, context) => {
        const parent = context && originals.get(context.parentData);
        const isRounded = context && parent !== undefined && typeof data === 'number';
        return test(isRounded ? childOf(parent, context.parentDataProperty) : (originals.get(data) ?? data));
      };
    },
  };
}

function ofNumbers(name: string, words: string, holds: typeof isMultiple): Keyword {
  return keyword(
    name,
    { type: 'number', before: 'format' },
    (given) => `must be ${words} ${plainOf(given)}`,
    (given) => {
      const limit = exactOf(given);
      return (found) => isNumber(found) && isNumber(limit) && holds(found, limit);
    },
  );
}

export const exactKeywords: readonly Keyword[] = [
  ofNumbers('maximum', '<=', (found, limit) => found <= limit),
  ofNumbers('minimum', '>=', (found, limit) => found >= limit),
  ofNumbers('exclusiveMaximum', '<', (found, limit) => found < limit),
  ofNumbers('exclusiveMinimum', '>', (found, limit) => found > limit),
  ofNumbers('multipleOf', 'multiple of', isMultiple),
  keyword(
    'const',
    { before: 'not' },
    () => 'must be equal to constant',
    (given, schema) => isListed([given], schema),
  ),
  keyword(
    'enum',
    { before: 'not' },
    () => 'must be equal to one of the allowed values',
    (given, schema) => isListed(toList(given), schema),
  ),
  keyword(
    'uniqueItems',
    { type: 'array' },
    () => 'must NOT have duplicate items',
    (given) => (found) =>
      !plainOf(given) ||
      toList(found).every((item, index, all) => all.findIndex((one) => equals(one, item)) === index),
  ),
];
