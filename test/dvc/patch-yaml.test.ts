import fc from 'fast-check';
import { expect, test } from 'vitest';
import { patchYaml } from '../../src/dvc/patch-yaml.js';
import { yamlText } from '../../src/dvc/yaml-text.js';
import { parseYaml } from '../../src/yaml/yaml-file.js';

const read = (text) => parseYaml(text, 'dvc.yaml').value;

test('only the lines whose values change are touched', () => {
  const before = `# top
stages:
    other: {cmd:   'echo  hi'}   # odd spacing

    s:
        cmd: old # why
        deps:
        # first
        - "a.csv"   # kept
        - b.csv
        desc: >
            long
            text

    # about last
    last:
        cmd: x
`;
  const { stages } = read(before);
  const s = { cmd: 'new', deps: ['a.csv', 'c.csv'], outs: ['o'], desc: stages.s.desc };
  expect(patchYaml(before, { stages: { ...stages, s } })).toBe(
    before
      .replace('cmd: old # why', '# why\n        cmd: new')
      .replace('- b.csv', '- c.csv\n        outs:\n          - o'),
  );
});

test.each([
  '',
  '# note',
  'stages:',
  'stages: {} # note\n',
  '{"stages": {}}',
  '---\n# note\n',
  'stages:\n  # note\n',
])('a first entry goes into %j', (before) => {
  const after = patchYaml(before, { stages: { s: { cmd: 'x' } } });
  expect(read(after)).toEqual({ stages: { s: { cmd: 'x' } } });
  expect(after.includes('# note')).toBe(before.includes('# note'));
});

test('any edit reads as what was wanted, and keeps every comment', () => {
  const word = fc.constantFrom('a', 'b', '1_0', '2024-01-01', 'x: y', '# no', '${a}', 'two\nlines', '', '=');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      word,
      fc.constantFrom(1, true, null),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(word, tie('value'), { maxKeys: 3, noNullPrototype: true }),
    ),
  }));
  const file = fc.record({ a: value, b: value }, { noNullPrototype: true });
  fc.assert(
    fc.property(file, file, fc.boolean(), (from, to, indentsLists) => {
      const before = yamlText(from, indentsLists).replaceAll('\n', ' #!\n');
      const after = patchYaml(before, to);
      expect(read(after)).toEqual(to);
      expect(after.split('#!').length).toBe(before.split('#!').length);
    }),
    { numRuns: 300 },
  );
});
