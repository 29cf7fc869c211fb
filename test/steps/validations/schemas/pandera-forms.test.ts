import { describe, expect, test } from 'vitest';
import { lines } from '../../../support/problems.js';
import { projectWith } from '../../../support/project.js';

const beds = 'ward,site,beds\nElm,north,4\nOak,south,9\n';

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  const stage = (csv, schema, { load = {}, transformations = [], write = {} } = {}, files = {}) =>
    projectWith(
      {
        s: {
          engine,
          load: { path: 'in.csv', ...load },
          transformations,
          validations: [{ id: 'validate_schema', schema }],
          write: { path: 'out.csv', ...write },
        },
      },
      { 'in.csv': csv, ...files },
    );
  const failures = async (project) => {
    const { reports } = await project.run().catch((error) => error);
    return reports[0].checks
      .filter(({ status }) => status !== 'passed')
      .map(({ check, column, cases = [] }) => `${check} ${column} ${cases.map(({ row }) => row)}`.trim());
  };
  const onlyElm = { index: [{ dtype: 'str', isin: ['Elm'] }] };
  const byWard = { id: 'set_index', keys: 'ward' };

  test('an unnamed level stands for the column that transpose made', async () => {
    const columns = { 0: { dtype: 'int' } };
    const project = stage(
      'Elm,Oak\n4,9\n',
      { strict: true, index: [{ dtype: 'str' }], columns },
      { transformations: [{ id: 'transpose' }] },
    );
    await project.run();
    expect(project.text('out.csv')).toBe('index,0\nElm,4\nOak,9\n');
  });

  test.each([
    [{ load: { index_col: 'ward' }, write: { columns: ['beds'] } }, ['isin ward 2']],
    [
      { transformations: [byWard, { id: 'rename', columns: { ward: 'site', site: 'ward' } }] },
      ['isin site 2'],
    ],
    [
      { transformations: [byWard, { id: 'fillna', value: { ward: 'none' } }, { id: 'head', n: 2 }] },
      ['isin ward 2'],
    ],
    [{ load: { index_col: [1, 0] }, transformations: [{ id: 'reset_index', level: 0 }] }, ['isin ward 2']],
    [{ transformations: [byWard, { id: 'reset_index' }] }, []],
    [{ transformations: [byWard, { id: 'sort_values', by: 'beds', ignore_index: true }] }, []],
    [{ transformations: [byWard, { id: 'drop', columns: 'ward' }] }, []],
    [{}, []],
  ])('an unnamed level follows the index through %j', async (parts, expected) => {
    expect(await failures(stage(beds, onlyElm, parts))).toEqual(expected);
  });

  test('an unnamed level stands for the labels in a JSON file', async () => {
    const files = { 'in.json': '{"beds": {"Elm": 4, "Oak": 9}}' };
    expect(await failures(stage('', onlyElm, { load: { path: 'in.json' } }, files))).toEqual([
      'isin index 2',
    ]);
  });

  test('labels stay the index when a dtype converts them', async () => {
    const files = { 'in.json': '{"beds": {"2024-03-01": 4, "2024-03-02": 9}}' };
    const load = { path: 'in.json', dtype: { index: 'date' } };
    const schema = { index: [{ lt: '2024-03-02' }] };
    expect(await failures(stage('', schema, { load }, files))).toEqual(['less_than index 2']);
  });

  test('multiindex', async () => {
    const index = [{ name: 'ward' }, { name: 'site' }];
    const failing = (multiindex, index_col, csv = beds) =>
      failures(stage(csv, { index, multiindex }, { load: { index_col } }));
    expect(await failing({}, ['site', 'ward'])).toEqual([expect.stringMatching(/^ordered/)]);
    expect(await failing({ ordered: false }, ['site', 'ward'])).toEqual([]);
    expect(await failing({ strict: true }, [0, 1, 2])).toEqual([expect.stringMatching(/^strict/)]);
    expect(await failing({ unique: ['ward', 'site'] }, [0, 1], `${beds}Elm,north,1\n`)).toEqual([
      expect.stringMatching(/^unique .* 1,3$/),
    ]);
  });

  test('columns in a list, named by numbers', async () => {
    const columns = [{ name: 1999, dtype: 'int', gt: 0 }, { name: 0.5 }];
    expect(await failures(stage('1999,0.5\n3,a\n0,b\n', { columns, strict: true }))).toEqual([
      'greater_than 1999 2',
    ]);
  });

  test('a duration is seconds, and its bounds are nanoseconds or have a unit', async () => {
    const columns = { wait: { dtype: 'timedelta64[ns]', ge: 60e9, le: '4h' } };
    expect(await failures(stage('wait\n59.5\n60\n14400\n14401\n', { columns }))).toEqual([
      'greater_than_or_equal_to wait 1',
      'less_than_or_equal_to wait 4',
    ]);
  });

  const wait = { dtype: 'timedelta64[ns]' };
  test.each([
    { columns: { wait }, checks: { le: 60e9 } },
    { ...wait, checks: { le: '1min' } },
    { ...wait, columns: { wait: { le: 60e9 } } },
    { extends: { columns: { wait } }, checks: { le: { column: 'wait', max_value: 60e9 } } },
  ])('a bound that the table gives or types is a duration too: %j', async (schema) => {
    expect(await failures(stage('wait\n60\n61\n', schema))).toEqual(['less_than_or_equal_to wait 2']);
  });

  test('a bound of several columns is a duration only for durations', async () => {
    const checks = { le: { columns: ['wait', 'n'], max_value: 60e9 }, ge: 0 };
    const project = stage('wait,n\n61,61\n', { columns: { wait, n: { dtype: 'int' } }, checks });
    expect(await failures(project)).toEqual(['less_than_or_equal_to wait 1']);
  });

  test("coerce reads pandas' spelling of a duration", async () => {
    const columns = { wait: { dtype: 'timedelta64[ns]', coerce: true } };
    const project = stage('wait\n1 days 02:30:05\n-1 days +23:59:59.750000\n2 days\n', { columns });
    await project.run();
    expect(project.text('out.csv')).toBe('wait\n95405\n-0.25\n172800\n');
    expect(await failures(stage('wait\n1 days\nsoon\n0 days 00:00:00.000000001\n', { columns }))).toEqual([
      'dtype wait 2,3',
    ]);
  });

  test('a time of day is text that spells one', async () => {
    const csv = 'opens\n08:00:00\n25:00:00\n23:59:59.000005\nnoon\n';
    expect(await failures(stage(csv, { columns: { opens: { dtype: 'Time' } } }))).toEqual([
      'str_matches opens 2,4',
    ]);
  });

  test('a !!binary value is its bytes, not its base64', async () => {
    const schema = 'columns:\n  ward: {dtype: Binary, notin: [!!binary T2Fr]}\n';
    expect(await failures(stage(beds, 'wards.yaml', {}, { 'wards.yaml': schema }))).toEqual(['notin ward 2']);
  });

  test('a dtype that cannot be checked is a warning, and the checks still run', async () => {
    const schema = 'columns:\n  month: {dtype: "period[M]", unique: true}\n';
    const project = stage('month\n2024-01\n2024-01\n', 'months.yaml', {}, { 'months.yaml': schema });
    expect(await failures(project)).toEqual(['unique month 1,2']);
    expect(project.warnings).toMatchObject([
      {
        message: expect.stringContaining('"period[M]" cannot be checked'),
        position: { file: 'months.yaml', line: 2 },
      },
    ]);
  });
});

test.each([
  [{ columns: ['ward'] }, 'must be a mapping with a "name"'],
  [{ columns: { age: { dtype: 'Duration', gt: 'long' } } }, '"long" is not a duration'],
  [{ columns: { age: { dtype: 'Duration', gt: 3600 } } }, 'write 3600s for seconds'],
  [{ columns: { age: { dtype: 'Duration' }, ward: {} }, checks: { gt: 60e9 } }, 'name its "columns"'],
  [{ columns: { ward: { isin: 'AB' } } }, 'must be a list'],
  [{ index: [{ sensitive: true }] }, 'with no name cannot be sensitive'],
  [{ index: [{}], multiindex: { stict: true } }, 'did you mean "strict"'],
])('%j is a mistake', async (schema, message) => {
  const project = projectWith({ s: { load: { path: 'visits.csv', schema }, write: { path: 'out.csv' } } });
  expect(lines((await project.check()).errors).join()).toContain(message);
});
