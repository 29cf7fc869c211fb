import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatPosition, problemsOf } from '../../src/errors.js';
import { parseYaml, readYamlFile } from '../../src/yaml/yaml-file.js';
import { folderWith } from '../support/folder.js';

const parse = (text) => parseYaml(text, 'p.yaml');
const read = (content) => readYamlFile(join(folderWith({ 'p.yaml': content }), 'p.yaml'), 'p.yaml');

function problemsFrom(action) {
  try {
    action();
  } catch (error) {
    return problemsOf(error);
  }
  return [];
}

describe('values', () => {
  test.each([
    ['yes', 'yes'],
    ['True', true],
    ['~', null],
    ['007', 7],
    ['"007"', '007'],
    ['!!str 007', '007'],
    ['-0x1F', -31],
    ['1e3', 1000],
    ['1_000', 1000],
    ['1:30', '1:30'],
    ['-.inf', -Infinity],
    ['2024-01-31', '2024-01-31'],
    ['9007199254740991', 9007199254740991],
    ['-9007199254740993', '-9007199254740993'],
  ])('%s', (text, value) => expect(parse(`a: ${text}`).value).toEqual({ a: value }));

  test('keys keep their order, numbers too', () => {
    const { value } = parse('b: 1\n2024: 2\n2023: 3\n__proto__: 4');
    expect(Object.entries(value).flat()).toEqual(['b', 1, '2024', 2, '2023', 3, '__proto__', 4]);
  });

  test('own keys beat merged ones, and the first parent beats the second', () => {
    const { value } = parse('a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 3, <<: [*a, *b]}');
    expect(value.c).toEqual({ x: 3, y: 1, z: 2 });
  });

  test('any JSON reads as itself', () => {
    fc.assert(
      fc.property(fc.jsonValue({ maxDepth: 3 }), (value) => {
        const text = JSON.stringify(value, null, '\t');
        fc.pre(!/\d{16}/.test(text));
        expect(parse(text).value).toEqual(JSON.parse(text));
      }),
    );
  });

  test('warns of a code that loses its zeros', () => {
    expect(parse('a: [0, 0.5, 10, "01", 007]').leadingZeroWarnings()).toMatchObject([
      { message: '007 is read as the number 7, except where it meets text', position: { column: 23 } },
    ]);
  });
});

describe('files as editors save them', () => {
  const text = 'ward: Café\nnote: |\n  a\n  b\n';
  const utf16 = (string) => Buffer.from(string, 'utf16le');
  test.each([
    ['BOM', `\uFEFF${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16', utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16 with no BOM', utf16(text)],
    ['big-endian UTF-16', utf16(`\uFEFF${text}`).swap16()],
  ])('%s', (_, content) => {
    const file = read(content);
    expect(file.value).toEqual({ ward: 'Café', note: 'a\nb\n' });
    expect(file.positionOf(['ward'])).toEqual({
      file: 'p.yaml',
      line: 1,
      column: 7,
      sourceLine: 'ward: Café',
    });
  });

  test('another encoding is refused with its line', () => {
    expect(() => read(Buffer.from('a: 1\nb: Café', 'latin1'))).toThrow(/p.yaml:2: .*not UTF-8/);
  });
});

describe('mistakes', () => {
  test.each([
    ['a:\n\tb: 1', 2, /tab/],
    ['a:\n  b: 1\n\tc: 2', 3, /tab/],
    ['a:\n  b: 1\n   c: 2', 3, /not indented/],
    ['a:\n    b: 1\n  c: 2', 3, /not indented/],
    ['a:\n  - id: x\n  column: y', 3, /not indented/],
    ['a:\n  - id: x\n     column: y', 3, /not indented/],
    ['a:\n  b: 1\n  c:2\n  d: 3', 3, /key: value/],
    ['a: 1\nb: 2\na: 3', 3, /"a" is given twice.*line 1/],
    ['a:\n  b: d => d.x ? 1 : 0', 2, /'d => d.x \? 1 : 0'/],
    ['a: {b: d => d.x ? 1 : 0}', 1, /put the value in quotes/],
    ['a: {b: d => op.pow(d.x, 2)}', 1, /at its comma/],
    ['a:\n\u00A0\u00A0b: 1', 2, /no-break space/],
    ['a: [x, ${y}]', 1, /placeholder/],
    ['a: {path: out/${key}.csv}', 1, /placeholder/],
    ['a: *.csv', 1, /put it in quotes: "\*.csv"/],
    ['a: &base {}\nb: *bsae', 2, /did you mean "base"/],
    ['a: &a [*a]', 1, /no anchor/],
    ['a: "\\d+"', 1, /single quotes/],
    ['a: "x\nb: 1\n', 1, /never closed/],
    ['a: [1, 2\nb: 1', 2, /never closed/],
    ['a: %Y-%m', 1, /needs quotes/],
    ['a: !python/object x', 1, /tag/],
    ['a: 1\n---\nb: 1', 2, /second YAML document/],
    ['a: 1\n<<<<<<< HEAD\nb: 1\n=======\nb: 2\n>>>>>>> x', 2, /merge conflict/],
  ])('%j', (text, line, words) => {
    const [problem, ...others] = problemsFrom(() => parse(text));
    expect(`${problem.message} ${problem.hint}`).toMatch(words);
    expect([problem.position.line, others]).toEqual([line, []]);
  });

  test('any text ends in a value or a clear error', () => {
    const pieces = fc.constantFrom(...'a|: |- |\n|  |\t|[|]|{|}|"|&x |*x|<<|? |,|#|1|!|%'.split('|'));
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 14 }), (parts) => {
        for (const problem of problemsFrom(() => parse(parts.join(''))))
          expect(problem.position).toBeDefined();
      }),
      { numRuns: 500 },
    );
  });
});

describe('limits', () => {
  test('size', () => expect(() => read('#'.repeat(2 ** 21 + 1))).toThrow(/limit of 2 MB/));
  test('depth', () => expect(() => parse('['.repeat(200) + ']'.repeat(200))).toThrow(/nested/));
  test('aliases', () => {
    const levels = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i},`.repeat(9)}]`);
    expect(() => parse(['a0: &a0 x', ...levels].join('\n'))).toThrow(/more than 1,000,000 values/);
  });
  test('an anchor may be used thousands of times', () => {
    expect(parse(`a: &a {x: 1}\nb: [${'*a,'.repeat(3000)}]`).value.b).toHaveLength(3000);
  });
});

describe('positions', () => {
  const file = parse(`base: &base
  sep: ";"
s:
  load: {<<: *base, path: a.csv}
  steps:
    - id: derive
      values:
        page: >
          d => d.page +
            d.age + d.id
    - {id: rename, columns: {age: years}}
`);
  test.each([
    [['s', 'load', 'path'], undefined, '4:27'],
    [['s', 'load', 'sep'], undefined, '2:8'],
    [['s', 'load', 'absent', 0], undefined, '4:3'],
    [['s', 'load', 'path'], 'path', '4:21'],
    [['s', 'steps', 0], 'age', '10:15'],
    [['s', 'steps', 0], 'id', '10:23'],
    [['s', 'steps', 1], 'age', '11:30'],
    [['s', 'steps', 1], 'years', '11:35'],
    [['s', 'steps', 1], 'absent', '11:7'],
  ])('%j %s', (at, mention, place) => {
    expect(formatPosition(file.locate({ message: '', at, mention }).position)).toBe(`p.yaml:${place}`);
  });
});
