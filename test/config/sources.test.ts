// No database is set up here, so none of these may connect.
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { stagerun } from '../support/cli.js';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';

const stageWith = (load, rest = {}) => ({
  since: 2024,
  sql: 'SELECT 1 ORDER BY 1',
  s: { load: { connection: 'warehouse', ...load }, write: { path: 'out/${key}.csv' }, ...rest },
});

test.each([
  [{}, 'needs exactly one of'],
  [{ table: 't', query: 'SELECT 1' }, 'needs exactly one of'],
  [{ table: 't', path: 'visits.csv' }, 'not both'],
  [{ table: 'a..b' }, 'must be a name'],
  [{ table: 't', parameters: { a: 1 } }, 'takes no "parameters"'],
  [{ table: 't', sep: ';' }, 'unknown option "sep"'],
  [{ table: 't', key_map: {} }, 'unknown option "key_map"'],
  [{ table: 't', dayfirst: true }, 'needs the names of the columns'],
  [{ table: 't', dtype: { a: 'intt' } }, 'intt'],
  [{ table: 't', connection: undefined }, 'add the "connection" of its database'],
  [{ query: 'SELECT 1', connection: undefined }, 'missing option "connection"'],
  [{ query: '-- nothing' }, 'the query is empty'],
  [{ query: 'SELECT :sinse', parameters: { since: 1 } }, 'has :sinse'],
  [{ query: "SELECT ':since'", parameters: { since: 1 } }, 'does not use the parameter "since"'],
  [{ query: 'SELECT 1; SELECT 2' }, 'several statements'],
  [{ query_file: 'absent.sql' }, 'absent.sql'],
])('%j is a mistake', async (load, message) => {
  const { errors } = await projectWith(stageWith(load)).check();
  expect(lines(errors)).toEqual([expect.stringContaining(message)]);
});

test.each([
  [{ query: 'SELECT 1' }, ['no ORDER BY']],
  [{ query: 'SELECT $(since) ORDER BY 1' }, ['"since" pasted into it']],
  [{ query: '$(sql)' }, []],
  [{ query_file: 'q.sql' }, ['$(since) is not filled']],
])('%j warns of %j', async (load, expected) => {
  const { warnings } = await projectWith(stageWith(load), {
    'q.sql': "SELECT '$(since)' ORDER BY 1",
  }).check();
  expect(warnings.map(({ message }) => message)).toEqual(
    expected.map((text) => expect.stringContaining(text)),
  );
});

test.each([
  'connection: "postgresql://u:zebra@h/d"',
  'connection: {url: "postgresql://u:zebra quill@h/d"}',
  'connection: {url_env: "host=h password=zebra"}',
  'connection: w, password: zebra',
  'connection: {url_env: U, pwd: "zebra quill"}',
  'conection: "postgresql://u:zebra@h/d"',
  'connection: w, url: "postgresql://u:zebra@h/d"',
  'password: zebra, connection: [',
])('%s is refused, and not shown', (keys) => {
  const { folder } = projectWith(`s:\n  load: {table: t, ${keys}}\n`);
  for (const args of [
    ['check', '--json'],
    ['run', 's'],
  ]) {
    const { status, stdout, stderr } = stagerun(folder, args);
    expect(status).toBe(2);
    expect(stdout + stderr).not.toMatch(/zebra|quill/);
  }
});

test('the entry always runs, and depends on its query file', () => {
  const load = { query_file: 'sql/$(item).sql', parameters: { since: '$(since)' }, key: 'rows' };
  const params = stageWith(load, { foreach: ['a', 'b'], write: { path: '$(item).csv' } });
  const { folder } = projectWith(params, { 'sql/a.sql': 'SELECT :since', 'sql/b.sql': 'SELECT :since' });
  expect(parse(stagerun(folder, ['get-config', 's']).stdout).stages.s.do).toMatchObject({
    always_changed: true,
    deps: ['sql/${item}.sql'],
    params: expect.arrayContaining(['since']),
  });
});

test('check takes the columns from the schema', async () => {
  const load = { table: 'clinic.visits', schema: { columns: { age: { dtype: 'int' } } } };
  const project = projectWith(
    stageWith(load, { transformations: [{ id: 'filter', criteria: 'd => d.agee > 1' }] }),
  );
  expect(lines((await project.check()).errors)).toEqual([expect.stringContaining('agee')]);
  expect(await project.outputs()).toEqual(['out/visits.csv']);
});

test('a test gives rows or a fixture in place of the query', () => {
  const params = stageWith(
    { query_file: 'visits.sql', dtype: { age: 'int' } },
    { transformations: [{ id: 'filter', criteria: 'd => d.age > 17' }] },
  );
  const expected = { visits: [{ age: 30 }] };
  const tests = [
    { name: 'rows', given: { visits: [{ age: 17 }, { age: 30 }] }, expect: expected },
    { name: 'fixture', given: { visits: 'few.csv' }, expect: expected },
  ];
  const { folder } = projectWith(params, {
    'params.test.yaml': JSON.stringify({ s: tests }),
    'few.csv': 'age\n17\n30\n',
  });
  expect(stagerun(folder, ['test']).stdout).toContain('2 passed');
});
