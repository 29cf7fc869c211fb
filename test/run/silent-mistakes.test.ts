// Stages that would run to a wrong result if nothing were said.
import { describe, expect, test } from 'vitest';
import { projectWith } from '../support/project.js';

function stageOn(files, steps, output = 'csv') {
  const stage = { load: { path: Object.keys(files) }, ...steps, write: { path: `out/\${key}.${output}` } };
  return projectWith({ s: stage }, files);
}

const deriving = (content, value) =>
  stageOn({ 'a.csv': content }, { transformations: [{ id: 'derive', values: { value }, drop: true }] });

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  test.each([
    ['a,b\n0,2.5\n1,2.5\n', 'd.a && d.b', '0\n2.5\n'],
    ['a\n9990000018\n9007199254740993\n', 'd.a | 0', '9990000018\n9007199254740993\n'],
    ['a\n1\n', 'd.a << 31', '2147483648\n'],
  ])('%j with %s', async (content, expression, values) => {
    const project = deriving(content, expression);
    await project.run('s', { engine });
    expect(project.text('out/a.csv')).toBe(`value\n${values}`);
  });

  test('a float finds its code in a column of text, however that ends', async () => {
    const project = stageOn(
      { 'a.csv': 'code\n250.10\n', 'b.csv': 'code\nE11.9\nI10\n250.10\n' },
      { validations: [{ id: 'no_overlap', include: 'a', column: 'code', other: 'b' }] },
    );
    expect((await project.failure('s', { engine })).message).toContain('is also in code');
  });
});

const zones = 'local,utc\n2024-07-01 10:00,2024-07-01T09:00Z\n';

test.each([
  [zones, 'd.local == d.utc', 'times with none'],
  [zones, 'd.local - d.utc', 'times with none'],
  [zones, 'd.local ?? d.utc', 'times with none'],
  ['a\nA\n', 'd.a == "A" || "B"', 'true of every row'],
  ['a\n£9\n£10\n', 'op.max(d.a)', 'needs numbers'],
  ['a\n9%\n10%\n', 'd.a + d.a', 'needs numbers'],
])('%j with %s is refused', async (content, expression, message) => {
  expect((await deriving(content, expression).failure()).message).toContain(message);
});

test.each([{ id: 'combine' }, { id: 'join', include: 'a', other: 'b' }])(
  'times with and without an offset meet in $id only once their zone is given',
  async (step) => {
    const files = { 'a.csv': 'at\n2024-07-01 10:00\n', 'b.csv': 'at\n2024-07-01T11:00+01:00\n' };
    expect((await stageOn(files, { transformations: [step] }).failure()).message).toContain(
      'with none in another',
    );
    const inUtc = { id: 'astype', dtype: { at: 'datetime64[ns, UTC]' } };
    const project = stageOn(files, { transformations: [inUtc, step] });
    const { outputs } = await project.run();
    expect(project.text(outputs[0])).toMatch(/^at\n(2024-07-01T10:00:00Z\n)+$/);
  },
);

test('amounts become numbers once their signs are removed', async () => {
  const transformations = [
    { id: 'replace', to_replace: '[£,]', value: '', regex: true },
    { id: 'astype', dtype: 'float' },
    { id: 'sort_values', by: 'a' },
  ];
  const project = stageOn({ 'a.csv': 'a\n"£1,200"\n£9.50\n' }, { transformations });
  await project.run();
  expect(project.text('out/a.csv')).toBe('a\n9.5\n1200\n');
});

const halves = { id: 'split', size: 0.5, left_split_key: 'train', right_split_key: 'test' };
const grouped = { id: 'groupby', keys: 'id' };

test.each([
  [[grouped, { id: 'head', n: 1 }], ['head works on the whole']],
  [[grouped, { id: 'tail', n: 1 }], ['tail works on the whole']],
  [[grouped, { id: 'fillna', method: 'ffill' }], ['fillna works on the whole']],
  [[{ id: 'fillna', method: 'ffill' }], []],
  [
    [
      { id: 'set_index', keys: 'id' },
      { ...halves, by: 'id' },
    ],
    [],
  ],
  [[{ ...halves, by: 'id' }], ['not the split that dvc-stage gives']],
  [[{ ...halves, by: 'random' }], []],
])('%j warns %j', async (transformations, warnings) => {
  const project = stageOn({ 'a.csv': 'id,x\nb,1\na,\nb,3\n' }, { transformations });
  await project.run();
  expect(project.warnings.map(({ message }) => message)).toEqual(
    warnings.map((text) => expect.stringContaining(text)),
  );
});

