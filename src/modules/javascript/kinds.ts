// Tells users' values apart, without loading arquero.
import type { ColumnTable } from 'arquero';

/** By its methods: an npm package may have made the table with another copy of arquero. */
export function isArqueroTable(value: unknown): value is ColumnTable {
  return (
    typeof value === 'object' &&
    value !== null &&
    ['columnNames', 'column', 'indices', 'totalRows'].every(
      (name) => typeof Reflect.get(value, name) === 'function',
    )
  );
}

/** For messages. It never shows the value, which may be a patient's. */
export function kindOf(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (value === null) return 'null';
  if (typeof value === 'string') return 'text';
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (Array.isArray(value)) return 'an array';
  if (isArqueroTable(value)) return 'a table';
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  return kind === 'Object' ? 'an object' : `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`;
}
