// Calls a JavaScript function: with an arquero table, and an object of options.
import type { ColumnTable } from 'arquero';
import { configurationError } from '../../errors.js';
import { Frame } from '../../frame/frame.js';
import { childOf, copyOfMapping, type Mapping } from '../../yaml/mapping.js';
import type { Input, UserFunction } from '../user-function.js';
import { kindOf } from './kinds.js';
import type { JavaScriptModules } from './modules.js';
import { type Result, resultsIn } from './results.js';

/** arquero is loaded when a function is first called, and not when a stage is planned. */
const loadBridge = () => import('./bridge.js');

export function javascriptFunction(
  modules: JavaScriptModules,
  name: string,
  exported: unknown,
): UserFunction {
  if (typeof exported !== 'function') {
    throw configurationError(`${name} is ${kindOf(exported)}, not a function`, {
      mention: name,
      hint: childOf(exported, 'columns')
        ? 'a schema goes in validate_schema, as "schema: {import_from: …}"'
        : 'export it as "export function name(table, options)"',
    });
  }
  // Each call may change its copy of the options.
  const call = (args: readonly unknown[], options: Mapping): Promise<unknown> =>
    modules.call(name, () => exported(...args, { ...copyOfMapping(options) }));

  return {
    name,
    declared: Object.fromEntries(Object.entries(exported)),
    async *transform(input, wanted) {
      const { toFrame } = await loadBridge();
      for await (const given of tablesForCalls(input)) {
        const returned = await call([argumentOf(given)], input.options);
        for (const [key, result] of resultsIn(returned, name, wanted)) {
          const parent = given instanceof Map ? given.get(key) : given;
          const others = given instanceof Map ? [...given.values()].filter((table) => table !== parent) : [];
          yield [key, isBlank(result) ? undefined : toFrame(result, wanted.like(key), parent, others)];
        }
      }
    },
    async *validate(input) {
      for await (const given of tablesForCalls(input))
        yield [await call([argumentOf(given)], input.options), given instanceof Map ? 0 : given.numRows()];
    },
    async load({ path, options }, wanted) {
      const results = resultsIn(await call([path], options), name, wanted);
      const { fromResult } = await loadBridge();
      return results.map(([key, result]) => [key, fromResult(result).table]);
    },
    async write({ path, options }, frame) {
      const { toArquero } = await loadBridge();
      await call([await toArquero(frame.groupBy([]).forgetSort()), path], options);
    },
  };
}

type Given = ColumnTable | Map<string, ColumnTable>;

async function* tablesForCalls({ tables, inBatches }: Input): AsyncGenerator<Given> {
  const { toArquero, toArqueroBatches } = await loadBridge();
  if (tables instanceof Frame) {
    yield* inBatches ? toArqueroBatches(tables) : [toArquero(tables)];
    return;
  }
  const all = new Map<string, ColumnTable>();
  for (const [key, frame] of tables) all.set(key, await toArquero(frame));
  yield all;
}

function argumentOf(given: Given): unknown {
  return given instanceof Map ? Object.fromEntries(given) : given;
}

/** `[]`, and the table that arquero makes from it, say nothing about the columns. */
function isBlank(result: Result): boolean {
  return ('numCols' in result ? result.numCols() : result.length) === 0;
}
