// Writes a table to a URL. Node cannot touch the files, so they are a folder of Spark's own, in the order of the rows.
import { type Problem, runError } from '../../../errors.js';
import { columnTypeOf } from '../../../formats/columnar/conversion.js';
import { type FieldToWrite, storedTypeText } from '../../../formats/columnar/stored-type.js';
import type { DataFile } from '../../../formats/format.js';
import { writtenFields } from '../../../formats/formats.js';
import { partitionedFields } from '../../../formats/partitions/columns.js';
import { MISSING_PARTITION } from '../../../formats/stack/hive.js';
import { type Field, zoneOf } from '../../../frame/expression/types.js';
import type { Relation } from '../../../frame/relation.js';
import type { UrlWrite } from '../../engine.js';
import { isOpaque, NotSql } from '../../sql/dialect.js';
import { csvLine } from '../../sql/files/csv-lines.js';
import { columnIn, type Query, selectInOrder } from '../../sql/query.js';
import type { Destination } from '../connect/protocol.js';
import { textOf } from '../dialect/casts.js';
import { identifier, text } from '../dialect/literals.js';
import type { Cluster } from '../files/cluster-files.js';
import { parquetOptions, storedValues } from '../files/parquet-parts.js';
import { parquetTypeOf } from '../files/parquet-types.js';
import { TEXT_OPTIONS } from '../files/write-csv.js';
import { rejectUnlessOurs, writeManifest } from './ownership.js';

interface Statement extends Omit<Destination, 'path'> {
  readonly sql: string;
  readonly warnings: readonly Problem[];
}

export async function prepareUrlWrite(
  cluster: Cluster,
  file: DataFile,
  columns: readonly string[],
  relation: Relation,
): Promise<UrlWrite> {
  const { database, frames, dryRun } = cluster;
  const query = await frames.compiler.compile(relation);
  const statementOf = file.format === 'parquet' ? parquetStatement : csvStatement;
  const { sql, warnings, ...how } = await statementOf(cluster, file, query, relation.fields, columns).catch(
    (error) => {
      if (!(error instanceof NotSql)) throw error;
      throw runError(`Spark cannot write ${file.name}, because ${error.message}`, {
        hint: 'change that, or write a local file, which stagerun can write itself',
      });
    },
  );
  if (!dryRun) await rejectUnlessOurs(cluster, file.path);
  async function write(): Promise<void> {
    // A file may have been put there since.
    await rejectUnlessOurs(cluster, file.path);
    const destination = { ...how, path: file.path };
    if (how.partitionBy?.length || how.format === 'text') await database.writeUncounted(sql, destination);
    else query.rows.count = await database.write(sql, destination);
    await writeManifest(cluster, file.path);
  }
  return { warnings, write };
}

/** One part, which has the bytes of the local file. */
async function csvStatement(
  { frames }: Cluster,
  file: DataFile,
  given: Query,
  fields: readonly Field[],
): Promise<Statement> {
  const { session } = frames;
  const query = await session.withoutSortKeys(given);
  const { prefix, line } = csvLine(frames, file, query, writtenFields(fields, file));
  if (prefix !== '' && !prefix.endsWith('\n')) throw new NotSql('it has a byte order mark but no header');
  session.observer.gathers?.(`${file.name} is one CSV file`);
  const lines = [
    `SELECT ${query.order.counter} AS place, ${line} AS line FROM ${query.source.name}`,
    ...(prefix ? [`SELECT -1, ${text(prefix.slice(0, -1))}`] : []),
  ];
  const select = `SELECT line FROM (SELECT /*+ REPARTITION(1) */ * FROM (${lines.join(' UNION ALL ')}) AS lines) AS gathered SORT BY place`;
  return {
    sql: session.statement(query.source, select),
    format: 'text',
    options: TEXT_OPTIONS,
    warnings: [],
  };
}

