// Cases where a column may rightly be absent, so that a typo would turn an option or a rule off.
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { projectWith } from '../support/project.js';

const found = (problems) =>
  problems.map(({ position, hint }) => [basename(position.file), position.line, hint]);
const MEANT_AGE = 'did you mean "age"?';

describe.each([
  ['dtype', 'float'],
  ['na_values', '[-999]'],
  ['date_format', '"%Y"'],
])('%s', (option, value) => {
  const stage = (path, column = 'agee') => `s:
  load:
    path: ${path}
    ${option}:
      ${column}: ${value}
`;
  const atItsLine = [['params.yaml', 5, MEANT_AGE]];

  test('a typo is a warning of check, and is said once in a run', async () => {
    const project = projectWith(stage('visits.csv'));
    expect(found((await project.check()).warnings)).toEqual(atItsLine);
    await project.run();
    expect(found(project.warnings)).toEqual(atItsLine);
  });

  test('it is found before an earlier stage writes the file', async () => {
    const project = projectWith(
      `${stage('mid.csv')}first: {load: {path: visits.csv}, write: {path: mid.csv}}`,
    );
    expect(found((await project.check()).warnings)).toEqual(atItsLine);
  });

  test('it is left to the run where only the rows tell the names', async () => {
    const project = projectWith(stage('rows.json'), { 'rows.json': '[{"age": 3}]' });
    await project.run();
    expect(project.warnings).toMatchObject([{ hint: MEANT_AGE }]);
  });

  test('a name like no column may be for another file', async () => {
    expect(await projectWith(stage('visits.csv', 'elsewhere')).check()).toMatchObject({
      errors: [],
      warnings: [],
    });
  });
});

describe('a JSON Schema', () => {
  const projectOf = (schema, transformations = []) =>
    projectWith(
      {
        s: {
          load: { path: 'visits.csv' },
          transformations,
          write: { path: 'out.csv' },
          validations: [{ id: 'validate_json_schema', schema: 'row.json' }],
        },
      },
      { 'row.json': JSON.stringify(schema, null, 2) },
    );

  test('a typo in its properties is a warning', async () => {
    const { errors, warnings } = await projectOf({
      properties: { elsewhere: {}, agee: { maximum: 1 } },
    }).check();
    expect([errors, found(warnings)]).toEqual([[], [['row.json', 4, MEANT_AGE]]]);
  });

  test('a typo in what it requires stops a run before it loads', async () => {
    const project = projectOf({ required: ['id', 'agee'], properties: { agee: {} } });
    const { errors, warnings } = await project.check();
    expect([found(errors), warnings]).toEqual([[['row.json', 4, MEANT_AGE]], []]);
    expect([(await project.failure()).kind, project.logged]).toEqual(['configuration', []]);
  });

  test('a required column that the file lacks is an error of check, and a failed validation in a run', async () => {
    const project = projectOf({ required: ['elsewhere'] });
    expect((await project.check()).errors).toMatchObject([
      { message: expect.stringContaining('"elsewhere"') },
    ]);
    expect((await project.failure()).kind).toBe('validation');
  });

  test('nothing is said of a property beside the column that it is like, nor of unknown columns', async () => {
    const clean = { errors: [], warnings: [] };
    expect(await projectOf({ properties: { age: {}, ages: {} } }).check()).toMatchObject(clean);
    const unknown = projectOf({ required: ['idd'], properties: { agee: {} } }, [{ id: 'transpose' }]);
    expect(await unknown.check()).toMatchObject(clean);
  });
});
