import fc from 'fast-check';
import { expect, test } from 'vitest';
import { call, column } from '../../../src/frame/expression/tree.js';
import { BOUNDARY, END, WORD } from '../../../src/frame/patterns/python-assertions.js';
import { runs } from '../../engines/duckdb/agreement.js';
import { pattern, texts } from '../../support/patterns.js';
import { tableFrom } from '../../support/tables.js';
import { reasonForNode, sparkAgreement } from './agreement.js';

const { expectSameValues } = await sparkAgreement();

const text = column('text');
const matches = (source, flags = '') => call('matches', text, source, flags);
const extract = (source, group, flags = '') => call('regex_extract', text, source, flags, group);
const replace = (source, replacement, flags = 'g') => call('regex_replace', text, source, flags, replacement);

const table = tableFrom({
  text: [
    ...texts,
    ...[
      'a\r\n',
      'a\x85',
      '\ufeff',
      '&',
      'ſ',
      's',
      '\u212a',
      'k',
      'İ',
      'ı',
      'ς',
      'ß',
      'ẞ',
      'e\u0301',
      'éa',
      '٣',
    ],
    // The second is a letter that Java 17 does not know.
    ...['𐐀b', '\u{1e4d0}', '😀😀', 'aaa', 'abab', 'a.b.c@d.org', 'SW1A 1AA', '10.0.0.255', '1,22,333', null],
  ],
});

test('random patterns match, extract and replace as in JavaScript', async () => {
  const cases = fc.tuple(
    pattern,
    fc.constantFrom('', '', 'i', 's', 'g', 'gi', 'm'),
    fc.nat(2),
    fc.constantFrom('<$&\\>', '$1$$', '$&0', ''),
  );
  const all = fc
    .sample(cases, runs(100).numRuns)
    .flatMap(([source, flags, group, replacement]) => [
      matches(source, flags),
      extract(source, group, flags),
      replace(source, replacement, flags),
    ]);
  const reasons = await Promise.all(all.map((expression) => reasonForNode(table, expression)));
  const native = all.filter((_, at) => !reasons[at]);
  expect(native.length).toBeGreaterThan(all.length / 2);
  await expectSameValues(table, native);
});

test('where Java has other rules, and in everyday patterns, Spark follows JavaScript', () =>
  expectSameValues(table, [
    ...[
      'a$',
      '^\\s$',
      '^.$',
      'a.$',
      '\\ba',
      'e\\b',
      'a\\B',
      '[a&&b]',
      '[^]',
      '[]',
      '[[a]',
      '\\v',
      '\\d',
      '\\p{L}',
    ].map((source) => matches(source)),
    ...['s', 'k', 'i', 'é', 'σ', 'ß', '[^k]', '\\W', '\\bs', '\\P{Lu}', '𐐨'].map((source) =>
      matches(source, 'i'),
    ),
    ...['^a$', '^b', 'a$'].map((source) => matches(source, 'm')),
    ...[
      '(?<=😀)b',
      '(?<=^.)b',
      '(?<![^a])b',
      '(?<=\\p{L})b',
      'a(?!b)',
      'a{',
      `^[${WORD}]+${END}`,
      `${BOUNDARY}a`,
    ].map((source) => matches(source)),
    matches('^[A-Z]{1,2}\\d[A-Z\\d]? ?\\d[A-Z]{2}$'),
    matches('^[^@]+@[^@]+\\.[^@]+$'),
    matches('^[a-z]+(\\.[a-z]+)*@[a-z]+(\\.[a-z]+)+$'),
    matches('^((25[0-5]|2[0-4]\\d|[01]?\\d\\d?)\\.){3}(25[0-5]|2[0-4]\\d|[01]?\\d\\d?)$'),
    matches('^\\d+(,\\d+)*$'),
    matches('^(?=.*\\d)(?=.*[A-Z]).{2,}$'),
    matches('.*b.*'),
    ...[0, 1, 2].map((group) => extract('(a)|(b*)$', group)),
    extract('^(\\w+)(?: (.*))?$', 2),
    extract('a(b)?', 1),
    replace('^\\s+|\\s+$', ''),
    replace('b*', '-'),
    replace('(?<first>a)(b)?', '$2$<first>1\\$$'),
    replace('(a)|$', '[$1$&]', ''),
  ]));

test('long text overflows no stack', () =>
  expectSameValues(tableFrom({ text: ['ab'.repeat(50_000), 'a😀'.repeat(50_000), '1,'.repeat(50_000)] }), [
    ...['^(a|b)*$', '^(?:ab)+$', '^.{2,}$', '^.*?x', '^[^x]{0,1000}$', '^(\\d+,)*$', '^(a.)*$'].map(
      (source) => matches(source),
    ),
    call('length', replace('(,)$', '', '')),
  ]));

test.each(
  [
    [matches('(a+)+$'), 'backtrack'],
    [matches('^(a|a)*$'), 'backtrack'],
    [matches('^(a|ab)*c'), 'backtrack'],
    [matches('^(ab)*abc'), 'backtrack'],
    [matches('^(a|a){30}b'), 'backtrack'],
    [matches(`^${'a?'.repeat(30)}a{30}`), 'backtrack'],
    [matches('a*a*a*b'), 'backtrack'],
    [matches('(a*)*b'), 'may be empty'],
    [matches('(a)\\1'), 'backreference'],
    [matches('(?<=a+)b'), 'lookbehind'],
    [matches('(ab){101}'), 'repeats'],
    [extract('(?:(a)|b){2}', 1), 'other text'],
    [replace('a', '$`'), 'replacements lack'],
  ].map(([expression, reason]) => [expression.args[1].value, reason, expression]),
)('/%s/ is left to Node: %s', async (_, reason, expression) => {
  expect(await reasonForNode(table, expression)).toContain(reason);
});
