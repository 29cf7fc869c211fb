import { createReadStream } from 'node:fs';
import type { DataFile } from '../../../formats/format.js';
import { writeText } from '../../../formats/text/write-text.js';
import type { Field } from '../../../frame/expression/types.js';
import { csvLines } from '../../sql/files/csv-lines.js';
import type { Query } from '../../sql/query.js';
import type { Cluster } from './cluster-files.js';

export const TEXT_OPTIONS = { compression: 'none', lineSep: '\n', encoding: 'UTF-8' };

/** Spark writes our writer's lines, in sorted parts, and Node joins their bytes. Throws `NotSql` where it cannot. */
export async function writeCsv(
  { database, frames, dryRun }: Cluster,
  file: DataFile,
  query: Query,
  fields: readonly Field[],
): Promise<void> {
  const { session } = frames;
  database.staging.requireShared();
  const { prefix, source, select } = csvLines(frames, file, query, fields);
  const statement = session.statement(source, select);
  if (dryRun) return;
  const { staging } = database;
  const name = session.name('lines');
  query.rows.count = await database.write(statement, {
    format: 'text',
    path: staging.locationOf(name),
    options: TEXT_OPTIONS,
  });
  session.deferred.noteRead(query.source);
  async function* chunks(): AsyncGenerator<Uint8Array | string> {
    yield prefix;
    for (const path of staging.partsIn(name)) yield* createReadStream(path, { highWaterMark: 1 << 20 });
  }
  await writeText(file, chunks());
  staging.discard(name);
}
