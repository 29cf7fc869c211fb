import { Ajv, type ValidateFunction } from 'ajv';
import { type KeyPath, type Problem, StagerunError } from '../errors.js';
import { nearest, quoted, suggest } from '../messages.js';
import { asDeclared, forValidation } from './declared-values.js';
import { childOf, ownValue } from './mapping.js';
import { isMapping, type JsonSchema, type Option } from './option.js';
import { describeSchema, describeValue, hintForValue, isOfKind, nameOf } from './option-messages.js';

// The schemas are our own and `mistakesIn` words the errors, so ajv need not check the first or write the second.
const ajv = new Ajv({
  strict: false,
  meta: false,
  validateSchema: false,
  messages: false,
  ownProperties: true,
  // A validator runs only a few times, so optimising it costs more than it saves.
  code: { optimize: false },
});
const validators = new Map<string, ValidateFunction>();

/** Returns `value` with its declared type, or throws every mistake in it. `at` is where the value stands. */
export function checkOptions<Value>(option: Option<Value>, value: unknown, at: KeyPath = []): Value {
  const declared = asDeclared(option.schema, value);
  if (fits(option, declared)) return declared;
  throw new StagerunError(
    'configuration',
    mistakesIn(option.schema, forValidation(option.schema, declared), at),
  );
}

/** As `checkOptions`, but undefined for a value with a mistake. */
export function ifItFits<Value>(option: Option<Value>, value: unknown): Value | undefined {
  const declared = asDeclared(option.schema, value);
  return fits(option, declared) ? declared : undefined;
}

export function fits<Value>(option: Option<Value>, value: unknown): value is Value {
  return mistakesIn(option.schema, forValidation(option.schema, value), []).length === 0;
}

/** Options of one shape share a validator. */
function accepts({ description: _, ...shape }: JsonSchema, value: unknown): boolean {
  const key = JSON.stringify(shape);
  const validate = validators.get(key) ?? ajv.compile(shape);
  validators.set(key, validate);
  return validate(value);
}

/** Walks down to the parts that do not fit, so that each has one message. */
function mistakesIn(schema: JsonSchema, value: unknown, at: KeyPath): Problem[] {
  // Key by key, so that ajv compiles only the options that were given.
  if (schema.properties && isMapping(value)) return mistakesInMapping(schema, value, at);
  if (accepts(schema, value)) return [];
  if (!isOfKind(schema, value)) return [wrongValue(schema, value, at)];
  if (schema.anyOf) return mistakesInChoice(schema.anyOf, value, at);
  if (isMapping(value)) return mistakesInMapping(schema, value, at);
  if (!Array.isArray(value)) return [wrongValue(schema, value, at)];
  return [
    ...wrongLength(schema, value.length, at),
    ...value.flatMap((item, index) => mistakesIn(schema.items ?? {}, item, [...at, index])),
  ];
}

/** The choice that the user meant is of the value's kind, knows most of its keys, and has the fewest mistakes. */
function mistakesInChoice(choices: readonly JsonSchema[], value: unknown, at: KeyPath): Problem[] {
  const meant = choices.filter((choice) => isOfKind(choice, value));
  if (typeof value !== 'object') return [wrongValue({ anyOf: meant }, value, at)];
  const keys = isMapping(value) ? Object.keys(value) : [];
  const [best] = meant
    .map((choice) => ({
      known: keys.filter((key) => nearest(key, Object.keys(choice.properties ?? {})) !== undefined).length,
      mistakes: mistakesIn(choice, value, at),
    }))
    .sort((a, b) => b.known - a.known || a.mistakes.length - b.mistakes.length);
  return best?.mistakes ?? [];
}

function mistakesInMapping(schema: JsonSchema, value: Readonly<Record<string, unknown>>, at: KeyPath) {
  const { properties = {}, required = [], additionalProperties: others = true } = schema;
  const absent = Object.keys(properties).filter((name) => childOf(value, name) === undefined);
  const misspelt = new Set<string>();
  const problems = Object.entries(value).flatMap(([key, child]): Problem[] => {
    const declared = ownValue(properties, key);
    if (declared) return child === undefined ? [] : mistakesIn(declared, child, [...at, key]);
    if (typeof others === 'object') return mistakesIn(others, child, [...at, key]);
    // Where any key is allowed, one is taken for a typo only when a required key is missing.
    const likely = others ? absent.filter((name) => required.includes(name)) : absent;
    const meant = nearest(key, likely) ?? shortFor(key, likely);
    if (meant !== undefined) misspelt.add(meant);
    if (others && meant === undefined) return [];
    return [unknownOption(key, child, meant, Object.keys(properties), at)];
  });
  const missing = required.filter((name) => absent.includes(name) && !misspelt.has(name));
  const [unknown] = problems.filter(
    (problem) => problem.mention !== undefined && problem.at?.length === at.length + 1,
  );
  // One unknown option beside one missing option is a single mistake, however unlike the names are.
  if (unknown && missing.length === 1 && misspelt.size === 0) {
    const hint = `did you mean ${JSON.stringify(missing[0])}, which is required?`;
    return problems.map((problem) => (problem === unknown ? { ...unknown, hint } : problem));
  }
  return [...problems, ...missing.map((name) => missingOption(name, properties[name], at))];
}

/** The one name that starts with this word, as "min_value" does with "min". */
function shortFor(word: string, names: readonly string[]): string | undefined {
  const longer = names.filter((name) => name.startsWith(`${word}_`));
  return longer.length === 1 ? longer[0] : longer.find((name) => name === `${word}_value`);
}

function unknownOption(
  key: string,
  value: unknown,
  meant: string | undefined,
  names: readonly string[],
  at: KeyPath,
): Problem {
  const lacksSpace = value === null && /^\w+[:=]\S/.test(key);
  const guess =
    meant === undefined ? suggest(key, names, 'options') : `did you mean ${JSON.stringify(meant)}?`;
  return {
    message: `unknown option ${JSON.stringify(key)}`,
    hint: lacksSpace
      ? `put ${/^\w+:/.test(key) ? 'a space after the colon' : 'a colon and a space for the ='}: ${key.replace(/[:=]/, ': ')}`
      : guess,
    at: [...at, key],
    mention: key,
  };
}

function missingOption(name: string, schema: JsonSchema | undefined, at: KeyPath): Problem {
  const about = schema?.description
    ?.replace(/\.$/, '')
    .replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
  return {
    message: `missing option "${name}"`,
    hint: `add "${name}": ${about ?? describeSchema(schema ?? {})}`,
    at,
  };
}

function wrongValue(schema: JsonSchema, value: unknown, at: KeyPath): Problem {
  const keys = [...new Set([...(schema.required ?? []), ...Object.keys(schema.properties ?? {})])];
  const hint =
    hintForValue(schema, value) ??
    (keys.length > 0 ? `indent its keys below it: ${quoted(keys, 6)}` : undefined);
  const message = `${nameOf(at)} must be ${describeSchema(schema)}, not ${describeValue(value)}`;
  return hint === undefined ? { message, at } : { message, hint, at };
}

function wrongLength(
  { minItems = 0, maxItems = Infinity }: JsonSchema,
  length: number,
  at: KeyPath,
): Problem[] {
  if (length >= minItems && length <= maxItems) return [];
  if (minItems === 1 && length === 0) return [{ message: `${nameOf(at)} must not be an empty list`, at }];
  const bound = length < minItems ? `at least ${minItems}` : `at most ${maxItems}`;
  const wanted = minItems === maxItems ? minItems : bound;
  return [{ message: `${nameOf(at)} must have ${wanted} items, not ${length}`, at }];
}
