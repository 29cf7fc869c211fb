import type { RelationOf } from '../../frame/relation.js';
import type { CompileContext } from './compile-context.js';
import { type Query, type Value, wordsIn } from './query.js';
import type { Session } from './session.js';

export async function filter(
  compiler: CompileContext,
  { input, predicate }: RelationOf<'filter'>,
): Promise<Query> {
  const { session } = compiler;
  const { costs } = session.dialect;
  const { cost } = await compiler.compile(input);
  const {
    query,
    columns: [test = ''],
  } = await compiler.evaluate(input, [predicate], ['kept']);
  const { before, after } =
    cost < costs.worthDeferring ? { before: query, after: [] } : deferValues(session, query, test);
  const kept = session.where({ ...query, source: before.source }, test);
  return after.reduce((rows, layer) => session.withRowValues(rows, layer), kept);
}

/**
 * Takes from a query the values that the test does not need, to be computed only in the rows that pass. Those that
 * might fail stay. The database's own optimiser is not left to do this, since it also changes the order of filters.
 */
function deferValues(session: Session, query: Query, test: string): { before: Query; after: Value[][] } {
  const needed = new Set([test, ...query.unevaluated]);
  const [early, late]: [Value[][], Value[][]] = [[], []];
  let { source } = query;
  for (; source.rowValues && source.inputs[0]; source = source.inputs[0]) {
    const now = source.rowValues.filter(([column]) => needed.has(column));
    early.unshift(now);
    late.unshift(source.rowValues.filter((value) => !now.includes(value)));
    for (const [, sql] of now) for (const word of wordsIn(sql)) needed.add(word);
  }
  if (late.flat().length === 0) return { before: query, after: [] };
  return {
    before: early.reduce((rows, layer) => session.withRowValues(rows, layer), { ...query, source }),
    after: late,
  };
}
