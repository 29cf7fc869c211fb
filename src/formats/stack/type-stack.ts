import type { LineFinder } from '../../frame/origins.js';
import { type Column, type Table, tableOf } from '../../frame/table/table.js';
import type { TextVector } from '../../frame/table/vector.js';
import { asText } from '../as-text.js';
import { ColumnCollector } from '../csv/column-collector.js';
import { FIELDS_PER_BLOCK } from '../csv/row-block.js';
import type { ReadContext, TextReading } from '../format.js';
import { applyOptions } from '../load-options.js';
import { type LoadedColumn, loadedColumns } from '../loaded-columns.js';
import { indexFlag } from '../loaded-index.js';
import type { LoadOptions } from '../shared-options.js';
import type { ColumnOrigin } from '../typing/explain.js';
import type { NumberConvention, TypingRules } from '../typing/rules.js';
import { typeText } from '../typing/type-text.js';

/** The rows of several files, one under the other, before the types of their text are decided. */
export interface Stack {
  /** Stands for all the files in messages. */
  readonly name: string;
  readonly options: LoadOptions;
  /** The columns that are still text as it was written. */
  readonly untyped: ReadonlySet<string>;
  readonly convention: NumberConvention | undefined;
  /** For those of them that are not read as the options alone say. */
  readonly readings?: ReadonlyMap<string, TextReading>;
  readonly fileOf?: (row: number) => string;
  /** Only for rows that were read into memory. */
  lineOf(row: number): number | undefined;
  readonly findLines: LineFinder;
}

export function untypedColumns(
  names: readonly string[],
  stack: Stack,
  context: ReadContext,
): (LoadedColumn & TextReading)[] {
  return loadedColumns(names, stack.name, stack.options, context)
    .filter(({ isUsed, position }) => isUsed && stack.untyped.has(names[position] ?? ''))
    .map((column) => ({
      ...column,
      rules: { ...column.rules, convention: stack.convention },
      ...stack.readings?.get(names[column.position] ?? ''),
    }));
}

/** Types each column from all its rows, as the reader of one CSV file does, and applies the options. */
export async function typeStack(table: Table, stack: Stack, context: ReadContext): Promise<Table> {
  const { name: file, options, fileOf, lineOf } = stack;
  const columns = [...table.columns];
  const names = columns.map(({ name }) => name);
  for (const { position, name, rules, only } of untypedColumns(names, stack, context)) {
    const found = columns[position];
    if (!found) continue;
    const origin = { name, file, context, fileOf, lineOf };
    const text = asText(found.vector);
    const column = only ? typeText(text, rules, origin, only) : await typed(text, rules, origin);
    columns[position] = { ...column, name: found.name, ...indexFlag(found) };
  }
  const rows = { table: tableOf(columns, table.rowCount), fileOf, lineOf };
  return applyOptions(rows, file, options, context, true).table;
}

/** As `typeText`. Many different values are read several times sooner from their bytes, as those of one file are. */
async function typed(text: TextVector, rules: TypingRules, origin: ColumnOrigin): Promise<Column> {
  const { codes, pool } = text;
  const { bytes, words } = pool;
  if (pool.distinct || rules.wanted === 'string' || bytes.length >= 2 ** 31)
    return typeText(text, rules, origin);
  const collector = new ColumnCollector(0, rules, codes.length);
  const bounds = new Int32Array(2 * FIELDS_PER_BLOCK);
  for (let first = 0; first < codes.length; first += FIELDS_PER_BLOCK) {
    const rowCount = Math.min(FIELDS_PER_BLOCK, codes.length - first);
    for (let row = 0; row < rowCount; row++) {
      const code = codes[first + row] ?? -1;
      const [start, end] = code < 0 ? [0, 0] : [pool.start(code), pool.start(code + 1)];
      // The collector would take empty text for a missing value.
      if (code >= 0 && start === end) return typeText(text, rules, origin);
      bounds[2 * row] = start;
      bounds[2 * row + 1] = end;
    }
    collector.take({ bytes, words, bounds, width: 1, rowCount });
  }
  return collector.finish(origin);
}

/** Where files disagree on what a comma or a point means, a number that could be read either way is not guessed. */
export function commonConvention(conventions: readonly NumberConvention[]): NumberConvention | undefined {
  const [first] = conventions;
  if (!first) return undefined;
  const agreed = (mark: 'point' | 'comma') =>
    conventions.every((each) => each[mark] === first[mark]) ? first[mark] : 'ambiguous';
  const strictest = (['refuse', 'warn'] as const).find((choice) =>
    conventions.some(({ decimalComma }) => decimalComma === choice),
  );
  return { point: agreed('point'), comma: agreed('comma'), decimalComma: strictest ?? 'read' };
}
