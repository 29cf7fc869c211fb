import { Ajv, type ErrorObject } from 'ajv';
import { type KeyPath, type Problem, StagerunError } from '../errors.js';
import { suggest } from '../phrases.js';
import { isMapping, type JsonSchema, type Option } from './option.js';

const ajv = new Ajv({
  allErrors: true,
  strict: false,
  meta: false,
  validateSchema: false,
  ownProperties: true,
});

/** Returns `value` with its declared type, or throws every mistake in it. `at` is where the value stands. */
export function checkOptions<Value>(option: Option<Value>, value: unknown, at: KeyPath = []): Value {
  const validate = ajv.compile<Value>(option.schema);
  if (validate(value)) return value;
  throw new StagerunError(
    'configuration',
    (validate.errors ?? []).map((error) => explain(error, option.schema, value, at)),
  );
}

function explain(error: ErrorObject, schema: JsonSchema, value: unknown, at: KeyPath): Problem {
  const path = [...at, ...error.instancePath.split('/').slice(1)];
  const key: unknown = error.params.additionalProperty;
  if (typeof key === 'string' && isMapping(value)) {
    return {
      message: `unknown option "${key}"`,
      hint: suggest(key, Object.keys(schema.properties ?? {}), 'options'),
      at: [...path, key],
    };
  }
  return { message: `${path.join('.')} ${error.message}`, at: path };
}
