import fc from 'fast-check';
import { expect, test } from 'vitest';
import { translatePattern } from '../../../src/engines/duckdb/dialect/re2-patterns.js';
import { call, column } from '../../../src/frame/expression/tree.js';
import { Frame } from '../../../src/frame/frame.js';
import { compilePattern } from '../../../src/frame/patterns/compile.js';
import { duckDb } from '../../support/duckdb.js';
import { pattern, texts } from '../../support/patterns.js';
import { columnsIn, tableFrom } from '../../support/tables.js';
import { expectAgreement, runs } from './agreement.js';

test('a pattern matches, extracts and replaces as in JavaScript', async () => {
  const table = tableFrom({ text: texts });
  const flags = fc.constantFrom('', '', 'i', 's', 'g', 'gi', 'm');
  await fc.assert(
    fc.asyncProperty(
      pattern,
      flags,
      fc.nat(2),
      fc.constantFrom('<$&\\>', '$1$$', ''),
      async (source, flags, group, replacement) => {
        const using = (name, ...rest) => [[name, call(name, column('text'), source, flags, ...rest)]];
        await expectAgreement((frameOf) =>
          frameOf(table)
            .derive(using('matches'))
            .derive(using('regex_extract', group))
            .derive(using('regex_replace', replacement)),
        );
      },
    ),
    runs(40),
  );
});

test.each([
  ['a(?=b)', 'lookahead'],
  ['(?<!a)b', 'lookbehind'],
  ['(a)\\1', 'backreference'],
  ['(a{100}){11}', 'repeats'],
  ['\\p{L}{1,500}', 'repeats of a category'],
])('/%s/ is left to JavaScript', (source, reason) => {
  expect(() => translatePattern(source, '')).toThrow(reason);
});

test.each([
  ['a^b', '', 'ab', false],
  ['$a', '', 'a', false],
  ['a(?:)', '', 'ab', true],
  ['a|[aA]', '', 'A', true],
  ['[kK]|1', '', '\u212a', false],
  ['^\\b', 'i', 'ſ', true],
  ['\\P{Lu}', 'i', 'A', true],
])('/%s/%s finds a match in "%s": %s', async (source, flags, text, found) => {
  const matches = call('matches', column('text'), source, flags);
  const rows = Frame.of(duckDb, tableFrom({ text: [text] }), 'data').select([['found', matches]]);
  expect(await columnsIn(rows)).toEqual({ found: [found] });
});

test('everyday patterns become SQL', () => {
  expect(translatePattern('^(?<area>[A-Z]{1,2})\\d\\-?\\d$', 'i')).toMatchObject({
    pattern: '(?i)^([A-Z]{1,2})\\d\\-?\\d$',
    capturesAlike: true,
  });
});

test('a dot matches a whole code point', () => {
  expect(compilePattern('^.\\-$', '').test('😀-')).toBe(true);
});
