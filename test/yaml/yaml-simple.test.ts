import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { readDocument } from '../../src/yaml/yaml-document.js';
import { readSimple } from '../../src/yaml/yaml-simple.js';

const RUNS = 1500;

/** Gives whether the simple reader took the text. */
function agrees(text) {
  const source = { name: 'p.yaml', text };
  const simple = readSimple(source);
  const whole = ({ spellings, ...tree }) => ({
    ...tree,
    spellings: spellings.toSorted(),
  });
  if (simple) expect(whole(simple)).toEqual(whole(readDocument(source)));
  return simple !== undefined;
}

const EVERY_FORM = `---
# a comment
base: &base
  sep: ";"   # another
  note: 'it''s'

empty:
list: &list
- 1
-   -2.5
- a: ~
  b: [x, "y\\n", {z: *base}, ]
-
  c: d => d.a > 1 && d.b#1
stage:  # here too
  <<: *base
  "quoted key": http://x/y
  wide: { a: [1,
    2], b: c d }
  again: *list
  last:
    - &word £é
    - *word
`;

test('takes the usual forms, and the examples', () => {
  expect(agrees(EVERY_FORM)).toBe(true);
  for (const file of ['examples/dvc.yaml', 'bench/chain.yaml'])
    expect(agrees(readFileSync(file, 'utf8')), file).toBe(true);
});

test.each([
  'a: |\n  b\n',
  'a: b\n  c\n',
  'a: !!str 1',
  'a:\n\t- b',
  'a: b: c',
  'a: [b',
  'a: 1\na: 2',
  'a: *b',
  '',
])('leaves %j to the yaml package', (text) => expect(readSimple({ name: 'p.yaml', text })).toBeUndefined());

const piece = fc.constantFrom(
  ...`-?:,[]{}#&*!|>'"%@\`\\ \n\t.~a1`,
  ...[
    '- ',
    ': ',
    ' #',
    ', ',
    '\n  ',
    '\n- ',
    '  ',
    '&base ',
    '*base',
    'k: ',
    '---',
    '...',
    '\u00A0',
    '\u2028',
  ],
);

test('agrees with the yaml package wherever it reads a file that was damaged', () => {
  const edit = fc.record({ at: fc.noBias(fc.nat(EVERY_FORM.length)), cut: fc.nat(3), put: fc.option(piece) });
  const taken = fc
    .sample(fc.array(edit, { minLength: 1, maxLength: 3 }), RUNS)
    .map((edits) =>
      edits.reduce(
        (text, { at, cut, put }) => text.slice(0, at) + (put ?? '') + text.slice(at + cut),
        EVERY_FORM,
      ),
    )
    .filter(agrees);
  expect(taken.length).toBeGreaterThan(RUNS / 10);
});

test('agrees with the yaml package wherever it reads a jumble of punctuation', () => {
  const jumble = fc.tuple(
    fc.constantFrom('', 'a: ', 'a:\n  ', '- ', 'a: [', 'a: {b: ', 'a: b', '- a'),
    fc.string({ unit: piece, maxLength: 5 }),
    fc.constantFrom('', '\n', ']', '}', ': c', '\nb: c', '\n- c'),
  );
  const taken = fc.sample(jumble, RUNS * 3).filter((parts) => agrees(parts.join('')));
  expect(taken.length).toBeGreaterThan(RUNS / 10);
});

test('agrees with the yaml package on what that writes', () => {
  const written = fc
    .tuple(
      fc.dictionary(fc.string({ maxLength: 3 }), fc.jsonValue({ maxDepth: 3 }), { maxKeys: 3 }),
      fc.record({ indent: fc.integer({ min: 2, max: 4 }), indentSeq: fc.boolean() }),
    )
    .map(([value, style]) => stringify(value, style));
  expect(fc.sample(written, RUNS / 3).filter(agrees).length).toBeGreaterThan(RUNS / 10);
});
