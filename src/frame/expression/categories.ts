// The order of a categorical's values. It is spelt with the usual functions, so no engine knows of it.
import { compareCells } from './order.js';
import {
  byType,
  call,
  choose,
  type Expression,
  indexIn,
  literal,
  secretLiteral,
  type Typed,
} from './tree.js';
import type { Categories, Cell, Field } from './types.js';
import { warn } from './warnings.js';

/** Each comparison of a categorical lists all its categories, and each bin is a part of an expression. */
export const MAX_ORDERED = 1000;

/** A categorical whose order is not that of its values. */
export interface Order {
  readonly field: Field;
  /** The position of a value among the categories. */
  rankOf(value: Typed): Expression;
  categoryAt(rank: Expression): Expression;
}

/** Whether it would be wrong to order a column by its values. */
export function hasOwnOrder({ categories, lostOrder }: Field): boolean {
  return lostOrder ?? (categories?.isOrdered === true && !isAscending(categories));
}

/** The order to compare these values in, if it is not their own. Warns where there is one that cannot be followed. */
export function orderOf(values: readonly Typed[], isOrdered = hasOwnOrder): Order | undefined {
  const field = values.find((value) => value.field && isOrdered(value.field))?.field;
  if (!field) return undefined;
  const categories = field.categories?.values ?? [];
  const obstacle = obstacleTo(field, values);
  if (obstacle) {
    warn({
      message: `column "${field.name}" is ordered by its values, not by the order of its categories, because ${obstacle}`,
      hint: 'number the categories with "replace", and order by those numbers',
    });
    return undefined;
  }
  const constants = categories.map((category) => literal(category, field.type));
  return {
    field,
    rankOf(value) {
      if (value.kind === 'literal')
        return literal(value.value === null ? null : categories.indexOf(value.value), 'integer');
      return indexIn(value, constants);
    },
    categoryAt: (rank) => choose(rank, constants),
  };
}

/** What to sort by. */
export function inOrder(value: Expression): Expression {
  return byType([value], (typed) => orderOf([typed])?.rankOf(typed) ?? typed);
}

/** As `inOrder`, but as pandas sorts: by the order of the categories, even if they are not marked as ordered. */
export function inCategoryOrder(value: Expression): Expression {
  const isListedOtherwise = ({ categories }: Field) => categories !== undefined && !isAscending(categories);
  return byType([value], (typed) => orderOf([typed], isListedOtherwise)?.rankOf(typed) ?? typed);
}

/** Text that is ordered as text, as scikit-learn and NumPy order a categorical. */
export function withoutOrder(value: Expression): Expression {
  return byType([value], (typed) =>
    typed.type === 'string' && typed.field && hasOwnOrder(typed.field) ? call('concat', typed) : typed,
  );
}

/** The field for a choice among these values, if one is a categorical. It stays so while all are its categories. */
export function mergedCategorical(values: readonly Typed[]): Field | undefined {
  const fields = values.flatMap(({ field }) => field ?? []);
  const categorical = fields.find(({ categories }) => categories);
  if (categorical && values.every((value) => isCategoryOf(categorical, value))) return categorical;
  const ordered = fields.find(hasOwnOrder);
  return ordered && { name: ordered.name, type: ordered.type, lostOrder: true };
}

/** Literals for `values`, such that a choice among them is a categorical. They may tell of the data, so are secret. */
export function categoryLiterals(name: string, categories: Categories, values: readonly Cell[]): Typed[] {
  const types = categories.values.map((value) => literal(value).type);
  const type = types.includes('float') ? 'float' : (types[0] ?? 'string');
  const field: Field = { name, type, categories };
  return values.map((value) => ({ ...secretLiteral(value, type), field }));
}

export function areSameCategories(a: Categories | undefined, b: Categories | undefined): boolean {
  if (a === b || !a || !b) return a === b;
  return (
    a.isOrdered === b.isOrdered &&
    a.values.length === b.values.length &&
    a.values.every((value, index) => value === b.values[index])
  );
}

function obstacleTo(field: Field, values: readonly Typed[]): string | undefined {
  if (!field.categories) return 'an earlier step gave it other values';
  if (field.type !== 'string') return 'they are not text';
  if (field.categories.values.length > MAX_ORDERED) return `it has over ${MAX_ORDERED} of them`;
  return values.every((value) => isCategoryOf(field, value)) ? undefined : 'it is compared with other values';
}

function isCategoryOf({ type, categories }: Field, value: Typed): boolean {
  if (value.type === 'empty') return true;
  if (value.type !== type) return false;
  if (value.kind === 'literal')
    return value.value === null || categories?.values.includes(value.value) === true;
  return areSameCategories(categories, value.field?.categories);
}

function isAscending({ values }: Categories): boolean {
  return values.every((value, index) => index === 0 || compareCells(values[index - 1] ?? null, value) < 0);
}
