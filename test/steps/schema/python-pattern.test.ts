import { expect, test } from 'vitest';
import { fromPython } from '../../../src/steps/schema/python-pattern.js';

test.each([
  ['(?i)ab', 'AB', 'b'],
  ['(?P<x>a|b)(?P=x)', 'bb', 'ab'],
  [String.raw`\Aa\Z`, 'a', 'a\n'],
  ['a$', 'a\n', 'a\nb'],
  ['(?m)a$', 'a\nb', 'a\rb'],
  ['(?s)a.b', 'a\nb', 'ab'],
  ['a.b', 'a\rb', 'a\nb'],
  ['(?x) a b  # a comment\n c', 'abc', 'a b c'],
  [String.raw`\w+$`, 'Zoë', 'Zo-'],
  [String.raw`(?a)\w+$`, 'Zoe', 'Zoë'],
  [String.raw`[^\W\d_]+$`, 'Zoë', 'Zo1'],
  [String.raw`[\w-.]\-\ \#{,2}}$`, '-- ##}', '-- ###}'],
  ['[]a]', ']', 'b'],
  ['a|b', 'b', 'xb'],
])('/%s/ matches %j from its start, and not %j', (pattern, matching, other) => {
  const { source, flags } = fromPython(pattern, 'start');
  expect([matching, other].map((text) => new RegExp(source, flags).test(text))).toEqual([true, false]);
});

test.each([
  ['(?>a)', 'atomic group'],
  ['a++', 'possessive quantifier'],
  ['(a)?(?(1)b)', 'conditional group'],
  ['(?i:a)', 'flag for one group'],
  ['a(?i)', 'after the start'],
  ['(?L)a', 'the flag (?L)'],
  [String.raw`\N{DASH}`, 'named character'],
  ['[[:alpha:]]', 'POSIX class'],
  ['a)(b', "unmatched ')'"],
])('/%s/ is refused by name', (pattern, name) => {
  expect(() => fromPython(pattern, 'start')).toThrow(name);
});

test('a replacement at $ leaves a last line break', () => {
  const { source, flags } = fromPython('a$', 'replace');
  expect('a\n'.replace(new RegExp(source, flags), 'b')).toBe('b\n');
});
