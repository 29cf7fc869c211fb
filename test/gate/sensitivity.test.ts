import { describe, expect, test } from 'vitest';
import { validate } from '../../src/index.js';
import { stagerun } from '../support/cli.js';
import { projectWith } from '../support/project.js';

const files = {
  'people.csv': 'Full Name,Code,age\nSmithson,41,4\nJoneson,Z9secret,50\n',
  'm.js': `export function quote(table) {
    throw new Error('bad: ' + table.array(table.columnNames()[0]).join(', ') + ', aged ' + table.get('age', 1));
  }`,
};
const secrets = /smithson|joneson|Z9secret/i;
const cleanNames = { id: 'clean_names' };
const sensitive = { id: 'not_null', columns: ['full_name', 'code'], sensitive: true };
const quote = { id: 'custom', import_from: 'm.quote' };

function projectOf({ load = {}, ...stage }) {
  const parts = { transformations: [cleanNames], validations: [sensitive], write: { path: 'out.csv' } };
  return projectWith({ s: { load: { path: 'people.csv', ...load }, ...parts, ...stage } }, files);
}

const toInteger = (name) => ({ id: 'astype', dtype: { [name]: 'int' } });
const upperCase = { id: 'derive', values: { loud: 'd => op.upper(d.full_name)' } };

test.each([
  ['load', { load: { dtype: { 'Full Name': 'int' } } }],
  ['a schema under its earlier name', { load: { schema: { columns: { 'Full Name': { isin: ['a'] } } } } }],
  ['a step before its renaming', { transformations: [toInteger('Full Name'), cleanNames] }],
  ['a step on a column made of it', { transformations: [cleanNames, upperCase, toInteger('loud')] }],
  ["a user's transformation", { transformations: [cleanNames, quote] }],
  ["a user's transformation on DuckDB", { transformations: [quote, cleanNames], engine: 'duckdb' }],
  ["a user's validation", { validations: [sensitive, quote] }],
  ["a user's writer", { write: { path: 'out.csv', format: 'custom', import_from: 'm.quote' } }],
])('a sensitive value is not shown by %s', async (_, stage) => {
  const project = projectOf(stage);
  const { message } = await project.failure();
  expect(message).toContain('***');
  expect(JSON.stringify([message, project.logged, project.warnings])).not.toMatch(secrets);
});

test("the rest of a user's message is kept", async () => {
  const { message } = await projectOf({ transformations: [cleanNames, quote] }).failure();
  expect(message).toContain('m.quote failed: bad: ***, ***, aged ***');
});

test.each(['arquero', 'duckdb'])(
  'lists, dates and groups do not hinder the masking on %s',
  async (engine) => {
    const values = { parts: 'd => op.split(d.full_name, "s")', day: 'd => op.datetime(2024, 1, d.age)' };
    const transformations = [cleanNames, { id: 'derive', values }, { id: 'groupby', keys: ['code'] }, quote];
    expect((await projectOf({ transformations, engine }).failure()).message).toContain('bad: ***, ***');
  },
);

test('a stage with nothing sensitive shows its values', async () => {
  const project = projectOf({ transformations: [toInteger('Full Name')], validations: [] });
  expect((await project.failure()).message).toContain('Smithson');
});

test('preview masks a column before it has its sensitive name', () => {
  const { stdout } = stagerun(projectOf({}).folder, ['preview', 's', '--after', '0']);
  expect(stdout).toMatch(/^\*\*\* +\*\*\* +50$/m);
});

