// A stage's writes to a database, from before its first load to the commit.

import type { Problem } from '../errors.js';
import { configurationError, problemsOf, restated, StagerunError } from '../errors.js';
import { type Connection, isPostgres, resolveConnection } from '../formats/databases/connection.js';
import type { WriteTransaction } from '../formats/databases/postgres/transaction.js';
import type { TableWriter } from '../formats/databases/postgres/write.js';
import { connectionClash } from '../plan/destinations.js';
import type { Plan } from '../plan/plan.js';
import { locateUnder } from '../plan/problem-collector.js';

export class DatabaseWrites {
  private transaction: WriteTransaction | undefined;

  private constructor(
    private readonly connection: Connection,
    private readonly locate: (problem: Problem) => Problem,
  ) {}

  /** Undefined if the plans write only files. It finds a connection that is not set up, and opens none. */
  static of(plans: readonly Plan[]): DatabaseWrites | undefined {
    const clash = connectionClash(plans);
    if (clash) throw new StagerunError('configuration', [clash]);
    for (const { stage, outputs } of plans) {
      const { at = [], destination } = outputs.find((output) => output.destination) ?? {};
      if (!destination) continue;
      const locate = (problem: Problem) => locateUnder(stage, at, problem);
      try {
        const connection = resolveConnection(destination.connection, stage.folder);
        if (isPostgres(connection)) return new DatabaseWrites(connection, locate);
        throw configurationError(
          `"${connection.name}" is ${connection.dialect}, and only PostgreSQL can be written to`,
          {
            hint: 'write a file, or use "format: custom" with a function of your own',
            at: ['connection'],
          },
        );
      } catch (error) {
        throw restated(error, locate);
      }
    }
    return undefined;
  }

  /** Connects when it is first asked. */
  async tables(): Promise<TableWriter> {
    const { WriteTransaction } = await import('../formats/databases/postgres/transaction.js');
    this.transaction ??= await this.located(WriteTransaction.begin(this.connection));
    return this.transaction.tables;
  }

  /** Gives the line for the log. */
  async commit(): Promise<string> {
    await this.located(this.transaction?.commit());
    return `commit to ${this.connection.name}`;
  }

  async close(): Promise<void> {
    await this.transaction?.close();
  }

  private async located<Result>(work: Result): Promise<Awaited<Result>> {
    try {
      return await work;
    } catch (error) {
      const kind = error instanceof StagerunError ? error.kind : 'run';
      throw new StagerunError(kind, problemsOf(error).map(this.locate));
    }
  }
}
