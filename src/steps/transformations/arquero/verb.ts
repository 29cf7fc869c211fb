import { configurationError, type KeyPath, restated } from '../../../errors.js';
import { type Mapping, ownValue } from '../../../yaml/mapping.js';
import { anything, isMapping, list, type Options, optional } from '../../../yaml/option.js';
import { declareTransformation, type Transformation } from '../transformation.js';

type Declaration<Declared extends Options> = Parameters<typeof declareTransformation<Declared>>[0] & {
  /** As arquero's method takes them. `...name` takes the rest, and `options` holds the options not named here. */
  readonly parameters: readonly string[];
  /** Hints for a mistake in these options, most of them those of the pandas method of the same name. `*` is any unknown one. */
  readonly advice?: Readonly<Record<string, string>>;
};

interface Argument {
  readonly name: string;
  readonly value: unknown;
  readonly at: KeyPath;
}

/** A method of arquero's table, whose arguments may be given by name, by position in `args`, or under `options`. */
export function declareVerb<Declared extends Options>(declaration: Declaration<Declared>): Transformation {
  const { parameters } = declaration;
  const byName = declareTransformation(declaration);
  if (parameters.length === 0) return byName;
  const call = `${declaration.id}(${parameters.join(', ')})`;
  const advice = declaration.advice ?? {};
  const { id, aliases, summary, example } = declaration;
  return {
    id,
    aliases,
    summary,
    example,
    get options() {
      return withArguments(declaration.options, parameters, call);
    },
    async prepare(given, context) {
      const args = argumentsIn(given, parameters, call);
      try {
        return await byName.prepare(
          Object.fromEntries(args.map(({ name, value }) => [name, value])),
          context,
        );
      } catch (error) {
        const asWritten = ([name, ...rest]: KeyPath): KeyPath => {
          const at = args.find((argument) => argument.name === name)?.at;
          return at ? [...at, ...rest] : [];
        };
        throw restated(error, (problem) => {
          if (!problem.at) return problem;
          const name = String(problem.at[0]);
          const isUnknown = problem.at.length > 0 && !Object.hasOwn(declaration.options, name);
          const hint = ownValue(advice, name) ?? (isUnknown ? advice['*'] : undefined) ?? problem.hint;
          return { ...problem, hint, at: asWritten(problem.at) };
        });
      }
    },
  };
}

/** For the docs and the editor. Any option may be left out, because it may be given by position. */
function withArguments(options: Options, parameters: readonly string[], call: string): Options {
  const named = Object.entries(options).map(([name, option]) => [
    name,
    'optional' in option
      ? option
      : optional(option, `${option.schema.description} Required, here or in \`args\`.`),
  ]);
  return {
    ...Object.fromEntries(named),
    args: optional(list(anything), `The arguments by position: ${call}.`),
    ...(parameters.includes('options') && {
      options: optional({ schema: { type: 'object' } }, 'The same options, nested as arquero has them.'),
    }),
  };
}

function argumentsIn(given: Mapping, parameters: readonly string[], call: string): Argument[] {
  const written = entriesOf(given, []);
  if (!Object.hasOwn(given, 'args') && !Object.hasOwn(given, 'options')) return written;
  const args = written
    .flatMap((argument) =>
      argument.name === 'args' ? byPosition(argument.value, parameters, call) : argument,
    )
    .flatMap((argument) => {
      const { name, value, at } = argument;
      if (name !== 'options' || !parameters.includes(name)) return argument;
      if (!isMapping(value)) throw configurationError(`the options of ${call} must be a mapping`, { at });
      return entriesOf(value, at);
    });
  const repeated = args.find(({ name }, index) => args.findIndex((other) => other.name === name) < index);
  if (repeated) {
    throw configurationError(`"${repeated.name}" is given twice`, {
      at: repeated.at,
      hint: 'remove one of them',
    });
  }
  return args;
}

function entriesOf(mapping: Mapping, at: KeyPath): Argument[] {
  return Object.entries(mapping).map(([name, value]) => ({ name, value, at: [...at, name] }));
}

function byPosition(args: unknown, parameters: readonly string[], call: string): Argument[] {
  const hint = `list the arguments of ${call}`;
  if (!Array.isArray(args)) throw configurationError('"args" must be a list', { at: ['args'], hint });
  if (args.length > parameters.length && !parameters.at(-1)?.startsWith('...'))
    throw configurationError('"args" has too many items', { at: ['args', parameters.length], hint });
  return parameters.slice(0, args.length).flatMap((name, index): Argument[] => {
    if (name.startsWith('...'))
      return [{ name: name.slice(3), value: args.slice(index).flat(), at: ['args'] }];
    return args[index] === null ? [] : [{ name, value: args[index], at: ['args', index] }];
  });
}
