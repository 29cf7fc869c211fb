import { isDeepStrictEqual } from 'node:util';
import { configurationError } from '../errors.js';
import { areSameCategories, hasOwnOrder } from './expression/categories.js';
import { castTo, typedColumn } from './expression/resolve.js';
import { decimalOrFloat } from './expression/too-many-digits.js';
import { literal, type Typed } from './expression/tree.js';
import { rejectMixedZones, unparsedError } from './expression/type-errors.js';
import { commonParameters, commonType, type Field, isDecimal, typeName } from './expression/types.js';
import { type Named, project } from './lowering.js';
import type { Relation } from './relation.js';

/** Stacks tables, with all their columns in the order in which they first appear. */
export function stack(tables: readonly Named<Relation>[]): Relation {
  const merged = new Map<string, { field: Field; table: string }>();
  for (const [table, relation] of tables) {
    for (const field of relation.fields) {
      const earlier = merged.get(field.name);
      const setsType = !earlier || earlier.field.type === 'empty';
      merged.set(
        field.name,
        setsType
          ? { field, table }
          : { ...earlier, field: mergeFields(earlier.field, earlier.table, field, table) },
      );
    }
  }
  for (const { name, ...own } of tables.flatMap(([, relation]) => relation.fields)) {
    for (const key of ['formerNames', 'madeFrom'] as const) {
      const entry = own[key] && merged.get(name);
      if (entry)
        entry.field = {
          ...entry.field,
          [key]: [...new Set([...(entry.field[key] ?? []), ...(own[key] ?? [])])],
        };
    }
  }
  const fields = [...merged.values()].map(({ field }): Field => {
    if (field.type !== 'instant' && !isDecimal(field.type)) return field;
    const own = tables.flatMap(
      ([, relation]) => relation.fields.find(({ name }) => name === field.name) ?? [],
    );
    const type = decimalOrFloat(own.map(typedColumn), field.type);
    return { ...field, type, parameters: commonParameters(type, own) };
  });
  const inputs = tables.map(([, relation]) => {
    const own = new Map(relation.fields.map((field) => [field.name, typedColumn(field)]));
    return project(
      relation,
      fields.map(
        (field): Named<Typed> => [field.name, castTo(own.get(field.name) ?? literal(null), field, true)],
      ),
    );
  });
  return { kind: 'concat', inputs, fields };
}

function mergeFields(a: Field, tableOfA: string, b: Field, tableOfB: string): Field {
  if (b.type === 'empty') return a;
  rejectMixedZones([a, b]);
  const type = commonType(a.type, b.type);
  if (type)
    return {
      name: a.name,
      type,
      unparsed: a.unparsed ?? b.unparsed,
      fixedDecimals: a.fixedDecimals ?? b.fixedDecimals,
      ...(a.inPandas && a.inPandas === b.inPandas && { inPandas: a.inPandas }),
      storedAs: a.storedAs === b.storedAs ? a.storedAs : undefined,
      annotations: isDeepStrictEqual(a.annotations, b.annotations) ? a.annotations : undefined,
      ...(a.type === b.type && areSameCategories(a.categories, b.categories) && !a.lostOrder && !b.lostOrder
        ? { categories: a.categories }
        : { lostOrder: [a, b].some(hasOwnOrder) || undefined }),
    };
  throw (
    unparsedError(a, b.type) ??
    unparsedError(b, a.type) ??
    configurationError(
      `column "${a.name}" is ${typeName(a.type)} in table "${tableOfA}" but ${typeName(b.type)} in table "${tableOfB}"`,
      {
        hint: `give it one type, such as with "dtype: {${a.name}: str}" in "load"`,
      },
    )
  );
}
