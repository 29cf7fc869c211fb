import type { Database } from './database.js';

/** No other SQL holds NUL. */
const PLACEHOLDER = /\0(\d+)\0/g;

export function printableSql(sql: string): string {
  return sql.replace(PLACEHOLDER, '?');
}

/** What SQL refers to by number: text that only the database may see, and the errors that it raises. */
export class Placeholders implements Pick<Database, 'redact' | 'messageFor'> {
  private readonly redacted: string[] = [];
  private readonly errors: Error[] = [];

  redact(sql: string): string {
    return `\0${this.redacted.push(sql) - 1}\0`;
  }

  messageFor(error: Error): string {
    return `stagerun error ${this.errors.push(error) - 1}`;
  }

  protected filledIn(sql: string): string {
    return sql.replace(PLACEHOLDER, (_, index) => this.redacted[index] ?? '');
  }

  /** The reverse of `messageFor`. */
  protected errorFor(message: string): Error | undefined {
    return this.errors[Number(/^stagerun error (\d+)/.exec(message)?.[1])];
  }
}
