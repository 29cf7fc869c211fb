// The query of an entry that reads from a database, and what can be said of it without connecting.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { writtenTextOf } from '../config/placeholder.js';
import type { DatabaseSource, Stage } from '../config/stage.js';
import type { Problem } from '../errors.js';
import { queryReadOptions } from '../formats/databases/options.js';
import type { BoundValue, Query, SqlQuery } from '../formats/databases/reader.js';
import { isOrdered, mistakesIn, placeOf, SYNTAXES, unorderedQuery } from '../formats/databases/sql-text.js';
import { typingRules } from '../formats/typing/rules.js';
import { quoted } from '../messages.js';
import { checkOptions } from '../yaml/check-options.js';
import type { Mapping } from '../yaml/mapping.js';
import { type DataValue, isList, isMapping, object } from '../yaml/option.js';
import { readTextFile } from '../yaml/text-file.js';
import { looksLikeCode, plainOf, WrittenValue } from '../yaml/written-value.js';
import type { SourceInput } from './plan.js';
import type { ProblemCollector } from './problem-collector.js';

export function queryOf(
  { table, query = '', queryFile: file, parameters }: DatabaseSource,
  folder: string,
): Query {
  if (table) return { table };
  const values = Object.entries(parameters).map(
    ([name, value]) => [name, isList(value) ? value.map(boundValue) : boundValue(value)] as const,
  );
  const sql = file === undefined ? query : readTextFile(resolve(folder, file), file).text;
  return { sql, file, parameters: new Map(values) };
}

function boundValue(given: DataValue): BoundValue {
  if (given === null) return { value: null, written: null };
  const [value, written] = [plainOf(given), String(given)];
  if (typeof value === 'boolean') return { value, written };
  const isPlainNumber = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.test(written);
  if (looksLikeCode(given) || !isPlainNumber) return { value: written, written };
  const isLong = given instanceof WrittenValue && typeof value === 'string' && /^-?\d+$/.test(value);
  return { value: isLong ? BigInt(value) : value, written };
}

/** The kind of database is not known, so a mistake must be one in every kind's syntax. The run finds the rest. */
export function checkSource(
  { source, load: { at, options } }: SourceInput,
  collector: ProblemCollector,
): void {
  const { stage } = collector;
  if (source.kind === 'url') return;
  collector.attempt(at, () => checkTypingOptions(options));
  if (source.kind === 'catalog') return;
  // It has been reported as missing, unless an earlier stage is to write it.
  if (source.queryFile !== undefined && !existsSync(resolve(stage.folder, source.queryFile))) return;
  const query = collector.attempt([...at, 'query_file'], () => queryOf(source, stage.folder));
  if (!query || 'table' in query) return;
  const [mistakes = [], ...others] = SYNTAXES.map((syntax) => mistakesIn(query, syntax));
  const warnings = query.file === undefined ? pastedValues(query, stage) : unfilledPlaceholders(query);
  if (!SYNTAXES.some((syntax) => isOrdered(query.sql, syntax))) warnings.push(unorderedQuery(query));
  if (others.every(({ length }) => length > 0)) collector.note('mistakes', at, ...mistakes);
  collector.note('warnings', at, ...warnings);
}

/** A wrong type, zone or date format shows without the columns. */
function checkTypingOptions(given: Mapping): void {
  const options = checkOptions(object(queryReadOptions), given);
  const named = [options.dtype, options.date_format].flatMap((each) =>
    isMapping(each) ? Object.keys(each) : [],
  );
  for (const name of ['', ...named]) typingRules(name, 0, options);
}

function pastedValues({ sql }: SqlQuery, stage: Stage): Problem[] {
  // A placeholder that is the whole query holds SQL, not a value.
  const template = stage.dvc.templates.find((each) => each.length > 1 && String(writtenTextOf(each)) === sql);
  const names = [...new Set(template?.flatMap(({ expression }) => expression ?? []))];
  if (names[0] === undefined) return [];
  return [
    {
      message: `the query has ${quoted(names)} pasted into it, where a quote in a value would change the SQL`,
      hint: howToBind(names[0]),
      at: ['query'],
    },
  ];
}

function unfilledPlaceholders(query: SqlQuery): Problem[] {
  return [...query.sql.matchAll(/\$\{\s*([\w.[\]-]+)\s*\}|\$\(([\w.[\]-]+)\)/g)].map(
    ({ 0: text, 1: braced, 2: round = '', index }) => ({
      message: `${text} is not filled in a query file: the database gets it as it is`,
      hint: howToBind(braced ?? round),
      ...placeOf(query, index),
    }),
  );
}

function howToBind(expression: string): string {
  const name = expression.match(/[A-Za-z_]\w*/g)?.at(-1) ?? 'value';
  return `write :${name} in the SQL, without quotes, and add "parameters: {${name}: $(${expression})}"`;
}