async function parquetStatement(
  cluster: Cluster,
  file: DataFile,
  query: Query,
  fields: readonly Field[],
  columns: readonly string[],
): Promise<Statement> {
  const { session } = cluster.frames;
  const options = parquetOptions(file);
  const { inFiles, inFolders } = partitionedFields(fields, file, columns);
  const unwritable = inFiles.find(({ name, type }) => isOpaque(type) || name === '');
  if (unwritable)
    throw new NotSql(
      `column "${unwritable.name}" ${unwritable.name ? 'holds lists or structs' : 'has no name'}`,
    );
  const plain = inFiles.map((field) => asSparkWrites(cluster, query, field));
  const { stored } = await storedValues(session, query, plain, cluster.loaded);

  // A writer sorts the rows again, its own way, unless they come sorted by these. Spark would drop a constant from a sort.
  const texts = inFolders.map(({ name, type }) => ({
    name,
    by: session.name(name),
    sql: `if(${query.order.counter} >= 0, ${textOf(columnIn(query, name), type)}, NULL)`,
  }));
  const named = session.withColumns(
    query,
    texts.map(({ by, sql }) => [by, sql]),
  );
  const hasFolders = texts.length > 0 && (await countForFolders(cluster, named, texts)) > 0;
  const keys = [...texts.map(({ by }) => ({ by, missingFirst: true })), ...query.order.keys];
  const sorted = selectInOrder({ ...named, order: { ...query.order, keys } }, [
    ...new Set([...inFiles.map(({ name }) => columnIn(query, name)), ...texts.map(({ by }) => by)]),
  ]);
  const values = [
    ...stored.map(
      (field) => `${storedValue(columnIn(query, field.name), field)} AS ${identifier(field.name)}`,
    ),
    ...texts.map(({ name, by }) => `${by} AS ${identifier(name)}`),
  ];
  return {
    sql: session.statement(named.source, `SELECT ${values.join(', ')} FROM (${sorted}) AS sorted`),
    format: 'parquet',
    options,
    // With no rows there are no folders, so one empty file tells all the columns.
    partitionBy: hasFolders ? columns : [],
    warnings: inFiles.flatMap((field) => lossIn(field, file)),
  };
}

/** Without the stored type that Spark cannot give it, or cannot tell that it fits. */
function asSparkWrites({ loaded }: Cluster, query: Query, field: Field): Field {
  const isKept = parquetTypeOf(field) && (field.type !== 'float' || loaded.isAsRead(query, field));
  return { name: field.name, type: field.type, storedAs: isKept ? field.storedAs : undefined };
}

function storedValue(column: string, { name, stored }: FieldToWrite): string {
  if (stored.kind === 'timestamp') return stored.utc ? `${column}::TIMESTAMP` : column;
  if (stored.kind === 'null') return 'NULL::STRING';
  const type =
    stored.kind === 'decimal'
      ? storedTypeText(stored)
      : parquetTypeOf({ name, type: columnTypeOf(stored), storedAs: storedTypeText(stored) })?.name;
  return type ? `${column}::${type}` : column;
}

/** What only our own writer can note in a file. */
function lossIn(field: Field, file: DataFile): Problem[] {
  const lost =
    (field.categories && 'its categories') ||
    ((zoneOf(field) ?? 'UTC') !== 'UTC' && 'its time zone, and is read back in UTC') ||
    (!parquetTypeOf(field) && `its type ${field.storedAs}`);
  if (!lost) return [];
  const hint = 'its values are written as the steps see them; a local file keeps all';
  return [{ message: `in ${file.name}, column "${field.name}" loses ${lost}`, hint, at: ['path'] }];
}

/** Counts the rows, and refuses a name or a value that Spark's folders would not give back. */
async function countForFolders(
  { frames: { session } }: Cluster,
  query: Query,
  texts: readonly { name: string; by: string }[],
): Promise<number> {
  const hidden = texts.find(({ name }) => /^[._]/.test(name));
  if (hidden) throw new NotSql(`readers would skip the folders of column "${hidden.name}"`);
  const tests = texts.map(({ by }) => `bool_or(${by} IN ('', '${MISSING_PARTITION}'))`);
  const select = `SELECT count(*), ${tests.join(', ')} FROM ${query.source.name}`;
  const [count, ...found] = await session.row(query.source, select, [
    'integer',
    ...texts.map(() => 'boolean' as const),
  ]);
  const changed = texts.find((_, index) => found[index]);
  if (changed) {
    throw runError(
      `column "${changed.name}" holds empty text or ${MISSING_PARTITION}, which Spark's folders turn into a missing value`,
      {
        hint: 'change it with a "replace" step',
        at: ['partition_cols'],
      },
    );
  }
  query.rows.count = Number(count);
  return query.rows.count;
}