test.each([
  { id: 'pseudonymise', columns: 'id', key_env: 'PATH' },
  { id: 'normalise_nhs_number', column: 'id' },
  { id: 'normalise_postcode', column: 'id' },
  { id: 'add_date_offset_to_column', column: 'id', days: 1 },
])('a count cannot bring back the values that $id replaced', async (step) => {
  const project = stageOn(
    { 'a.csv': 'id\n2024-01-31\n' },
    { transformations: [grouped, step, { id: 'count' }] },
  );
  expect((await project.failure()).message).toContain('would keep the old values');
});

test.each([
  ['01/01/1900', '1900-01-01', 1],
  ['1900-01-01', '', 0],
])('replacing %s leaves %j, with %i warnings', async (to_replace, day, warnings) => {
  const transformations = [{ id: 'replace', to_replace, value: null }];
  const project = stageOn({ 'a.csv': 'id,day\na,01/01/1900\nb,31/01/2024\n' }, { transformations });
  await project.run();
  expect(project.text('out/a.csv')).toBe(`id,day\na,${day}\nb,2024-01-31\n`);
  expect(project.warnings).toHaveLength(warnings);
});

test('a sensitive column stays masked after a rename and a combine', async () => {
  const project = stageOn(
    { 'a.csv': 'who\nAnn\n', 'b.csv': 'name\nZelda\n' },
    {
      transformations: [
        {
          id: 'rename',
          columns: { name: 'who' },
          input_schema: { columns: { name: { sensitive: true } } },
          include: 'b',
        },
        { id: 'combine' },
      ],
      validations: [{ id: 'isin', column: 'who', allowed_values: ['Ann'] }],
    },
  );
  const { message } = await project.failure();
  expect(message).toContain('***');
  expect(message).not.toContain('Zelda');
});

test.each([
  [{ id: 'filter', criteria: 'd => d.x >= 2024-10-31' }, 'put the date in quotes: "2024-10-31"'],
  [{ id: 'filter', criteria: 'op.match(d.id, "(")' }, 'cannot read the pattern'],
  [{ id: 'filter', items: ['x'] }, 'id: select'],
  [{ id: 'assign', y: 1 }, 'id: derive'],
])('%j is refused with the way out', async (step, words) => {
  const project = stageOn({ 'a.csv': 'id,x\nb,1\n' }, { transformations: [step] });
  expect((await project.failure()).message).toContain(words);
});

test('a code in a struct does not equal a number', async () => {
  const transformations = [{ id: 'filter', criteria: 'd.a.code == 7' }];
  const project = stageOn({ 'a.jsonl': '{"a":{"code":"007"}}\n' }, { transformations });
  expect((await project.failure()).message).toContain('without being changed');
});

test('infinity in a list is not written as missing', async () => {
  const project = stageOn({ 'a.jsonl': '{"a":[Infinity,{"b":-Infinity}]}\n' }, {}, 'jsonl');
  await project.run();
  expect(JSON.parse(project.text('out/a.jsonl'))).toEqual({ a: [Infinity, { b: -Infinity }] });
});

test.each([
  [[{ id: 'count' }], 1],
  [[{ id: 'count', as: 'count' }], 0],
  [[{ id: 'groupby', keys: 'a' }, { id: 'count' }], 0],
])('%j names pandas.count in %i lines of the log', async (transformations, lines) => {
  const project = stageOn({ 'a.csv': 'a,b\n1,\n1,2\n' }, { transformations });
  await project.run();
  expect(project.logged.filter((line) => line.includes('pandas.count'))).toHaveLength(lines);
  expect(project.warnings).toEqual([]);
  expect(project.text('out/a.csv')).toMatch(/count\n(1,)?2\n$/);
});
