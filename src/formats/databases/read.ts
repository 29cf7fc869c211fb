// Reads the rows of a query, with the reader of any kind of database.
import type { Table } from '../../frame/table/table.js';
import { logWith } from '../../log.js';
import { counted } from '../../messages.js';
import { namesFromHeader } from '../column-names.js';
import type { ReadContext, RowStream } from '../format.js';
import { loadedColumns } from '../loaded-columns.js';
import type { LoadOptions } from '../shared-options.js';
import type { Connection } from './connection.js';
import type { DatabaseReader, Query, ResultColumn } from './reader.js';

export async function readQuery<Result>(
  read: DatabaseReader,
  connection: Connection,
  query: Query,
  { name, options }: { readonly name: string; readonly options: LoadOptions },
  context: ReadContext,
  use: (rows: RowStream) => Promise<Result>,
): Promise<Result> {
  const { log } = context;
  function columns(written: readonly string[]): ResultColumn[] {
    const hint = 'give each a name of its own in the query, with AS';
    const renaming = logWith(log, { warn: (problem) => log.warn({ ...problem, hint }) });
    const names =
      new Set(written).size === written.length ? written : namesFromHeader(written, name, renaming);
    const loaded = new Map(loadedColumns(names, name, options, { log }).map((each) => [each.position, each]));
    return names.map((each, position) => ({
      name: each,
      isLoaded: loaded.has(position),
      isConverted: loaded.get(position)?.rules.wanted !== undefined,
    }));
  }
  async function* withProgress(batches: AsyncIterable<Table>): AsyncIterable<Table> {
    let count = 0;
    for await (const batch of batches) {
      count += batch.rowCount;
      // Only running the query twice would tell how many are to come.
      log.progress(`reading ${name}: ${counted(count, 'row')}`, 0);
      yield batch;
    }
  }
  log.progress(`reading ${name}`, 0);
  return read(connection, query, { ...context, name, nrows: options.nrows ?? Infinity, columns }, (rows) =>
    use({
      fields: rows.fields,
      batches: withProgress(rows.batches),
      finalFields: rows.finalFields?.bind(rows),
    }),
  );
}
