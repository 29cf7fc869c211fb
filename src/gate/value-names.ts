import type { Field } from '../frame/expression/types.js';
import { MASK } from '../messages.js';
import { keyOf, namesIn, SQL_NAME } from './row-as-header.js';
import { valueStriker } from './strike.js';

/** The column names that a step made from sensitive values, as `pivot` does. */
export class ValueNames {
  private readonly names = new Set<string>();
  private readonly keys = new Set<string>();
  private readonly written = new Set<string>();
  private strikeQuoted?: (text: string) => string;

  add(name: string): void {
    if (this.written.has(name)) return;
    this.names.add(name);
    this.keys.add(keyOf(name));
    this.strikeQuoted = undefined;
  }

  /** A name that the user has written in this JSON is no secret. */
  exceptNamesIn(json: string): void {
    for (const name of namesIn(json)) this.written.add(name.startsWith('"') ? name.slice(1, -1) : name);
  }

  /** `clean_names` leaves the value in the new name. */
  followRenames(fields: readonly Field[]): void {
    for (const { name, formerNames } of fields) if (formerNames?.some((one) => this.has(one))) this.add(name);
  }

  has(name: string): boolean {
    return this.names.has(name);
  }

  /** Messages put a name in quotes, which tells the name `34` from a count. */
  strikeFrom(text: string): string {
    if (this.names.size === 0) return text;
    this.strikeQuoted ??= valueStriker(
      [...this.names].flatMap((name) => [`"${name}"`, `'${name}'`, JSON.stringify(name)]),
    );
    return this.strikeQuoted(text).replace(SQL_NAME, (name) => (this.keys.has(keyOf(name)) ? MASK : name));
  }
}
