import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readWithAcorn } from '../../../../src/frame/expression/syntax/parse.js';
import { readPlain } from '../../../../src/frame/expression/syntax/plain-syntax.js';

/** Gives whether the plain reader took the text. */
function agrees(source) {
  const plain = readPlain(source);
  if (plain) expect(plain, source).toEqual(readWithAcorn(source));
  return plain !== undefined;
}

test.each([
  'd => d.age >= 18 && d["next of kin"] != null',
  "d.ward == 'A' || !(d.cost * 1.2 - -3 > op.mean(d.cost))\n",
  'row => row.class ? op.round(row.a / 2, 1) : row.b % 2 === 0 ? true : "ü"',
  'd => op.count()',
])('takes %j', (source) => expect(agrees(source)).toBe(true));

test.each([
  '',
  'd.a // 2',
  'd.a ** 2',
  'd.a --d.b',
  'd.a <!--d.b',
  'd.a ?? 0',
  'd?.a',
  '007',
  '1e3',
  '1.e',
  '1..a',
  'd.1',
  'd.é',
  'd.a$',
  'this.a',
  'd\n=> d.a',
  'd => e => d',
  'op.f(1,)',
  '"a\\"b"',
  '"a',
  'd.a) + (d.b',
])('leaves %j to acorn', (source) => expect(readPlain(source)).toBeUndefined());

const operator = fc.constantFrom(...'|| && == != === !== < <= > >= + - * / %'.split(' '));
const gap = fc.constantFrom('', '', ' ', '\n');
const joined = (...parts) =>
  fc
    .tuple(...parts.flatMap((part) => [typeof part === 'string' ? fc.constant(part) : part, gap]))
    .map((pieces) => pieces.join(''));
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom('d', 'd.a', 'd.if', '0', '12', '1.50', '"x"', "'\"'", 'true', 'null'),
    joined(tie('expression'), operator, tie('expression')),
    joined(tie('expression'), operator, tie('expression'), operator, tie('expression')),
    joined(fc.constantFrom('!', '-'), tie('expression')),
    joined(tie('expression'), '?', tie('expression'), ':', tie('expression')),
    joined('(', tie('expression'), ')'),
    joined(tie('expression'), '[', tie('expression'), ']'),
    joined(tie('expression'), '.', 'b'),
    joined('op.f(', tie('expression'), ',', tie('expression'), ')'),
  ),
}));
const source = joined(fc.constantFrom('', 'd =>'), expression);

test('reads sound expressions as acorn does', () => {
  const taken = fc.sample(source, 1500).filter(agrees);
  expect(taken.length).toBeGreaterThan(750);
});

test('takes nothing that acorn reads in another way, or refuses', () => {
  const slip = fc.constantFrom(...'.,()[]{}?:!-+*/<>=&|"\'`\\$_0e9n \t\r\n\u2028é', '=>', '');
  const spoilt = fc
    .tuple(source, fc.nat(), fc.nat(1), slip)
    .map(
      ([text, at, cut, added]) =>
        text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut),
    );
  expect(fc.sample(spoilt, 4000).filter(agrees).length).toBeGreaterThan(200);
});
