import type { Mapping } from '../../yaml/mapping.js';
import { isMapping, toList } from '../../yaml/option.js';
import { contentOf, openDocument, type SchemaContext, type SchemaDocument } from './document.js';
import { inside, type Place } from './locator.js';
import type { Reading } from './read-checks.js';
import { readTable } from './read-table.js';
import { extend, type TableSchema } from './table-schema.js';

/** Keys beside the schema that are meant for the function that makes it, and what to do if there is none. */
export interface SchemaArguments {
  readonly values: Mapping;
  reject(): void;
}

/** Reads a schema and those that it extends. Gives undefined if it cannot be read at all. */
export function loadSchema(
  source: unknown,
  place: Place,
  context: SchemaContext,
  reading: Reading,
  given?: SchemaArguments,
): Promise<TableSchema | undefined> {
  const { mistakes } = reading;

  async function load(
    from: unknown,
    referrer: Pick<SchemaDocument, 'place' | 'folder'>,
    heirs: readonly unknown[],
  ): Promise<TableSchema | undefined> {
    const document = await openDocument(from, referrer, context).catch((error) =>
      mistakes.catch(referrer.place, error),
    );
    if (!document) return undefined;
    if (heirs.includes(document.identity)) {
      mistakes.add(referrer.place, {
        message: 'this schema extends itself',
        hint: 'remove one "extends" of the circle',
      });
      return undefined;
    }
    const own = heirs.length === 0 ? given : undefined;
    if (typeof document.value !== 'function') own?.reject();
    let content: unknown;
    try {
      content = await contentOf(document, own?.values);
    } catch (error) {
      return mistakes.catch(document.place, error);
    }
    const parents = isMapping(content) ? (content.extends ?? []) : [];
    const schemas: TableSchema[] = [];
    for (const [index, parent] of toList(parents).entries()) {
      const at = inside(document.place, 'extends', ...(Array.isArray(parents) ? [index] : []));
      const schema = await load(parent, { place: at, folder: document.folder }, [
        ...heirs,
        document.identity,
      ]);
      if (schema) schemas.push(schema);
    }
    return [...schemas, readTable(content, document.place, reading)].reduce(extend);
  }

  return load(source, { place, folder: '.' }, []);
}
