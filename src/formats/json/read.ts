import { runError } from '../../errors.js';
import { cellText } from '../../frame/expression/cast.js';
import { silentLog } from '../../log.js';
import { counted, quoted, suggest } from '../../messages.js';
import { toList } from '../../yaml/option.js';
import { namesFromHeader } from '../column-names.js';
import type { DataFile, FileStream, ReadContext, ReadResult } from '../format.js';
import { finishTable, type RawTable } from '../raw-column.js';
import { TextFile } from '../text/text-file.js';
import { readColumns, withIndex, withLabels } from './by-column.js';
import { detectLayout, type Layout, layoutOfLines } from './layout.js';
import { isLines, type JsonReadOptions } from './options.js';
import { Rows } from './rows.js';
import { JsonStream } from './stream.js';
import { Token } from './tokens.js';

/** The names are unknown until the whole file is read, since any row may have a new key. */
export async function peek(): Promise<undefined> {}

export async function read(
  file: DataFile,
  options: JsonReadOptions,
  context: ReadContext,
): Promise<ReadResult> {
  const { log } = context;
  const streaming = passesOver(file, options);
  const hasLines = isLines(file.format, options);
  const declared = declaredLayout(options, hasLines);
  const layout = declared ?? (await streaming(hasLines ? layoutOfLines : detectLayout));
  const guess = declared ? undefined : describe(layout, hasLines);
  if (guess) log.info(`${file.name}: read as ${guess}`);
  const raw = await streaming((stream) => readTable(stream, layout, options.nrows ?? Infinity, context), log);
  return finishTable(raw, file.name, options, context);
}

export async function stream<Result>(
  file: DataFile,
  options: JsonReadOptions,
  context: ReadContext,
  use: (rows: FileStream) => Promise<Result>,
): Promise<Result | undefined> {
  if (!isLines(file.format, options) || declaredLayout(options, true) || options.nrows === 0)
    return undefined;
  if ((await passesOver(file, options)(layoutOfLines)).orient !== 'lines') return undefined;
  const rows = await (await import('./batches.js')).streamLines(file, options, context);
  return rows && use(rows);
}

function passesOver(file: DataFile, { encoding }: JsonReadOptions) {
  return async <Result>(use: (stream: JsonStream) => Promise<Result>, log = silentLog) => {
    const stream = new JsonStream(file.name, new TextFile(file, encoding).chunks(log));
    return use(stream).finally(() => stream.close());
  };
}

function declaredLayout(
  { orient, record_path: path }: JsonReadOptions,
  hasLines: boolean,
): Layout | undefined {
  if (path !== undefined) return { orient: 'records', path: toList(path) };
  if (hasLines || orient === undefined || orient === 'records' || orient === 'values') return undefined;
  return orient === 'table' ? { orient: 'records', path: ['data'] } : { orient };
}

function describe(layout: Layout, hasLines: boolean): string | undefined {
  if (layout.orient === 'lines') return hasLines ? undefined : 'JSON Lines, with one row for each object';
  if (layout.orient !== 'records') return `"orient: ${layout.orient}"`;
  if (layout.path.length > 0)
    return `the rows under ${quoted(layout.path)} ("record_path" names another key)`;
  return hasLines ? 'one JSON list of rows' : undefined;
}

async function readTable(
  stream: JsonStream,
  layout: Layout,
  nrows: number,
  { log }: ReadContext,
): Promise<RawTable> {
  const rows = new Rows(stream);
  const readRow = () => {
    rows.read();
    return rows.count < nrows;
  };
  const whole = async (table: RawTable) => {
    if ((await stream.next()) === Token.end) return table;
    throw stream.error(
      'has more after the end of its JSON value',
      'if each line is a row, set "lines: true"',
    );
  };
  if (layout.orient === 'lines') {
    await stream.eachValue(readRow);
    return rows.finish();
  }
  await expectOpener(
    stream,
    layout.orient === 'records' && layout.path.length === 0 ? Token.openList : Token.openObject,
  );
  switch (layout.orient) {
    case 'records':
      return (await readUnder(stream, layout.path, readRow)) ? whole(rows.finish()) : rows.finish();
    case 'columns':
      return whole(await readColumns(stream, log));
    case 'split':
      return whole(await readSplit(stream, rows, log));
    default: {
      const labels: string[] = [];
      await stream.eachItem(Token.openObject, () => {
        labels.push(stream.key());
        rows.read();
        return true;
      });
      return whole(withLabels(rows.finish(), labels));
    }
  }
}

async function expectOpener(stream: JsonStream, opener: number): Promise<void> {
  const first = await stream.next();
  if (first === opener) return;
  if (first === Token.end)
    throw stream.error('holds nothing but white space', 'check the step or the download that made it');
  if (/[/#`]/.test(String.fromCharCode(first))) throw stream.unexpected('a list or an object');
  const isJson = first === Token.openList || first === Token.openObject;
  throw stream.error(
    `has no JSON ${opener === Token.openList ? 'list' : 'object'} where its table should start`,
    isJson ? 'check "orient" and "record_path"' : 'if it is CSV, set "format: csv"',
  );
}

/** False if it stopped before the end. */
async function readUnder(
  stream: JsonStream,
  path: readonly string[],
  readRow: () => boolean,
): Promise<boolean> {
  const [wanted, ...rest] = path;
  await expectOpener(stream, wanted === undefined ? Token.openList : Token.openObject);
  if (wanted === undefined) return stream.eachItem(Token.openList, readRow);
  const keys: string[] = [];
  for await (const key of stream.keys()) {
    keys.push(key);
    if (key !== wanted) await stream.skipValue();
    else if (!(await readUnder(stream, rest, readRow))) return false;
  }
  if (keys.includes(wanted)) return true;
  throw runError(`"${stream.fileName}" has no key "${wanted}"`, {
    hint: suggest(wanted, keys, 'keys'),
    at: ['record_path'],
  });
}

async function readSplit(stream: JsonStream, rows: Rows, log: ReadContext['log']): Promise<RawTable> {
  const lists: Record<'columns' | 'index', string[]> = { columns: [], index: [] };
  for await (const key of stream.keys()) {
    if (key !== 'columns' && key !== 'index' && key !== 'data') await stream.skipValue();
    else {
      await stream.eachItem(Token.openList, () => {
        if (key === 'data') rows.read();
        else lists[key].push(cellText(stream.value(), 'unknown'));
        return true;
      });
    }
  }
  const { names, columns, rowCount, lineOf } = rows.finish();
  if (rowCount > 0 && names.length !== lists.columns.length) {
    const fault = `names ${counted(lists.columns.length, 'column')}, but its rows have ${counted(names.length, 'value')}`;
    throw runError(`"${stream.fileName}" ${fault}`, { hint: 'check "orient"' });
  }
  const distinct = new Set(lists.columns).size === lists.columns.length;
  const table = {
    names: distinct ? lists.columns : namesFromHeader(lists.columns, stream.fileName, log),
    columns,
    rowCount,
    lineOf,
  };
  return withIndex(table, lists.index, stream.fileName, log);
}
