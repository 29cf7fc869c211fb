import { describe, expect, test } from 'vitest';
import { selectItem } from '../../src/config/foreach.js';
import { outputPath } from '../../src/config/stage.js';
import { WrittenValue } from '../../src/yaml/written-value.js';
import { brief } from '../support/problems.js';
import { stagesOf } from './project.js';

const values = `n: 3
rate: 1.0
tiny: 0.00001
on: true
nothing:
a: {b: x, list: [p, {q: 7}]}
nested: \${a.b}/y
alias: \${a}
loop: x\${loop}
`;
const withValue = (value) =>
  stagesOf(`${values}s:\n  load: {path: a.csv}\n  validations:\n    - id: v\n      value: ${value}\n`);

test.each([
  ['${n}', 3],
  ['${on}', true],
  ['${nothing}', null],
  ['${a.list}', ['p', { q: 7 }]],
  ['${ a.list[1].q }', 7],
  ['${a.list[-1].q}', 7],
  ['${n}${n}', '33'],
  ['${on}-${rate}-${tiny}', new WrittenValue('true-1.0-1e-05', 'true-1.0-0.00001')],
  ['\\${n} ${n}', '${n} 3'],
  ['$n {n} $& ${a.b}', '$n {n} $& x'],
  ['${nested}/z', 'x/y/z'],
  ['[$(n), $(a.b)/$(nested)]', [3, 'x/x/y']],
  ['$(whoami) \\$(n) $(n + 1)', '$(whoami) \\$(n) $(n + 1)'],
  ['${alias.b}', 'x'],
  ['{"${a.b}_n": "${n}"}', { x_n: 3 }],
])('%s', (written, value) => {
  const { stages, problems } = withValue(written);
  expect([problems, stages[0].validations]).toEqual([[], [{ id: 'v', value }]]);
});

test.each([
  ['x ${rat}', '14:18 | "${rat}" has no value | did you mean "rate"?'],
  ['${a.list[2]}', '14:16 | "${a.list[2]}" has no value | the list has 2 items, counted from 0'],
  ['x${n', 'is never closed'],
  ['d => `${d.x}`', 'in an expression, write'],
  ['$(nestde)', 'did you mean "nested"'],
  ['${n.x}', 'n is a single value'],
  ['${constructor}', 'has no value'],
  ['${a..b}', 'is not a placeholder'],
  ['x${a}', 'is a mapping, so it cannot be part of a text'],
  ['x${nothing}', 'is empty'],
  ['${loop}', 'refers to itself'],
  ['${item}', 'needs a "foreach"'],
  ['${key}', 'works in the "path" and "sheet_name" of "write"'],
])('%s is a mistake', (written, words) => {
  expect(withValue(written).problems.map(brief)).toEqual([expect.stringContaining(words)]);
});

test('placeholders that double and double are refused', () => {
  const levels = Array.from({ length: 28 }, (_, i) => `a${i + 1}: \${a${i}}\${a${i}}`).join('\n');
  const { problems } = stagesOf(`a0: ${'x'.repeat(999)}\n${levels}\ns: {load: {path: "\${a28}"}}`);
  expect(problems.map(brief)).toEqual([expect.stringContaining('limit of 8 MB')]);
});

test('a stage knows the values that it refers to', () => {
  const { references } = withValue('${nested} ${a.list[0]}').stages[0].dvc;
  expect(references.map((keys) => keys.join('.'))).toEqual(['nested', 'a.b', 'a.list.0']);
});

test('a wrong value is shown where it is written', () => {
  const { problems } = stagesOf('e: duck_db\ns:\n  engine: ${e}\n  load: {path: a.csv}');
  expect(problems.map(brief)).toEqual([expect.stringMatching(/^1:4 .* did you mean "duckdb"/)]);
});

test.each([
  ['{path: "out/${key}_${key}.csv"}', 'out/$&_$&.csv', true],
  ["{path: 'out/\\${key}.csv'}", 'out/${key}.csv', false],
  ['{path: "${out}"}', 'to/$&.csv', true],
  ['${to}', 'to/$&.csv', true],
])('write: %s', (write, path, hasKey) => {
  const { stages } = stagesOf(
    `key: k\nout: to/\${key}.csv\nto: {path: "\${out}"}\ns:\n  load: {path: a.csv}\n  write: ${write}`,
  );
  expect([outputPath(stages[0].writes[0], '$&'), stages[0].writes[0].hasKey]).toEqual([path, hasKey]);
});

describe('foreach', () => {
  const each = (foreach, path = '${item}.csv') =>
    stagesOf(`years: {2024: b, 2023: a}\nfirst: z\ns:\n  foreach: ${foreach}\n  load: {path: "${path}"}`);

  test.each([
    ['[a, 1.0, "${first}"]', '${item}.csv', ['s@a a.csv', 's@1.0 1.0.csv', 's@z z.csv']],
    ['[{f: a}, {f: b}]', '${item.f}.csv', ['s@0 a.csv', 's@1 b.csv']],
    ['${years}', '${key}/${item}.csv', ['s@2024 2024/b.csv', 's@2023 2023/a.csv']],
  ])('%s', (foreach, path, expected) => {
    expect(each(foreach, path).stages.map(({ label, loads }) => `${label} ${loads[0].paths}`)).toEqual(
      expected,
    );
  });

  test.each([
    ['[]', 'has no items'],
    ['[a, a]', 'given twice'],
    ['[a, null]', 'is empty'],
    ['a', 'must be a list or a mapping'],
    ['${yaers}', 'did you mean "years"'],
  ])('%s is a mistake', (foreach, words) => {
    expect(each(foreach).problems.map(brief)).toEqual([expect.stringMatching(`^4:.*${words}`)]);
  });

  test('a mistake that all items share is told once', () => {
    expect(each('[a, b]', '${itme}').problems).toHaveLength(1);
  });

  test('an item is chosen by name, or by a field', () => {
    const { stages } = each('[{f: 1, g: x}, {f: 0, g: x}]', '${item.f}.csv');
    expect([selectItem(stages, '0'), selectItem(stages, 'f=0')]).toEqual(stages);
    expect(() => selectItem(stages, 'g=x')).toThrow(/has no item/);
    expect(() => selectItem(each('[north]').stages, 'nort')).toThrow(/did you mean "north"/);
  });
});
