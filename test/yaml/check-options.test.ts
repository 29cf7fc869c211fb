import { Ajv } from 'ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { problemsOf } from '../../src/errors.js';
import { checkOptions } from '../../src/yaml/check-options.js';
import { asDeclared } from '../../src/yaml/declared-values.js';
import {
  either,
  flag,
  integer,
  list,
  mapping,
  number,
  object,
  oneOf,
  oneOrMany,
  optional,
  required,
  text,
} from '../../src/yaml/option.js';

const options = object({
  column: required(text, 'The column to split by.'),
  by: optional(oneOf('id', 'date_time'), ''),
  size: optional(number({ exclusiveMinimum: 0, exclusiveMaximum: 1 }), ''),
  rows: optional(either(integer({ minimum: 0 }), list(integer())), ''),
  keys: optional(oneOrMany(either(text, object({ desc: required(text, '') }))), ''),
  pair: optional(list(text, { minItems: 2, maxItems: 2 }), ''),
  flags: optional(mapping(flag), ''),
});

function mistakes(value) {
  try {
    checkOptions(options, value, ['step']);
    return [];
  } catch (error) {
    return problemsOf(error).map(({ message, hint, at }) =>
      [at.join('.'), message, hint].filter(Boolean).join(' | '),
    );
  }
}

test.each([
  [{ by: 'datetime' }, 'by | "by" must be "id" or "date_time", not "datetime" | did you mean "date_time"?'],
  [{ size: 80 }, 'size | "size" must be a number above 0 and below 1, not 80'],
  [
    { size: '0.8' },
    'size | "size" must be a number above 0 and below 1, not "0.8" | write 0.8, with no quotes',
  ],
  [{ rows: null }, 'rows | "rows" must be a whole number of at least 0 or a list, not empty'],
  [{ rows: -1 }, 'rows | "rows" must be a whole number of at least 0, not -1'],
  [{ rows: [1, 1.5] }, 'rows.1 | item 2 of "rows" must be a whole number, not 1.5'],
  [{ keys: ['a', { dsc: 'b' }] }, 'keys.1.dsc | unknown option "dsc" | did you mean "desc"?'],
  [{ pair: ['a'] }, 'pair | "pair" must have 2 items, not 1'],
  [{ pair: 'a' }, 'pair | "pair" must be a list, not "a" | write [a] for a list'],
  [{ column: true }, 'column | "column" must be text, not true | put it in quotes to make it text'],
  [
    { flags: { 'a/b': 'yes' } },
    'flags.a/b | "a/b" must be true or false, not "yes" | write true, with no quotes',
  ],
  [{ 'by:id': null }, 'by:id | unknown option "by:id" | put a space after the colon: by: id'],
])('%j', (value, expected) => expect(mistakes({ column: 'a', ...value })).toEqual([`step.${expected}`]));

test('a missing option is described', () => {
  expect(mistakes({})).toEqual(['step | missing option "column" | add "column": the column to split by']);
});

test('a misnamed option is not also missing', () => {
  expect(mistakes({ colum: 'a' })).toEqual(['step.colum | unknown option "colum" | did you mean "column"?']);
  expect(mistakes({ field: 'a' })).toEqual([
    'step.field | unknown option "field" | did you mean "column", which is required?',
  ]);
});

test('all mistakes come at once', () => {
  expect(mistakes({ sise: 1, by: 'x', rows: ['a', 'b'] })).toHaveLength(5);
});

test('whatever ajv refuses gets a message', () => {
  const accepts = new Ajv({ strict: false, ownProperties: true }).compile(options.schema);
  const key = fc.constantFrom(...Object.keys(options.schema.properties), 'other', '__proto__');
  fc.assert(
    fc.property(fc.dictionary(key, fc.jsonValue({ maxDepth: 2 }), { maxKeys: 1 }), (extra) => {
      const value = { column: 'a', ...extra };
      expect(mistakes(value).length === 0).toBe(accepts(asDeclared(options.schema, value)));
    }),
    { numRuns: 500 },
  );
});
