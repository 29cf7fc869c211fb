import { expect, test } from 'vitest';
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
