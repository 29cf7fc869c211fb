import { configurationError } from '../../../errors.js';
import { checkOptions } from '../../../yaml/check-options.js';
import { without } from '../../../yaml/mapping.js';
import { object, openObject, optional, text } from '../../../yaml/option.js';
import { SOURCE_KEYS, schemaSource } from '../../schema/document.js';
import { policyOf, policyOptions } from '../policy.js';
import type { Validation } from '../validation.js';
import { prepareSchema } from './prepare-schema.js';

const options = {
  schema: optional(
    schemaSource,
    'The schema: inline, a path, or one of from_yaml, from_json and import_from.',
  ),
  from_yaml: optional(text, 'In place of "schema": the path of a YAML file.'),
  from_json: optional(text, 'In place of "schema": the path of a JSON file.'),
  import_from: optional(
    text,
    'In place of "schema": a schema in TypeScript or Python, or a function that returns one.',
  ),
  ...policyOptions,
};

const [open, closed] = [openObject(options), object(options)];

export const validateSchema: Validation = {
  id: 'validate_schema',
  aliases: ['validate_pandera_schema'],
  summary: "The table meets a schema, written in pandera's format.",
  options,
  takesOtherOptions: true,
  example: {
    schema: { columns: { id: { dtype: 'int', unique: true }, age: { dtype: 'int', nullable: true, ge: 0 } } },
  },
  async prepare(given, context) {
    const checked = checkOptions(open, given);
    const [key, second] = (['schema', ...SOURCE_KEYS] as const).filter((name) => checked[name] !== undefined);
    if (key === undefined) {
      checkOptions(closed, given);
      throw configurationError('missing option "schema"', {
        hint: 'add "schema": a schema, or the path of one',
        at: [],
      });
    }
    if (second !== undefined)
      throw configurationError(`"${key}" and "${second}" are both given`, { hint: 'keep one', at: [second] });
    const values = without(given, Object.keys(options));
    return prepareSchema(key === 'schema' ? checked.schema : { [key]: checked[key] }, context, {
      at: key === 'schema' ? [key] : [],
      isValidation: true,
      policy: policyOf(checked),
      arguments: { values, reject: () => void checkOptions(closed, given) },
    });
  },
};
