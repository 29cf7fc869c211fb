// Entries of `load` that name no local file.
import { configurationError, type KeyPath } from '../errors.js';
import { readConnection } from '../formats/databases/connection-option.js';
import { queryKeys, queryReadOptions } from '../formats/databases/options.js';
import { tableParts } from '../formats/databases/table-name.js';
import { stemOf } from '../formats/formats.js';
import { quoted } from '../messages.js';
import { checkOptions } from '../yaml/check-options.js';
import { type Mapping, without } from '../yaml/mapping.js';
import { isMapping, object } from '../yaml/option.js';
import type { Load, Source } from './stage.js';
import { sourceKeys } from './stage-options.js';

const WHAT_TO_READ = ['query', 'query_file', 'table'] as const;
export const databaseLoad = object({ ...queryKeys, ...sourceKeys, ...queryReadOptions });

/** A user's function may have options of these names. */
export function namesSource(entry: unknown): entry is Mapping {
  if (!isMapping(entry) || 'import_from' in entry || entry.format === 'custom') return false;
  return 'connection' in entry || (!('path' in entry) && WHAT_TO_READ.some((key) => key in entry));
}

export function readSourceLoad(entry: Mapping, at: KeyPath): Load {
  if ('connection' in entry) readConnection(entry, at);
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
  // A key may become a file's name.
  const ownKey =
    table?.at(-1)?.replace(/[\\/]|^\.+$/g, '_') ?? stemOf(queryFile?.replaceAll('\\', '/') ?? 'query');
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
export function nameOfSource({ table, queryFile }: Source, key: string): string {
  return table?.join('.') ?? queryFile ?? key;
}
