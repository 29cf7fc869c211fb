// Entries of `load` that name no local file.
import { configurationError, type KeyPath } from '../errors.js';
import { readConnection } from '../formats/databases/connection-option.js';
import { queryKeys, queryReadOptions } from '../formats/databases/options.js';
import { tableOption, tableParts } from '../formats/databases/table-name.js';
import { stemOf } from '../formats/formats.js';
import { quoted } from '../messages.js';
import { checkOptions } from '../yaml/check-options.js';
import { type Mapping, without } from '../yaml/mapping.js';
import { isMapping, object, required } from '../yaml/option.js';
import { MAGIC, normalise } from './paths.js';
import type { Load, Source } from './stage.js';
import { sourceKeys } from './stage-options.js';
import { isUrl, splitUrl } from './urls.js';

const WHAT_TO_READ = ['query', 'query_file', 'table'] as const;
export const databaseLoad = object({ ...queryKeys, ...sourceKeys, ...queryReadOptions });
export const catalogLoad = object({
  table: required(
    tableOption,
    'A table or a view that Spark knows: `name`, `schema.name` or `catalog.schema.name`.',
  ),
  ...sourceKeys,
  ...queryReadOptions,
});

/** A user's function may have options of these names. */
export function namesSource(entry: unknown): entry is Mapping {
  if (!isMapping(entry) || 'import_from' in entry || entry.format === 'custom') return false;
  return 'connection' in entry || (!('path' in entry) && WHAT_TO_READ.some((key) => key in entry));
}

export function readSourceLoad(entry: Mapping, at: KeyPath): Load {
  if ('connection' in entry) readConnection(entry, at);
  else if (!('query' in entry || 'query_file' in entry)) return readCatalogLoad(entry, at);
  if ('path' in entry) {
    const hint = 'make "load" a list, with an entry for each';
    throw configurationError('an entry reads from a "path" or from a "connection", not both', {
      hint,
      at: [...at, 'path'],
    });
  }
  const load = checkOptions(databaseLoad, entry, at);
  const { connection, query, query_file: queryFile, parameters = {} } = load;
  const [first, second] = WHAT_TO_READ.filter((key) => load[key] !== undefined);
  if (first === undefined || second !== undefined) {
    throw configurationError(`"connection" needs exactly one of ${quoted(WHAT_TO_READ)}`, {
      hint: second
        ? `remove "${first}" or "${second}"`
        : 'add one, as in "query: SELECT * FROM visits ORDER BY id"',
      at: [...at, second ?? 'connection'],
    });
  }
  const table = load.table === undefined ? undefined : tableParts(load.table, [...at, 'table']);
  if (table && load.parameters) {
    const hint = 'use "query" in place of "table", with :name for each';
    throw configurationError('a "table" takes no "parameters"', { hint, at: [...at, 'parameters'] });
  }
  rejectUnusedDateOptions(load, at);
  const ownKey = table ? keyOfTable(table) : stemOf(queryFile?.replaceAll('\\', '/') ?? 'query');
  return {
    at,
    paths: [],
    source: { kind: 'database', connection, query, queryFile, table, parameters },
    key: load.key?.toString() ?? ownKey,
    keyMap: [],
    schema: load.schema,
    options: without(load, Object.keys({ ...queryKeys, ...sourceKeys })),
  };
}

function readCatalogLoad(entry: Mapping, at: KeyPath): Load {
  const { table: written, key, schema, ...options } = checkOptions(catalogLoad, entry, at);
  const table = tableParts(written, [...at, 'table']);
  rejectUnusedDateOptions(options, at);
  const source = { kind: 'catalog', table } as const;
  return { at, paths: [], source, key: key?.toString() ?? keyOfTable(table), keyMap: [], schema, options };
}

/** A key may become a file's name. */
function keyOfTable(table: readonly string[]): string {
  return (table.at(-1) ?? '').replace(/[\\/]|^\.+$/g, '_');
}

/** An entry whose paths are URLs is one table, since a plan cannot list what they hold. Any other is left as it is. */
export function withUrlSource(load: Load): Load {
  const { at, paths, options, keyMap } = load;
  if (load.importFrom !== undefined || !paths.some(isUrl)) return load;
  const mistake = (message: string, hint: string, key = 'path') =>
    configurationError(message, { hint, at: [...at, key] });
  if (!paths.every(isUrl))
    throw mistake(
      'an entry reads URLs or local paths, not both',
      'make "load" a list, with an entry for each',
    );
  if (keyMap.length > 0)
    throw mistake(
      'the URLs of an entry are one table, so "key_map" has nothing to name',
      'name it with "key"',
      'key_map',
    );
  const urls = [...new Set(paths.map(normalise))];
  const [start, rest] = splitUrl(urls[0] ?? '');
  const hasSheets = options.sheet_name === null || Array.isArray(options.sheet_name);
  if (load.key === undefined && (urls.length > 1 || MAGIC.test(rest) || /\.zip$/i.test(rest) || hasSheets)) {
    throw mistake(
      'the tables at a URL cannot be listed before the run',
      'add "key", which stacks all that the entry reads into one table; or name one table in each entry',
    );
  }
  const key = load.key ?? (stemOf(rest) || start.replace(/^\w+:\/*/, ''));
  return { ...load, paths: [], source: { kind: 'url', urls }, key };
}

/** In a file they have text tried as dates. A database's text stays text unless it is named. */
function rejectUnusedDateOptions(load: Mapping, at: KeyPath): void {
  const namesColumns =
    typeof load.parse_dates !== 'boolean' && (load.parse_dates ?? load.dtype) !== undefined;
  if (namesColumns || isMapping(load.date_format)) return;
  const key = ['parse_dates', 'date_format', 'dayfirst', 'truncate_times'].find(
    (each) => each in load && load[each] !== (each === 'parse_dates' ? false : undefined),
  );
  if (key === undefined) return;
  throw configurationError(`"${key}" needs the names of the columns of text that hold dates`, {
    hint: 'list them, as in "parse_dates: [seen]"; the database\'s own dates need no option',
    at: [...at, key],
  });
}

/** For messages: what the user wrote, or else the table's key. */
export function nameOfSource(source: Source, key: string): string {
  if (source.kind === 'url') return source.urls.join(', ');
  return source.table?.join('.') ?? queryFileOf(source) ?? key;
}

export function queryFileOf(source: Source | undefined): string | undefined {
  return source?.kind === 'database' ? source.queryFile : undefined;
}
