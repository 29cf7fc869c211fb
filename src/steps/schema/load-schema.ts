import type { Mapping } from '../../yaml/mapping.js';
import { isMapping, toList } from '../../yaml/option.js';
import { typeConflicts } from './conflicts.js';
import { contentOf, openDocument, type SchemaContext, type SchemaDocument } from './document.js';
import { tableCheckInSeconds } from './durations.js';
import { inside, type Locator } from './locator.js';
import type { Reading } from './read-checks.js';
import { isFromPandera, readTable } from './read-table.js';
import { extend, type TableSchema } from './table-schema.js';

/** A step's other keys, for a function that returns the schema. `reject` throws for them if it is no function. */
export interface SchemaArguments {
  readonly values: Mapping;
  reject(): void;
}

/** Reads a schema and those that it extends. Gives undefined if it cannot be read at all. */
export function loadSchema(
  source: unknown,
  locate: Locator,
  context: SchemaContext,
  reading: Reading,
  given?: SchemaArguments,
): Promise<TableSchema | undefined> {
  const { mistakes } = reading;

  async function load(
    from: unknown,
    referrer: Pick<SchemaDocument, 'locate' | 'folder'>,
    descendants: readonly unknown[],
  ): Promise<TableSchema | undefined> {
    const document = await openDocument(from, referrer, context).catch((error) =>
      mistakes.catch(referrer.locate, error),
    );
    if (!document) return undefined;
    if (descendants.includes(document.identity)) {
      mistakes.add(referrer.locate, {
        message: 'this schema extends itself',
        hint: 'remove one "extends" of the cycle',
      });
      return undefined;
    }
    const own = descendants.length === 0 ? given : undefined;
    if (typeof document.value !== 'function') own?.reject();
    let content: unknown;
    try {
      content = await contentOf(document, own?.values);
    } catch (error) {
      return mistakes.catch(document.locate, error);
    }
    const parents = isMapping(content) ? (content.extends ?? []) : [];
    const schemas: TableSchema[] = [];
    for (const [index, parent] of toList(parents).entries()) {
      const at = inside(document.locate, 'extends', ...(Array.isArray(parents) ? [index] : []));
      const schema = await load(parent, { locate: at, folder: document.folder }, [
        ...descendants,
        document.identity,
      ]);
      if (schema) schemas.push(schema);
    }
    const table = readTable(content, document.locate, reading);
    mistakes.warnings.push(...typeConflicts(schemas, table).map(document.locate));
    // Its checks may be of columns that it inherits.
    const whole = [...schemas, { ...table, checks: [] }].reduce(extend);
    const checks = table.checks.flatMap(
      (check) =>
        mistakes.attempt(check.locate, () => tableCheckInSeconds(check, whole, isFromPandera(content))) ?? [],
    );
    return { ...whole, checks: [...whole.checks, ...checks] };
  }

  return load(source, { locate, folder: '.' }, []);
}
