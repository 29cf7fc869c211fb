// Writes tables inside a transaction that is open.
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { type KeyPath, type Problem, runError, StagerunError } from '../../../errors.js';
import { counted, grouped } from '../../../messages.js';
import type { RowSource } from '../../format.js';
import type { Written } from '../receipt.js';
import { quotedName } from '../table-name.js';
import { checkColumnNames, type Destination, tableName } from '../write-options.js';
import {
  columnsOf,
  type ForeignKey,
  type FoundTable,
  findTable,
  foreignKeysTo,
  type TargetColumn,
} from './catalogue.js';
import { checkValues, matchColumns } from './column-fit.js';
import { copyChunks, escaped } from './copy-text.js';
import { newColumnType } from './new-columns.js';
import { rejection } from './rejection.js';

export interface TableWrite {
  readonly destination: Destination;
  readonly rows: RowSource;
  /** Where its entry stands in the stage. */
  readonly at: KeyPath;
  progress(rowsSent: number): void;
}

export interface TableWriteContext {
  warn(problem: Problem): void;
  /** Strikes sensitive values out of the server's words. */
  strike(text: string): Promise<string>;
}

interface Target<Write extends TableWrite = TableWrite> extends FoundTable {
  readonly write: Write;
  readonly sqlName: string;
  readonly columns: readonly TargetColumn[];
}

export class TableWriter {
  /** By oid, since one table has several names. */
  private readonly earlier = new Map<string, Destination>();

  constructor(private readonly client: pg.Client) {}

  /** Tables that refer to each other may come in any order. */
  async write<Write extends TableWrite>(
    writes: readonly Write[],
    context: TableWriteContext,
  ): Promise<Map<Write, Written>> {
    const { client } = this;
    const targets: Target<Write>[] = [];
    const written = new Map<Write, Written>();
    for (const write of writes)
      targets.push(await about([write], context, () => this.prepare(write, context)));
    const keys = await about(writes, context, async () => {
      await client.query('SET CONSTRAINTS ALL DEFERRED');
      return foreignKeysTo(
        client,
        targets.map(({ oid }) => oid),
      );
    });
    await this.deleteRows(
      targets.filter(({ write }) => write.destination.ifExists === 'replace'),
      keys,
      context,
    );
    for (const target of parentsFirst(targets, keys))
      written.set(target.write, await about([target.write], context, () => this.copy(target)));
    // Now, while the rows are at hand to be struck out of a message, and before any file is replaced.
    await about(writes, context, () => client.query('SET CONSTRAINTS ALL IMMEDIATE'));
    return written;
  }

  private async prepare<Write extends TableWrite>(
    write: Write,
    context: TableWriteContext,
  ): Promise<Target<Write>> {
    const { client } = this;
    const { destination, rows, at } = write;
    checkColumnNames(rows.fields);
    const sqlName = quotedName(destination.table);
    write.progress(0);
    const table = await this.lockOrCreate(write, sqlName);
    const warn = (problem: Problem) =>
      context.warn({
        ...problem,
        message: `table ${tableName(destination)}: ${problem.message}`,
        at: [...at, 'table'],
      });
    const columns = matchColumns(rows.fields, await columnsOf(client, sqlName), warn);
    await checkValues(client, rows, columns, {
      warn,
      rejected: async (error, column) => {
        throw await rejection(error, [write], context.strike, column);
      },
    });
    return { ...table, write, sqlName, columns };
  }

  private async lockOrCreate({ destination, rows }: TableWrite, sqlName: string): Promise<FoundTable> {
    const { client } = this;
    const { ifExists } = destination;
    const found = await findTable(client, sqlName);
    const earlier = found && this.earlier.get(found.oid);
    if (earlier && (earlier.ifExists !== 'append' || ifExists !== 'append')) {
      throw runError(`the stage also writes it as ${tableName(earlier)}`, {
        hint: 'write to two tables, or set "if_exists: append" for both',
      });
    }
    if (found && !found.isTable) throw runError('it is not a table', { hint: 'name a table, not a view' });
    if (found && ifExists === 'fail')
      throw runError('it already exists', { hint: 'set "if_exists" to replace or append' });
    if (found) {
      // Neither stops a reader. The stronger keeps other writers' rows from coming in between ours.
      await client.query(`LOCK ${sqlName} IN ${ifExists === 'replace' ? 'SHARE ' : ''}ROW EXCLUSIVE MODE`);
    } else {
      const columns: string[] = [];
      for (const field of rows.fields)
        columns.push(`${pg.escapeIdentifier(field.name)} ${await newColumnType(field, rows)}`);
      await client.query(`CREATE TABLE ${sqlName} (${columns.join(', ')})`);
    }
    // Another table may have taken the name while we waited for the lock.
    const table = await findTable(client, sqlName);
    if (!table) throw new Error(`${sqlName} is gone, though it is locked`);
    this.earlier.set(table.oid, destination);
    return table;
  }

