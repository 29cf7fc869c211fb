// Loads a table that is in no local file. Imported only by a stage that has one.
import type { Engine } from '../engines/engine.js';
import { isPostgres, resolveConnection } from '../formats/databases/connection.js';
import { queryReadOptions } from '../formats/databases/options.js';
import { readQuery } from '../formats/databases/read.js';
import type { ReadContext } from '../formats/format.js';
import type { Frame } from '../frame/frame.js';
import type { Origins } from '../frame/origins.js';
import type { Plan, SourceInput } from '../plan/plan.js';
import { queryOf } from '../plan/queries.js';
import { checkOptions } from '../yaml/check-options.js';
import { object } from '../yaml/option.js';
import { loadStream } from './load-stream.js';
import { loadUrls } from './load-url.js';
import { remoteOf } from './open-engine.js';

export async function loadSource(
  engine: Engine,
  origins: Origins,
  input: SourceInput,
  { stage: { folder }, python }: Plan,
  context: ReadContext,
): Promise<Frame> {
  const {
    source,
    load,
    name,
    keys: [key],
  } = input;
  if (source.kind === 'url') return loadUrls(engine, origins, source.urls, input, context);
  const table = { key, name, options: checkOptions(object(queryReadOptions), load.options) };
  if (source.kind === 'catalog') {
    const read = () => remoteOf(engine).table(source.table, table.options, context);
    return loadStream(engine, origins, { ...table, read }, context);
  }
  const connection = resolveConnection(source.connection, folder);
  const query = queryOf(source, folder);
  const reader = isPostgres(connection)
    ? (await import('../formats/databases/postgres/read.js')).readPostgres
    : (await import('../modules/python/database.js')).sqlalchemyReader(python);
  return loadStream(
    engine,
    origins,
    { ...table, read: (use) => readQuery(reader, connection, query, table, context, use) },
    context,
  );
}