test.each([
  ['a step gives it new values', { id: 'fillna', value: { who: 'nobody' } }],
  ["a user's function copies its rows", { id: 'custom', import_from: 'copy.rows' }],
  ['it is stacked', { id: 'concat', tables: 'people' }],
])('a renamed column stays sensitive after %s', async (_, step) => {
  const stage = {
    load: { path: 'people.csv', schema: { columns: { 'Full Name': { sensitive: true } } } },
    transformations: [
      { id: 'rename', columns: { 'Full Name': 'who' } },
      step,
      { id: 'rename', columns: { who: 'person' } },
    ],
    validations: [{ id: 'isin', column: 'person', allowed_values: ['a'] }],
    write: { path: 'out.csv' },
  };
  const copy = 'export const rows = (table) => table.array("who").reverse().map((who) => ({ who }));';
  const { message } = await projectWith({ s: stage }, { ...files, 'copy.js': copy }).failure();
  expect(message).toContain('***');
  expect(message).not.toMatch(secrets);
});

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  const patients = {
    'p.csv': `who,ref,spaced,NHS No,phone,ward
Smithson,9990000018,999 000 0018,12,7700900001,A
Joneson,9990000026,999 000 0026,34,7700900002,A
`,
    'm.js': `export const copy = (table) => table.objects().map((row) => ({ fresh: String(row.ref) }));
      export const rename = (table) => table.rename({ who: 'person' });
      export const quote = (table) => { throw new Error(table.get('ref', 0) + ' in ward ' + table.get('ward', 0)); };`,
  };
  const schema = { columns: { who: { sensitive: true } } };
  const failing = (column, more = {}) => ({
    id: 'str_length',
    column,
    min_value: 99,
    on_failure: 'warn',
    ...more,
  });
  const derive = (values) => ({ id: 'derive', values });
  const stageOf = (parts, load = {}) =>
    projectWith(
      { s: { engine, load: { path: 'p.csv', ...load }, write: { path: 'out.csv' }, ...parts } },
      patients,
    );

  /** Of these columns, those whose failure cases show values. */
  async function shown(transformations, columns, load = { schema }, more = []) {
    const validations = [...columns.map((column) => failing(column)), ...more];
    const { reports } = await stageOf({ transformations, validations }, load).run();
    const checks = reports[0].checks.filter(({ check }) => check === 'str_length');
    expect(checks.filter(({ cases }) => cases.length > 0)).toHaveLength(columns.length);
    return checks
      .filter(({ cases }) => cases.some(({ value }) => value !== '***'))
      .map(({ column }) => column);
  }

  test('what is computed from a sensitive column is masked, but for counts and ranks', async () => {
    const telling = {
      loud: 'd => op.upper(d.who)',
      flag: 'd => d.who == "Smithson" ? "y" : "n"',
      last: 'd => op.lag(d.who)',
      most: 'd => op.max(d.who)',
    };
    const harmless = {
      people: 'd => op.distinct(d.who)',
      known: 'd => d.who != null',
      place: 'd => op.row_number()',
      small: 'd => op.lower(d.ward)',
    };
    const steps = [
      { id: 'orderby', keys: ['who'] },
      derive({ ...telling, ...harmless }),
      derive({ twice: 'd => d.loud + d.ward' }),
    ];
    const columns = [...Object.keys({ ...telling, ...harmless }), 'twice'];
    expect(await shown(steps, columns)).toEqual(Object.keys(harmless));
  });

  test.each([
    [
      'rollup',
      [
        { id: 'groupby', keys: { initial: 'd => op.substring(d.who, 0, 1)' } },
        { id: 'rollup', values: { one: 'd => op.any(d.who)', n: 'd => op.valid(d.who)' } },
      ],
      ['initial', 'one'],
      ['n'],
    ],
    ['fold', [{ id: 'fold', values: ['who', 'ward'] }], ['value'], ['key']],
    ['pivot', [{ id: 'pivot', keys: 'ward', values: { who: 'd => op.any(d.who)' } }], ['A'], []],
    ['unroll', [{ id: 'unroll', values: { part: 'd => op.split(d.who, "e")' } }], ['part'], ['ward']],
    ['spread', [{ id: 'spread', values: { part: 'd => op.split(d.who, "e")' } }], ['part_1'], ['ward']],
    ['transpose', [{ id: 'transpose' }], ['0'], ['index']],
    ["a user's renaming", [{ id: 'custom', import_from: 'm.rename' }], ['person'], ['ward']],
  ])('a sensitive column is followed through %s', async (_, steps, masked, plain) => {
    expect(await shown(steps, [...masked, ...plain])).toEqual(plain);
  });

  test('NHS numbers are masked with no check that says so', async () => {
    const steps = [derive({ key: 'd => d.ward + d.spaced', nhs_numbers: 'd => op.distinct(d.ref)' })];
    const columns = ['ref', 'spaced', 'NHS No', 'key', 'nhs_numbers', 'phone', 'who'];
    expect(await shown(steps, columns, {})).toEqual(['nhs_numbers', 'phone', 'who']);
    expect(await shown([{ id: 'custom', import_from: 'm.copy' }], ['fresh'], {})).toEqual([]);
    const { message } = await stageOf({ transformations: [quote] }).failure();
    expect(message).toContain('*** in ward A');
  });

  test.each([
    ['unroll', 'part'],
    ['spread', 'part_1'],
  ])('NHS numbers are found once %s takes them out of a list', async (id, column) => {
    const transformations = [{ id, values: { part: 'd => op.split(d.refs, ";")' } }];
    const stage = { engine, load: { path: 'a.csv' }, transformations, validations: [failing(column)] };
    const text = 'id,refs\n1,9990000018;9990000026\n';
    const project = projectWith({ s: { ...stage, write: { path: 'out.csv' } } }, { 'a.csv': text });
    const { reports } = await project.run();
    expect(new Set(reports[0].checks[0].cases.map(({ value }) => value))).toEqual(new Set(['***']));
  });

  test('NHS numbers are found far down a sparse column', async () => {
    const stage = { engine, load: { path: 'a.csv' }, validations: [failing('ref'), failing('phone')] };
    const text = `id,ref,phone\n${'1,,\n'.repeat(60)}2,9990000018,7700900001\n`;
    const { reports } = await projectWith({ s: stage }, { 'a.csv': text }).run();
    expect(reports[0].checks.map(({ cases }) => cases[0].value)).toEqual(['***', 7700900001]);
  });

  test('"sensitive: false" shows what was only inferred', async () => {
    const steps = [derive({ size: 'd => op.length(d.who)' }), derive({ twice: 'd => d.size * 2' })];
    const open = [{ id: 'not_null', columns: ['size', 'ref', 'who'], sensitive: false }];
    const columns = ['size', 'twice', 'ref', 'who', 'spaced'];
    expect(await shown(steps, columns, { schema }, open)).toEqual(['size', 'ref']);
  });
});

test('a table that is validated alone shows no NHS number', async () => {
  const { checks } = await validate([{ id: 9990000018 }, { id: 9990000018 }], {
    columns: { id: { unique: true } },
  });
  expect(checks.flatMap(({ cases }) => cases.map(({ value }) => value))).toEqual(['***', '***']);
});
