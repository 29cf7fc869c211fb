// Tables on their way to Python and back. Import this lazily: it loads the Arrow format.

import { runError, StagerunError } from '../../errors.js';
import { readArrowBytes } from '../../formats/arrow/read.js';
import { arrowStreamOf } from '../../formats/arrow/write.js';
import { conversionOf } from '../../formats/columnar/conversion.js';
import { parseStoredType } from '../../formats/columnar/stored-type.js';
import { warn } from '../../frame/expression/warnings.js';
import { ancestryOf } from '../../frame/lineage.js';
import { type Column, columnOf, type Table, tableOf } from '../../frame/table/table.js';
import { cellsOf, type Vector } from '../../frame/table/vector.js';
import { logWith, silentLog } from '../../log.js';
import { checkOptions } from '../../yaml/check-options.js';
import type { Mapping } from '../../yaml/mapping.js';
import { either, integer, list, nothing, object, text } from '../../yaml/option.js';
import type { Message } from './process.js';
import { problemShape } from './python.js';

/** Rows in memory, with their origins and the names of their index. */
export interface Rows {
  readonly key: string;
  readonly table: Table;
  readonly origins: Vector | undefined;
  readonly index: readonly string[];
}

const tablesShape = list(
  object({
    key: either(text, nothing),
    rowCount: integer(),
    sources: list(list(text)),
    warnings: list(problemShape),
  }),
);

/** For `givens_of` in worker.py: `tables` goes in the body of the request. */
export async function encodeTables(
  all: readonly Rows[],
): Promise<{ tables: Mapping[]; parts: Uint8Array[][] }> {
  const parts: Uint8Array[][] = [];
  for (const { key, table } of all) parts.push(await arrowStreamOf(table, key));
  const tables = all.map(({ key, table, index }) => {
    // An index of dates is wanted for `resample`, and `parse_dates: true` means the index.
    const dates = table.columns.filter(
      ({ name, inPandas }) => inPandas && !(inPandas === 'text' && index.includes(name)),
    );
    return {
      key,
      index,
      rowCount: table.rowCount,
      dates: Object.fromEntries(dates.map(({ name, inPandas }) => [name, inPandas])),
    };
  });
  return { tables, parts };
}

/** Reads what `encode_tables` replied. A lone table has no key. */
export async function decodeTables(
  name: string,
  { body, parts }: Message,
  given: readonly Rows[],
): Promise<[string | undefined, Omit<Rows, 'key'>][]> {
  const results: [string | undefined, Omit<Rows, 'key'>][] = [];
  for (const [number, { key, rowCount, sources, warnings }] of checkOptions(
    tablesShape,
    body.tables,
  ).entries()) {
    const [stream = Buffer.alloc(0), rows = Buffer.alloc(0)] = parts.slice(2 * number);
    const parent = given.length === 1 ? given[0] : given.find((each) => each.key === key);
    const before = new Map(parent?.table.columns.map((column) => [column.name, column]));
    const sourceOf = new Map(sources.map(([own = '', source = '']) => [own, before.get(source)]));
    warnings.forEach(warn);
    const { columns } = await readResult(name, stream, (column) => sourceOf.has(column));
    const positions = new Int32Array(
      rows.buffer,
      rows.byteOffset,
      rows.length / Int32Array.BYTES_PER_ELEMENT,
    );
    results.push([
      key ?? undefined,
      {
        table: tableOf(
          columns.map((column) => withHistory(column, sourceOf.get(column.name), before.get(column.name))),
          rowCount,
        ),
        origins: positions.length === rowCount ? parent?.origins?.take(positions) : undefined,
        index: columns.filter(({ isStoredIndex }) => isStoredIndex).map((column) => column.name),
      },
    ]);
  }
  return results;
}

/** The reader's hints are about the options of `load`, and what it says of an old column was said at the load. */
async function readResult(name: string, stream: Buffer, isOld: (column: string) => boolean): Promise<Table> {
  const hint = 'convert the column in the function';
  const say = (message: string): void => {
    if (!isOld(/^column "(.*)" of "/s.exec(message)?.[1] ?? '')) warn({ message, hint });
  };
  const log = logWith(silentLog, { info: say, warn: ({ message }) => say(message) });
  try {
    return await readArrowBytes(stream, name, { log });
  } catch (error) {
    throw error instanceof StagerunError ? runError(error.problems[0]?.message ?? '', { hint }) : error;
  }
}

/** Adds what Arrow does not carry. `source` is the column that it has only values of, and `namesake` one that it replaces. */
function withHistory(returned: Column, source: Column | undefined, namesake: Column | undefined): Column {
  const column = source?.type === 'string' ? asStoredText(returned, source.storedAs) : returned;
  if (!source || (column.type !== source.type && column.type !== 'empty')) {
    const parent = source ?? namesake;
    return parent ? { ...column, madeFrom: ancestryOf(parent) } : column;
  }
  const { name, vector, isStoredIndex, storedAs, annotations, categories } = column;
  const lineage = source.name === name ? {} : { madeFrom: ancestryOf(source) };
  return { ...source, ...lineage, name, vector, isStoredIndex, storedAs, annotations, categories };
}

/** A column that is text because a few of its numbers are too long stays so when those rows have gone. */
function asStoredText(column: Column, storedAs: string | undefined): Column {
  const stored = column.type !== 'string' && storedAs !== undefined && parseStoredType(storedAs);
  const conversion = stored && conversionOf(stored);
  if (!conversion) return column;
  const texts = cellsOf(column.vector).map((cell) => {
    const number = cell === null ? undefined : conversion.toStored(cell);
    return number === undefined ? null : conversion.toText(number);
  });
  return columnOf({ ...column, type: 'string', storedAs }, texts);
}
