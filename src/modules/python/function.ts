// Calls a Python function as dvc-stage does: with a DataFrame, and the options as keywords.
import { warn } from '../../frame/expression/warnings.js';
import { Frame } from '../../frame/frame.js';
import { quoted } from '../../messages.js';
import { asksForOneRow } from '../../steps/validations/boolean-results.js';
import type { Mapping } from '../../yaml/mapping.js';
import { isMapping } from '../../yaml/option.js';
import { underWantedKeys } from '../returned-keys.js';
import { batchesWithOrigins, type Input, type UserFunction } from '../user-function.js';
import { encodeKeywords } from './options.js';
import type { Message } from './process.js';
import type { PythonExport } from './reference.js';
import type { Rows } from './tables.js';

const loadTables = () => import('./tables.js');

export function pythonFunction(name: string, { python, reference }: PythonExport): UserFunction {
  async function call(
    kind: string,
    given: readonly Rows[],
    options: Mapping,
    more: Mapping,
  ): Promise<Message> {
    const { tables, parts } = await (await loadTables()).encodeTables(given);
    return python.request(
      name,
      { kind, function: reference, options: encodeKeywords(options), tables, ...more },
      parts,
    );
  }

  return {
    name,
    declared: {},
    takesLoadOptions: true,
    async *transform(input, wanted) {
      const asDict = !(input.tables instanceof Frame);
      for await (const given of rowsForCalls(input)) {
        const reply = await call('transform', given, input.options, { asDict });
        const results = await (await loadTables()).decodeTables(name, reply, given);
        for (const [key, rows] of underWantedKeys(results, name, wanted, 'a dict')) {
          const isBlank = rows.table.columns.length + rows.table.rowCount === 0;
          yield [key, isBlank ? undefined : frameOf(rows, wanted.like(key))];
        }
      }
    },
    async *validate(input, reduction) {
      const more = {
        asDict: !(input.tables instanceof Frame),
        expected: reduction.expected ?? true,
        needsOneRow: asksForOneRow(reduction),
      };
      for await (const given of rowsForCalls(input)) {
        const { body, parts } = await call('validate', given, input.options, more);
        yield [verdictOf(body.verdict, parts), given[0]?.table.rowCount ?? 0];
      }
    },
    async load(file, wanted) {
      // As written, like dvc-stage's: a function may put the path in its table.
      const reply = await call('load', [], file.options, { path: file.name });
      const results = await (await loadTables()).decodeTables(name, reply, []);
      return underWantedKeys(results, name, wanted, 'a dict').map(([key, { table }]) => [key, table]);
    },
    async write({ path, options }, frame) {
      await call('write', [await rowsOf(frame)], options, { path });
    },
  };
}

export async function rowsOf(frame: Frame): Promise<Rows> {
  return { key: frame.key, index: frame.index, ...(await frame.collectWithOrigins()) };
}

/** The tables of each call. */
async function* rowsForCalls({ tables, inBatches }: Input): AsyncGenerator<Rows[]> {
  if (tables instanceof Frame && inBatches) {
    for await (const batch of batchesWithOrigins(tables))
      yield [{ key: tables.key, index: tables.index, ...batch }];
    return;
  }
  const all: Rows[] = [];
  for (const [key, frame] of tables instanceof Frame ? new Map([[tables.key, tables]]) : tables)
    all.push(await rowsOf(frame.named(key)));
  yield all;
}

/** The result on the engine of `like`. A DataFrame has no groups, so they are made again from its columns. */
export function frameOf({ table, origins, index }: Omit<Rows, 'key'>, like: Frame): Frame {
  const frame = like.from(table, origins).withIndex(index);
  const groups = like.groups.map(([name]) => name);
  if (groups.every((name) => frame.has(name))) return frame.groupBy(groups);
  warn({
    message: `the table is no longer grouped, because Python's result lacks a column of ${quoted(groups)}`,
    hint: 'put the groupby step after this one',
  });
  return frame;
}

/** A number is that of a part with a byte for each row. */
function verdictOf(verdict: unknown, parts: readonly Buffer[]): unknown {
  if (isMapping(verdict))
    return Object.fromEntries(Object.entries(verdict).map(([key, own]) => [key, verdictOf(own, parts)]));
  const bytes = typeof verdict === 'number' && parts[verdict];
  return bytes ? Array.from(bytes, Boolean) : verdict;
}
