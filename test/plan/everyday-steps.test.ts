import { expect, test } from 'vitest';
import { Modules } from '../../src/modules/modules.js';
import { catalogueWith, stepIn } from '../../src/plan/catalogue.js';
import { everydaySteps } from '../../src/plan/everyday-steps.js';
import { stagerun } from '../support/cli.js';
import { projectWith } from '../support/project.js';

test.each(['transformations', 'validations'])('the everyday %s are those of the catalogue', (section) => {
  const catalogue = catalogueWith(new Modules('.', async () => ({})));
  for (const step of everydaySteps[section])
    for (const name of [step.id, ...(step.aliases ?? [])])
      expect(stepIn(catalogue, section, name)).toBe(step);
});

const validating = (schema, files = {}) =>
  projectWith(
    { s: { load: { path: 'visits.csv' }, validations: [{ id: 'validate_schema', schema }] } },
    files,
  );

test('the command finds any other check in a schema, and makes the schema once', () => {
  const { folder } = validating(
    { import_from: './m.js#make' },
    {
      'm.js': `export function make() {
        console.log('made');
        return { columns: { age: { nullable: true, greater_than: -1 }, ward: { nullable: true, str_startswith: '?' } } };
      }`,
    },
  );
  expect(stagerun(folder, ['run', 's'])).toEqual({
    status: 1,
    stdout: 'made\n',
    stderr: expect.stringContaining('str_startswith'),
  });
});

test('a slip in a schema is reported once, with a suggestion from all the checks', async () => {
  const { errors } = await validating({ columns: { ward: { str_startwith: 'A' } } }).check();
  expect(errors).toMatchObject([{ hint: 'did you mean "str_startswith"?' }]);
});
