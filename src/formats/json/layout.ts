// Tells how a JSON file lays out its table.

import { runError } from '../../errors.js';
import { quoted } from '../../messages.js';
import { checkColumnCount } from '../limits.js';
import type { JsonStream } from './stream.js';
import { Token } from './tokens.js';

export type Layout =
  | { readonly orient: 'lines' | 'columns' | 'index' | 'split' }
  /** A list of rows, under these keys. */
  | { readonly orient: 'records'; readonly path: readonly string[] };

interface Member {
  readonly key: string;
  readonly opener: number;
  readonly firstItem: number | undefined;
}

/** JSON Lines, unless the file is one list of objects after all. */
export async function layoutOfLines(stream: JsonStream): Promise<Layout> {
  const isList = (await stream.next()) === Token.openList && stream.take(Token.openList);
  return isList && (await stream.next()) === Token.openObject
    ? { orient: 'records', path: [] }
    : { orient: 'lines' };
}

/** For an object this reads all of it, since its last key may change the answer. */
export async function detectLayout(stream: JsonStream): Promise<Layout> {
  if ((await stream.next()) !== Token.openObject) return { orient: 'records', path: [] };
  const members: Member[] = [];
  for await (const key of stream.keys()) {
    checkColumnCount(stream.fileName, members.length + 1);
    members.push({ key, opener: stream.peek(), firstItem: await stream.skipValue() });
  }
  if ((await stream.next()) !== Token.end) return { orient: 'lines' };
  const keys = members.map(({ key }) => key);
  const lists = members.filter(({ opener }) => opener === Token.openList);
  const tables = lists.filter(({ firstItem }) => firstItem === Token.openObject);
  const data = lists.find(({ key }) => key === 'data');
  const isAll = (opener: number) => members.every((member) => member.opener === opener);
  const isSplit = keys.includes('columns') && keys.every((key) => ['columns', 'index', 'data'].includes(key));
  if (isSplit && data && isAll(Token.openList) && (data.firstItem ?? Token.openList) === Token.openList)
    return { orient: 'split' };
  const [only] = lists;
  const isPandasTable =
    data && members.some(({ key, opener }) => key === 'schema' && opener === Token.openObject);
  if (only && lists.length === 1 && (tables.length === 1 || isPandasTable)) {
    return { orient: 'records', path: [only.key] };
  }
  const hasSeveralTables = tables.length > 0 && tables.length === members.length;
  if (isAll(Token.openObject) || (isAll(Token.openList) && !hasSeveralTables)) return { orient: 'columns' };
  if (tables.length === 0) return { orient: 'lines' };
  throw runError(
    `"${stream.fileName}" is one object, with lists under ${quoted(lists.map(({ key }) => key))}`,
    {
      hint: `name the list of rows, as in "record_path: ${tables[0]?.key}", or set "lines: true" if the object is the only row`,
    },
  );
}
