import { describe, expect, test } from 'vitest';
import { stagerun } from '../../../support/cli.js';
import { projectWith } from '../../../support/project.js';

const columns = { id: { alias: 'Patient ID', dtype: 'str' }, age: { alias: 'Age (y)', dtype: 'int', ge: 0 } };
const DATA = 'Patient ID,ward,Age (y)\n17,A,30\n18,B,-1\n';
const stage = (load, rest = {}, data = DATA) =>
  projectWith(
    { s: { load: { path: 'd.csv', ...load }, write: { path: '${key}.out.csv' }, ...rest } },
    { 'd.csv': data },
  );

describe.each(['arquero', 'duckdb'])('an alias on %s', (engine) => {
  test('is renamed where it stands, and the schema still fits afterwards', async () => {
    const schema = { columns, on_failure: 'quarantine' };
    const project = stage(
      { schema },
      {
        engine,
        transformations: [{ id: 'derive', values: { id: 'd => d.id + "x"' }, output_schema: { columns } }],
      },
    );
    await project.run();
    expect(project.text('d.out.csv')).toBe('id,ward,age\n17x,A,30\n');
    expect(project.text('d_rejected.out.csv')).toMatch(/^Patient ID,ward,Age \(y\),_errors\n18,B,-1,age: /);
  });

  test('is loaded and checked when no step uses it', async () => {
    const project = stage(
      { schema: { columns } },
      { engine, transformations: [{ id: 'select', columns: ['ward'] }], report: { json: 'r.json' } },
    );
    await project.failure();
    expect(JSON.parse(project.text('r.json')).checks.at(-1)).toMatchObject({ column: 'age', failed: 1 });
  });

  test.each([
    ['NHS No', { patient: { alias: 'NHS No', str_length: { max_value: 1 } } }, []],
    ['who', { patient: { alias: 'who' } }, [{ id: 'not_null', column: 'patient', sensitive: true }]],
  ])('is sensitive under both names: %s', async (header, described, after) => {
    const validations = [
      { id: 'str_length', column: header, max_value: 1 },
      { id: 'validate_schema', schema: { columns: described } },
      ...after,
    ];
    const project = stage(
      {},
      { engine, validations, report: { json: 'r.json', html: 'r.html' } },
      `${header}\nAda Quill\n`,
    );
    await project.failure();
    expect(project.text('r.json') + project.text('r.html')).not.toContain('Quill');
  });
});

test.each([
  [columns, 'id,Patient ID,Age (y)\n1,2,3\n', 'has both'],
  [columns, 'Patient ID\n1\n', 'Age (y)\\" is not in table'],
  [{ a: { alias: 'b' }, b: { alias: 'a' } }, DATA, 'is also the name of column'],
  [{ a: { alias: 'x' }, b: { alias: 'x' } }, DATA, 'is also that of column'],
  [{ a: { alias: 'x', regex: true } }, DATA, 'cannot have an'],
  [{ a: { fields: { b: { alias: 'x' } } } }, DATA, 'cannot be used inside'],
])('check refuses %j', async (described, data, words) => {
  expect(JSON.stringify(await stage({ schema: { columns: described } }, {}, data).check())).toContain(words);
});

test('synthesize writes the names of the file', () => {
  const { folder } = projectWith({}, { 'schema.json': JSON.stringify({ columns }) });
  expect(stagerun(folder, ['synthesize', 'schema.json'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Patient ID,Age \(y\)\n/),
  });
});

test.each([
  ['int', 'str', {}, 1],
  ['int8', 'int64', {}, 1],
  ['int', 'int64', {}, 0],
  ['str', 'string', {}, 0],
  ['int', undefined, {}, 0],
  ['int', 'str', { ward: { dtype: 'str' } }, 0],
])('parents that say %s and %s, under %j', async (first, second, own, count) => {
  const parents = [first, second].map((dtype) => ({ columns: { ward: { dtype } } }));
  const { warnings } = await stage({ schema: { extends: parents, columns: own } }).check();
  expect(warnings.filter(({ message }) => message.includes('column "ward" different types'))).toHaveLength(
    count,
  );
});
