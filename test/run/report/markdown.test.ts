import { expect, test } from 'vitest';
import { markdownText } from '../../../src/run/report/markdown-text.js';
import { stagerun } from '../../support/cli.js';
import { projectWith } from '../../support/project.js';

test.each([
  ['mean_cost 1.5 (a-b)', 'mean_cost 1.5 (a-b)'],
  ['14.3%', '14.3%'],
  ['-4', '-4'],
  ['1. a', '1\\. a'],
  ['a|b\\|c', 'a\\|b\\\\\\|c'],
  ['<img src=x> &lt;', '&lt;img src=x&gt; &amp;lt;'],
  ['![a](b) `c` *d* __e__ ~f~ $g$', '!\\[a\\](b) \\`c\\` \\*d\\* \\_\\_e\\_\\_ \\~f\\~ \\$g\\$'],
  ['# a\r\n- b', '\\# a - b'],
  ['@ann #12 https://a www.b :tada:', '@&#8203;ann #&#8203;12 https:&#8203;//a www&#8203;.b :&#8203;tada:'],
])('%j stays text', (text, escaped) => expect(markdownText(text)).toBe(escaped));

const validations = [
  { id: 'isin', name: 'known_site', column: 'site', allowed_values: ['A'] },
  { id: 'metric', name: 'total', expr: 'd => op.sum(d.cost)', groupby: 'site' },
];
const stage = () =>
  projectWith(
    { s: { load: { path: 'd.csv' }, validations, report: { markdown: 'r.md' } } },
    { 'd.csv': 'site,cost\nA,1\nA,2\n<b>|,4\nA,5\n' },
  );

test('the summary is written when the stage fails too', async () => {
  const project = stage();
  await project.failure();
  expect(project.text('r.md').split('\n')).toEqual(
    expect.arrayContaining([
      '## s: failed',
      'The score is 75%: validity 75%.',
      '| d | known_site | site | failed | 1 of 4 rows (25%) |',
      expect.stringContaining('| known_site | d.csv:4 | "&lt;b&gt;\\|" |'),
      '| d | total | site=&lt;b&gt;\\| | 4 |  |',
      '| d | total | site=A | 8 |  |',
    ]),
  );
});

test('it is an output of the DVC entry', () => {
  expect(stagerun(stage().folder, ['get-config', 's']).stdout).toMatch(/outs:\s+- r\.md/);
});
