import { inspect } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { memoryExecutor } from '../../src/engines/memory/executor.js';
import { Frame } from '../../src/frame/frame.js';
import { Gate } from '../../src/gate/gate.js';
import { valueStriker } from '../../src/gate/strike.js';
import { secrets } from '../../src/secrets.js';
import { stagerun } from '../support/cli.js';
import { projectWith } from '../support/project.js';
import { tableFrom } from '../support/tables.js';

test.each([
  ['scans/p9990000018.pdf', 'scans/p***.pdf'],
  ['999 000 0018, 999-000-0026', '***, ***'],
  ['7 999 000 0018', '7 ***'],
  ['[9990000018.0]', '[***.0]'],
  ['v1.9990000018', 'v1.***'],
])('%s is struck', (text, shown) => expect(new Gate().text(text)).toBe(shown));

test.each([
  '9990000019',
  '9,990,000,018 rows',
  'p is 0.9990000018',
  '19990000018',
  '9990000018123',
  '2024-01-31T12:00:00.123Z a.csv:1234567',
])('%s stays', (text) => expect(new Gate().text(text)).toBe(text));

test.each([
  [['Smithson'], 'xSMITHSON_1', 'x***_1'],
  [['M', '34'], 'Missing M in 1345, aged 34y', 'Missing *** in 1345, aged ***y'],
  [['Lee'], 'Leeds: mrLee', 'Leeds: mr***'],
  [['Anna Bell', 'Bellamy', 'Anna', ''], 'is Anna Bellamy.', 'is ***.'],
])('%j in %j', (values, text, shown) => expect(valueStriker(values)(text)).toBe(shown));

test("a secret in another program's words is not put in a query", async () => {
  const gate = new Gate();
  gate.hide('p@ss');
  gate.isSensitive = () => true;
  const batches = vi.fn(memoryExecutor.batches);
  const frame = Frame.of({ ...memoryExecutor, batches }, tableFrom({ name: ['Smithson'] }), 'data');
  const within = 'p@ss is wrong for Smithson';
  expect((await gate.foreign(new Map([['data', frame]]), { within }))(within)).toBe('*** is wrong for ***');
  const queries = inspect(batches.mock.calls, { depth: null });
  expect([queries.includes('is wrong'), queries.includes('p@ss')]).toEqual([true, false]);
});

test('a secret is struck from what is thrown, in a URL too', async () => {
  const failing = new Gate().guard(async () => {
    secrets.getStore().hide('p@ss');
    throw new Error('p@ss in db://me:p%40ss@host', { cause: { password: 'p@ss' } });
  });
  const error = await failing.catch((thrown) => thrown);
  expect([error.message, error.cause]).toEqual(['*** in db://me:***@host', undefined]);
});

