import { problemsOf } from '../../../errors.js';
import { isMapping } from '../../../yaml/option.js';
import { PythonObject } from '../../schema/python-object.js';
import type { PlanContext } from '../../step.js';
import { pythonSchema } from './python-schema.js';
import { prepareStaticSchema, type SchemaStep, type SchemaUse } from './static-schema.js';

/** As `prepareStaticSchema`, but `import_from` may also name a schema in Python. */
export async function prepareSchema(
  source: unknown,
  context: PlanContext,
  use: SchemaUse = {},
): Promise<SchemaStep> {
  const name = isMapping(source) && Object.keys(source).length === 1 ? source.import_from : undefined;
  // What is wrong with the import is reported below, at its place.
  const exported =
    typeof name === 'string' && (await context.importExport(name).catch((error) => void problemsOf(error)));
  return exported instanceof PythonObject
    ? pythonSchema(String(name), exported, context, use)
    : prepareStaticSchema(source, context, use);
}