  /** TRUNCATE would stop readers, show some of them an empty table, and pass by the table's DELETE triggers. */
  private async deleteRows(
    replaced: readonly Target[],
    keys: readonly ForeignKey[],
    context: TableWriteContext,
  ): Promise<void> {
    const { client } = this;
    const isReplaced = (oid: string | null) => replaced.some((target) => target.oid === oid);
    for (const { write, oid } of replaced) {
      const key = keys.find(
        ({ parent, child, onDelete }) => parent === oid && onDelete && !isReplaced(child),
      );
      if (!key) continue;
      throw cannotWrite([write], {
        message: `to replace its rows would change table ${key.childName}, which refers to it with ON DELETE ${key.onDelete}`,
        hint: 'replace that table in this stage too, or make its foreign key NO ACTION and DEFERRABLE',
      });
    }
    for (const { write, sqlName, mayKeepRows } of parentsFirst(replaced, keys).reverse()) {
      await about([write], context, async () => {
        await client.query(`DELETE FROM ${sqlName}`);
        if (!mayKeepRows || (await client.query(`SELECT FROM ${sqlName} LIMIT 1`)).rowCount === 0) return;
        throw runError('a trigger or a rule keeps its rows from being deleted', {
          hint: 'use "if_exists: append", or write to another table',
        });
      });
    }
  }

  private async copy({ write, sqlName, columns }: Target): Promise<Written> {
    const hash = createHash('sha256').update(`${columns.map(({ name }) => escaped(name)).join('\t')}\n`);
    let rows = 0;
    async function* chunks(): AsyncIterable<Buffer> {
      for await (const batch of write.rows.batches()) {
        write.progress(rows);
        for (const chunk of copyChunks(batch, columns, rows)) {
          const bytes = Buffer.from(chunk);
          hash.update(bytes);
          yield bytes;
        }
        rows += batch.rowCount;
      }
    }
    const names = columns.map(({ name }) => pg.escapeIdentifier(name));
    const stream = this.client.query(copyStreams.from(`COPY ${sqlName} (${names.join(', ')}) FROM STDIN`));
    const source = Readable.from(chunks(), { objectMode: false });
    try {
      await pipeline(source, stream);
    } finally {
      // The engine must have finished with its batch before it is asked anything else.
      if (!source.closed) await new Promise((resolve) => source.once('close', resolve));
    }
    if (stream.rowCount === rows) return { rows, sha256: hash.digest('hex') };
    throw runError(`a trigger let only ${grouped(stream.rowCount)} of its ${counted(rows, 'row')} in`, {
      hint: 'filter the rows in a step, or write to another table',
    });
  }
}

/** Each after the tables that it refers to. In a cycle, the keys must be deferrable. */
function parentsFirst<Each extends Target>(targets: readonly Each[], keys: readonly ForeignKey[]): Each[] {
  const seen = new Set<Each>();
  const visit = (target: Each): Each[] => {
    if (seen.has(target)) return [];
    seen.add(target);
    const parents = targets.filter(({ oid }) =>
      keys.some((key) => key.parent === oid && key.child === target.oid),
    );
    return [...parents.flatMap(visit), target];
  };
  return targets.flatMap(visit);
}

/** Says which tables a failure is about. */
async function about<Result>(
  writes: readonly TableWrite[],
  { strike }: TableWriteContext,
  action: () => Promise<Result>,
): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    const [problem] = (error instanceof StagerunError ? error : await rejection(error, writes, strike))
      .problems;
    throw problem ? cannotWrite(writes, problem) : error;
  }
}

function cannotWrite(writes: readonly TableWrite[], { message, hint }: Problem): StagerunError {
  const names = writes.map(({ destination }) => tableName(destination));
  return runError(`cannot write ${names.length > 1 ? 'tables' : 'table'} ${names.join(', ')}: ${message}`, {
    hint,
    at: [...(writes[0]?.at ?? []), 'table'],
  });
}