describe('in a stage', () => {
  const files = { 'a.csv': 'ref,age\nx,3\ny,3\nz,2\nw,2\n9990000018,4\n' };
  const stageWith = (more = {}, load = {}) => ({
    load: { path: 'a.csv', ...load },
    validations: [
      { id: 'str_length', column: 'ref', max_value: 1, on_failure: 'warn', ...more },
      { id: 'isin', column: 'ref', allowed_values: [...'xyzw'], on_failure: 'warn' },
    ],
    write: { path: 'out.csv' },
  });

  test('a mask is explained once, and the data keeps the value', async () => {
    const project = projectWith({ s: stageWith() }, files);
    await project.run();
    expect(project.logged.filter((line) => line.includes('masked'))).toEqual([
      expect.stringContaining('masked "ref": only what reads as an NHS number'),
    ]);
    expect(project.text('out.csv')).toBe(files['a.csv']);
  });

  test('"sensitive: false" shows an NHS number', () => {
    const { folder } = projectWith({ s: stageWith({ sensitive: false }) }, files);
    const { stdout, stderr } = stagerun(folder, ['preview', 's']);
    expect(stdout).toMatch(/^9990000018 +4$/m);
    expect(stderr).toContain('a.csv:6  "9990000018"');
  });

  test('counts and lines that equal a sensitive value stay', async () => {
    const validations = [{ id: 'gt', column: 'age', min_value: 2, sensitive: true }];
    const { message } = await projectWith({ s: { ...stageWith(), validations } }, files).failure();
    expect(message).toMatch(/2 of 5.*\n +a\.csv:4 +\*\*\* +must be .* 2\n/);
  });

  test('files that are named by NHS numbers stay apart in a report, and whole in the config', async () => {
    const stage = {
      load: { path: ['p9990000018.csv', 'p9990000026.csv'] },
      validations: [{ id: 'not_null', column: 'age' }],
      report: { metrics: 'm.json' },
    };
    const project = projectWith(
      { s: stage },
      { 'p9990000018.csv': 'age\n1\n', 'p9990000026.csv': 'age\n2\n' },
    );
    await project.run();
    expect(Object.keys(JSON.parse(project.text('m.json')).tables)).toEqual(['p***#1', 'p***#2']);
    expect(stagerun(project.folder, ['get-config', 's']).stdout).toContain('p9990000018.csv');
  });

  test.each([
    [{}, ['site', '2019-01', '***#1']],
    [{ header: 0 }, ['site', '2019-01', '2019-02']],
  ])('a header that looks like data keeps the names that the stage has, given %j', async (load, shown) => {
    const validations = [{ id: 'not_null', columns: ['site', '2019-01'] }, { id: 'notnull' }];
    const stage = { load: { path: 'a.csv', ...load }, validations };
    const { reports } = await projectWith({ s: stage }, { 'a.csv': 'site,2019-01,2019-02\nA,1,2\n' }).run();
    expect([...new Set(reports[0].checks.flatMap(({ columns }) => columns))]).toEqual(shown);
  });
});

describe.each(['arquero', 'duckdb'])('names that are made from values, on %s', (engine) => {
  const files = { 'a.csv': 'who,ward,n\nQuill,East,1\nMc Zed,West,2\n' };
  const pivot = (keys) => ({ id: 'pivot', keys, values: 'n' });
  const oneHot = {
    id: 'column_transformer_fit_transform',
    transformers: [{ class_name: 'OneHotEncoder', columns: ['who', 'ward'] }],
  };
  const stageWith = (transformations, validations) => ({
    engine,
    load: { path: 'a.csv', schema: { columns: { who: { sensitive: true } } } },
    transformations,
    validations,
    write: { path: 'out.csv' },
    report: { json: 'r.json', html: 'r.html', metrics: 'm.json' },
  });

  test.each([
    ['pivot', [pivot('who')]],
    ['pivot by an expression', [pivot({ key: 'd => op.upper(d.who)' })]],
    ['pivot and clean_names', [pivot('who'), { id: 'clean_names' }]],
    ['one-hot encoding', [oneHot]],
  ])('%s keeps them in the data alone', async (_, steps) => {
    const project = projectWith({ s: stageWith(steps, [{ id: 'notnull' }]) }, files);
    const debug = (line) => project.logged.push(line);
    await project.run('s', {
      log: { debug, info: debug, warn: ({ message }) => debug(message), progress() {} },
    });
    const shown = [...project.logged, ...['r.json', 'r.html', 'm.json'].map(project.text)].join('\n');
    expect(shown).toContain('***#2');
    expect(shown).not.toMatch(/quill|mc.zed/i);
    expect(project.text('out.csv')).toMatch(/quill/i);
  });

  test('a hint leaves them out, and lists the names from other columns', async () => {
    const project = projectWith({ s: stageWith([oneHot], [{ id: 'not_null', column: 'absent' }]) }, files);
    const told = JSON.stringify((await project.failure()).problems);
    expect(told).toContain('ward_East');
    expect(told).not.toMatch(/Quill|Zed/);
  });

  test('a name that the stage mentions stays', async () => {
    const project = projectWith(
      { s: stageWith([pivot('who')], [{ id: 'not_null', column: 'Quill' }]) },
      files,
    );
    expect((await project.run()).reports[0].checks.at(-1).columns).toEqual(['Quill']);
  });
});
