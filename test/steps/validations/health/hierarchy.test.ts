import { expect, test } from 'vitest';
import { stagerun } from '../../../support/cli.js';
import { projectWith } from '../../../support/project.js';
import { stepContexts } from '../../../support/steps.js';
import { onEachEngine } from '../../../support/tables.js';
import { failingRows, prepareValidation, validate } from '../../../support/validations.js';

const step = { id: 'lookup', column: 'dx', path: 'terms.csv', parent_column: 'parent' };

onEachEngine('lookup in a hierarchy', (frameOf) => {
  const terms = (pairs) =>
    stepContexts({
      'terms.csv': frameOf({ code: pairs.map(([code]) => code), parent: pairs.map(([, parent]) => parent) }),
    });
  const tree = [
    ['lung', 'disease'],
    ['infection', 'disease'],
    ['pneumonia', 'lung'],
    ['pneumonia', ' infection '],
    ['viral', 'pneumonia'],
    ['asthma', 'lung'],
    ['injury', null],
  ];
  const data = () => frameOf({ dx: ['infection', 'viral', 'asthma', 'disease', 'injury', 'other', null] });

  test.each([
    ['infection', [3, 4, 5, 6]],
    ['lung', [1, 4, 5, 6]],
    ['disease', [5, 6]],
    [
      ['viral', 'injury'],
      [1, 3, 4, 6],
    ],
  ])('under %j', async (under, rows) => {
    expect(await failingRows(data(), { ...step, under }, terms(tree))).toEqual(rows);
  });

  test('a hierarchy may be deeper than the stack', async () => {
    const chain = Array.from({ length: 20_000 }, (_, at) => [`t${at + 1}`, `t${at}`]);
    expect(
      await failingRows(frameOf({ dx: ['t20000', 't0'] }), { ...step, under: 't1' }, terms(chain)),
    ).toEqual([2]);
  });

  test.each([
    [
      [...tree, ['lung', 'viral']],
      'injury',
      'has a cycle: each of "lung", "pneumonia", "viral" is below itself',
    ],
    [[['a', 'a']], 'a', 'has a cycle'],
    [tree, 'lungs', '"under" names "lungs", which terms.csv does not have'],
  ])('a fault of the file is an error, even under warn: %#', async (pairs, under, words) => {
    const { results } = await validate(data(), { ...step, under, on_failure: 'warn' }, terms(pairs));
    expect(results).toMatchObject([{ status: 'failed', message: expect.stringContaining(words) }]);
  });
});

test('"under" and "parent_column" go together', async () => {
  await expect(prepareValidation(step)).rejects.toThrow('needs both');
  await expect(prepareValidation({ ...step, parent_column: undefined, under: 'a' })).rejects.toThrow(
    'needs both',
  );
});

test('check finds a wrong parent_column, and synthesize keeps to the terms', async () => {
  const project = projectWith(
    {
      s: {
        load: { path: 'visits.csv' },
        validations: [{ ...step, column: 'ward', parent_column: 'parnet', under: 'a' }],
      },
    },
    {
      'terms.csv': 'code,parent\n250.10,\n250.11,250.10\n250.1,\n',
      'schema.yaml':
        'columns: {dx: {dtype: str, lookup: {path: terms.csv, parent_column: parent, under: 250.10}}}',
    },
  );
  expect(JSON.stringify(await project.check())).toContain('parnet');
  const { stdout } = stagerun(project.folder, ['synthesize', 'schema.yaml']);
  expect(new Set(stdout.trim().split('\n'))).toEqual(new Set(['dx', '250.10', '250.11']));
});
