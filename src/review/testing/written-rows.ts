// Rows that are written in YAML, as a table whose cells are still the text that was typed.
import { readTable } from '../../formats/formats.js';
import { jsonText } from '../../frame/expression/cast.js';
import { type Column, columnOf, type Table, tableOf } from '../../frame/table/table.js';
import { silentLog } from '../../log.js';
import { copyOf, type Mapping, ownValue } from '../../yaml/mapping.js';
import { isMapping } from '../../yaml/option.js';
import { readUnquoted } from '../../yaml/yaml-scalar.js';

export function namesIn(rows: readonly Mapping[]): string[] {
  return [...new Set(rows.flatMap((row) => Object.keys(row)))];
}

/** A row that leaves a column out has no value in it. */
export function valuesIn(rows: readonly Mapping[], name: string): unknown[] {
  return rows.map((row) => ownValue(row, name) ?? null);
}

/** Whether quotes keep a value from being a number or a boolean, as in `"12"`. */
export function isQuotedAsText(value: unknown): boolean {
  return typeof value === 'string' && !['string', 'object'].includes(typeof readUnquoted(value));
}

export function isNestedValue(value: unknown): boolean {
  return Array.isArray(value) || isMapping(value);
}

/** Every column is text, but for those with lists or mappings. `name` is the file's. */
export async function tableOfRows(rows: readonly Mapping[], name: string): Promise<Table> {
  const columns: Column[] = [];
  for (const column of namesIn(rows)) {
    const values = valuesIn(rows, column);
    columns.push(
      values.some(isNestedValue)
        ? { ...(await asJsonReads(values, name)), name: column }
        : columnOf({ name: column, type: 'string' }, values.map(textOf)),
    );
  }
  return tableOf(columns, rows.length);
}

function textOf(value: unknown): string | null {
  return value === null || Number.isNaN(value) ? null : String(value);
}

async function asJsonReads(values: readonly unknown[], name: string): Promise<Column> {
  const bytes = Buffer.from(values.map((value) => `${jsonText({ value: copyOf(value) })}\n`).join(''));
  const member = {
    size: bytes.length,
    async *chunks() {
      yield bytes;
    },
  };
  const { table } = await readTable(
    { name, path: name, member, format: 'jsonl', options: {} },
    { log: silentLog },
  );
  const [column] = table.columns;
  if (!column) throw new Error('the rows lost their column');
  return column;
}
