// Reads just enough of a user's SQL to find its parameters and its ORDER BY.
import { configurationError, type Position, type Problem } from '../../errors.js';
import { suggest } from '../../messages.js';
import { isList } from '../../yaml/option.js';
import type { BoundValue, SqlQuery } from './reader.js';

/** How a database's strings, names and comments differ from standard SQL's. */
export interface SqlSyntax {
  /** A backslash escapes a quote in any string. */
  readonly backslashes?: boolean;
  /** `[a name]`, as in SQL Server and SQLite. */
  readonly brackets?: boolean;
  /** `# a comment`, as in MySQL. */
  readonly hashComments?: boolean;
  /** One may hold another, as in PostgreSQL and SQL Server. */
  readonly nestedComments?: boolean;
}

/** For where the database is not known. */
export const SYNTAXES: readonly SqlSyntax[] = [
  { nestedComments: true },
  { nestedComments: true, brackets: true },
  { backslashes: true, hashComments: true },
];

interface Token {
  readonly text: string;
  readonly start: number;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;

/** Without the comments and the white space. */
function tokensOf(sql: string, syntax: SqlSyntax): Token[] {
  const escaping = (quote: string) => String.raw`${quote}(?:[^${quote}\\]|\\[^]|${quote}${quote})*${quote}?`;
  const patterns = [
    '--[^\\r\\n]*|/\\*',
    syntax.hashComments && '#.*',
    `[eE]${escaping("'")}`,
    syntax.backslashes ? escaping("'") : "'[^']*'?",
    syntax.backslashes && syntax.hashComments ? escaping('"') : '"[^"]*"?',
    '`[^`]*`?',
    syntax.brackets && String.raw`\[(?:[^\]]|\]\])*\]?`,
    String.raw`\$(${NAME}|)\$[^]*?(?:\$\1\$|$)`,
    // The colon of a cast, or of a slice such as [1:n], starts no parameter.
    String.raw`::|(?<![\p{L}\p{N}_\])]):${NAME}`,
    String.raw`[\p{L}\p{N}_][\p{L}\p{N}_$]*|\S`,
  ];
  const pattern = new RegExp(patterns.filter(Boolean).join('|'), 'gu');
  const tokens: Token[] = [];
  for (let match = pattern.exec(sql); match; match = pattern.exec(sql)) {
    const [text] = match;
    if (text === '/*') pattern.lastIndex = endOfComment(sql, pattern.lastIndex, syntax);
    else if (!/^--/.test(text) && !(syntax.hashComments && text.startsWith('#')))
      tokens.push({ text, start: match.index });
  }
  return tokens;
}

function endOfComment(sql: string, start: number, { nestedComments }: SqlSyntax): number {
  const marks = nestedComments ? /\/\*|\*\//g : /\*\//g;
  marks.lastIndex = start;
  for (let depth = 1; depth > 0; ) {
    const mark = marks.exec(sql);
    if (!mark) return sql.length;
    depth += mark[0] === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}

function parameterOf({ text }: Token): string | undefined {
  return /^:[^:]/.test(text) ? text.slice(1) : undefined;
}

/**
 * The SQL, line for line, with what `bind` gives in place of each `:name`. A list after IN becomes one parameter for each
 * of its values, whose `id` is then `name[0]` and so on. `other` may escape the text between the parameters.
 */
export function withParameters(
  query: SqlQuery,
  syntax: SqlSyntax,
  bind: (value: BoundValue | readonly BoundValue[], id: string) => string,
  other = (text: string) => text,
): string {
  const [mistake] = mistakesIn(query, syntax);
  if (mistake) throw configurationError(mistake.message, mistake);
  const { sql, parameters } = query;
  const tokens = tokensOf(sql, syntax);
  let [result, done] = ['', 0];
  for (const [index, token] of tokens.entries()) {
    const name = parameterOf(token);
    const value = name === undefined ? undefined : parameters.get(name);
    if (name === undefined || value === undefined) continue;
    const near = (offset: number) => tokens[index + offset]?.text.toUpperCase();
    const hasBrackets = near(-2) === 'IN' && near(-1) === '(' && near(1) === ')';
    result += other(sql.slice(done, token.start));
    done = token.start + token.text.length;
    if (!hasBrackets && near(-1) !== 'IN') result += bind(value, name);
    else {
      const values = isList(value)
        ? value.map((each, at) => bind(each, `${name}[${at}]`))
        : [bind(value, name)];
      if (values.length === 0) {
        throw configurationError(`"${name}" is an empty list, which SQL does not allow after IN`, {
          hint: `give it a value; PostgreSQL also takes = ANY(:${name})`,
          at: ['parameters', name],
        });
      }
      result += hasBrackets ? values.join(', ') : `(${values.join(', ')})`;
    }
  }
  return result + other(sql.slice(done));
}

/** Problems are placed within the entry of `load`. */
export function mistakesIn(query: SqlQuery, syntax: SqlSyntax): Problem[] {
  const tokens = tokensOf(query.sql, syntax);
  if (tokens.every(({ text }) => text === ';'))
    return [{ message: 'the query is empty', hint: 'write a SELECT', at: [keyOf(query)] }];
  const given = [...query.parameters.keys()];
  const unused = given.filter((name) => !tokens.some((token) => parameterOf(token) === name));
  const problems = tokens.flatMap((token): Problem[] => {
    const name = parameterOf(token);
    if (name === undefined || given.includes(name)) return [];
    const hint =
      unused.length > 0 ? suggest(name, unused, 'unused parameters') : `add "parameters: {${name}: VALUE}"`;
    return [
      {
        message: `the query has :${name}, which "parameters" lacks`,
        hint,
        ...placeOf(query, token.start, token.text),
      },
    ];
  });
  const end = tokens.findIndex(({ text }) => text === ';');
  const second = end < 0 ? undefined : tokens.slice(end).find(({ text }) => text !== ';');
  if (second) {
    const hint = 'keep one SELECT; WITH can name the results on the way to it';
    problems.push({ message: 'the query has several statements', hint, ...placeOf(query, second.start) });
  }
  if (problems.length > 0) return problems;
  return unused.map((name) => ({
    message: `the query does not use the parameter "${name}"`,
    hint: `write :${name} in the SQL, outside any quotes, or remove it`,
    at: ['parameters', name],
    mention: name,
  }));
}

/** An ORDER BY in a subquery or a window does not order the result. */
export function isOrdered(sql: string, syntax: SqlSyntax): boolean {
  const words: { word: string; depth: number }[] = [];
  let depth = 0;
  for (const { text } of tokensOf(sql, syntax)) {
    if (text === '(' || text === ')') depth += text === '(' ? 1 : -1;
    else if (text !== ';') words.push({ word: text.toUpperCase(), depth });
  }
  const top = words.reduce((least, each) => Math.min(least, each.depth), Infinity);
  return words.some(
    (each, index) => each.depth === top && each.word === 'ORDER' && words[index + 1]?.word === 'BY',
  );
}

export function keyOf({ file }: SqlQuery): string {
  return file === undefined ? 'query' : 'query_file';
}

/** Of the character at `index`: in the query's file, or else at `mention` in the params file. */
export function placeOf(
  query: SqlQuery,
  index: number,
  mention?: string,
): Pick<Problem, 'at' | 'mention' | 'position'> {
  const { sql, file } = query;
  if (file === undefined) return { at: ['query'], mention };
  const before = sql.slice(0, index).split('\n');
  const line = before.length;
  const sourceLine = sql.split(/\r?\n/)[line - 1];
  const position: Position = { file, line, column: (before.at(-1)?.length ?? 0) + 1, sourceLine };
  return { position };
}

const WHY_ORDER =
  'the database may give them in another order next time, and every later stage would then run again';

export function unorderedQuery(query: SqlQuery): Problem {
  return {
    message: `the query has no ORDER BY for its rows: ${WHY_ORDER}`,
    hint: 'end it with ORDER BY and columns that tell every row apart',
    at: [keyOf(query)],
  };
}

export function unorderedTable(name: string): Problem {
  return {
    message: `"${name}" has no primary key to order its rows by: ${WHY_ORDER}`,
    hint: 'use "query", with ORDER BY and columns that tell every row apart',
    at: ['table'],
  };
}
