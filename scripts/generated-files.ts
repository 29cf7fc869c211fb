import { testFileOption } from '../src/review/testing/test-file.js';
import { functionPage } from './function-page.js';
import { paramsSchema } from './params-schema.js';
import { stepPage } from './step-pages.js';
import { supportPage } from './support-page.js';

const testsSchema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'params.test.yaml for stagerun',
  description: 'Each key is a stage, with the list of its tests.',
  ...testFileOption.schema,
};

/** The text of each file, by its path from the root of the package. */
export async function generatedFiles(): Promise<Record<string, string>> {
  return {
    'schemas/params.schema.json': `${JSON.stringify(paramsSchema(), null, 2)}\n`,
    'schemas/params.test.schema.json': `${JSON.stringify(testsSchema, null, 2)}\n`,
    'docs/transformations.md': stepPage('transformations'),
    'docs/checks.md': stepPage('validations'),
    'docs/functions.md': functionPage(),
    'docs/engine-support.md': await supportPage(),
  };
}
