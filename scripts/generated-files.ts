import { paramsSchema } from './params-schema.js';

/** The text of each file, by its path from the root of the package. */
export function generatedFiles(): Record<string, string> {
  return { 'schemas/params.schema.json': `${JSON.stringify(paramsSchema(), null, 2)}\n` };
}
