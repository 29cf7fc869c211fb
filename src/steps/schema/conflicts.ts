// What the parts of a schema may say against each other.
import type { Problem } from '../../errors.js';
import { isSameType } from '../../frame/expression/types.js';
import { mapOver } from '../../yaml/mapping.js';
import type { Mistakes } from './locator.js';
import type { ColumnSchema, NamedDtype, TableSchema } from './table-schema.js';

/** An alias must tell its column from all others, even in a table that the schema has renamed once already. */
export function checkAliases(columns: readonly ColumnSchema[], mistakes: Mistakes): void {
  const owners = mapOver(
    columns.map(({ name }) => name),
    (name) => `the name of column "${name}"`,
  );
  for (const { name, alias, pattern, locate } of columns) {
    if (alias === undefined) continue;
    const refuse = (message: string, hint: string) => mistakes.add(locate, { message, hint, at: ['alias'] });
    const owner = owners.get(alias);
    if (pattern) refuse('a column with "regex" cannot have an "alias"', 'keep one');
    else if (owner) refuse(`the alias "${alias}" is also ${owner}`, 'change one of the two');
    owners.set(alias, `that of column "${name}"`);
  }
}

/** Warnings for the columns that parents give different types, where the child does not decide. */
export function typeConflicts(parents: readonly TableSchema[], child: TableSchema): Problem[] {
  if (child.dtypes) return [];
  const decided = new Set(child.columns.map(({ name }) => name));
  const earlier = new Map<string, readonly NamedDtype[]>();
  const problems: Problem[] = [];
  for (const parent of parents) {
    for (const { name, isIndex, dtypes: own } of parent.columns) {
      const dtypes = (isIndex ? undefined : parent.dtypes) ?? own;
      if (dtypes.length === 0 || decided.has(name)) continue;
      const before = earlier.get(name) ?? dtypes;
      earlier.set(name, dtypes);
      if (covers(before, dtypes) && covers(dtypes, before)) continue;
      problems.push({
        message: `the schemas in "extends" give column "${name}" different types: ${spelt(before)}, and then ${spelt(dtypes)}`,
        hint: 'the later schema wins; to choose, describe the column in this one',
        at: ['extends'],
      });
    }
  }
  return problems;
}

/** `int` and `int64` are one type. A narrower integer is another. */
function covers(some: readonly NamedDtype[], others: readonly NamedDtype[]): boolean {
  const traits = ({ kind, holdsAnything = false, range = [-(2n ** 63n), 2n ** 63n - 1n] }: NamedDtype) =>
    String([kind, holdsAnything, range]);
  return others.every((other) => some.some((one) => isSameType(one, other) && traits(one) === traits(other)));
}

function spelt(dtypes: readonly NamedDtype[]): string {
  return dtypes.map(({ spelling }) => spelling).join(' or ');
}
