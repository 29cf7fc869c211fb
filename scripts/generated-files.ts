import { functionPage } from './function-page.js';
import { paramsSchema } from './params-schema.js';
import { stepPage } from './step-pages.js';

/** The text of each file, by its path from the root of the package. */
export function generatedFiles(): Record<string, string> {
  return {
    'schemas/params.schema.json': `${JSON.stringify(paramsSchema(), null, 2)}\n`,
    'docs/transformations.md': stepPage('transformations'),
    'docs/checks.md': stepPage('validations'),
    'docs/functions.md': functionPage(),
  };
}
