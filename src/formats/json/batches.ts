// JSON Lines in batches. A first pass finds the keys and the kinds of their values, so that every batch has one type.
import type { ColumnType, Field } from '../../frame/expression/types.js';
import { type Table, tableOf } from '../../frame/table/table.js';
import { MissingVector } from '../../frame/table/vector.js';
import { type Log, silentLog } from '../../log.js';
import { partSize } from '../../threads/count.js';
import type { DataFile, FileStream, ReadContext, TextReading } from '../format.js';
import { loadedColumns } from '../loaded-columns.js';
import { Kind, RawColumn, type RawTable } from '../raw-column.js';
import { TextFile } from '../text/text-file.js';
import {
  rulesBesideFloats,
  type Separators,
  separatorsIn,
  warnOfThousands,
  withoutStoredNaValues,
} from '../typing/mixed-cells.js';
import { type TypingRules, typingRules } from '../typing/rules.js';
import type { JsonReadOptions } from './options.js';
import { Rows } from './rows.js';
import { JsonStream } from './stream.js';
import { Token } from './tokens.js';

/** A batch ends at the first of these. */
const [BATCH_ROWS, BATCH_CELLS, BATCH_BYTES] = [1 << 16, 1 << 20, 1 << 23];

const NUMBER = Kind.integer | Kind.float;
const NESTED = Kind.list | Kind.struct;

/** What the cells of a column have been so far. */
class Census {
  kinds = 0;
  /** Those that would lose a digit of a number. */
  readonly unfit = new Set<ColumnType>();

  add(column: RawColumn, rowCount: number, file: string): void {
    this.kinds |= column.kinds;
    if (!column.hasLongNumber || this.kinds & ~NUMBER) return;
    for (const type of column.kinds & Kind.float ? (['float'] as const) : (['integer', 'float'] as const))
      if (!column.as(type, rowCount, file)) this.unfit.add(type);
  }

  /** As `RawColumn.finish` decides. `reading` is set for text that is still to be typed. */
  typeUnder(rules: TypingRules, keepsText: boolean): { type: ColumnType; reading?: TextReading } {
    const { kinds } = this;
    if (kinds === 0) return { type: 'empty' };
    if (kinds === Kind.list || kinds === Kind.struct)
      return { type: kinds === Kind.list ? 'list' : 'struct' };
    if (keepsText || kinds & NESTED) return { type: 'string' };
    if (kinds === Kind.text) return { type: 'string', reading: { rules, only: 'time' } };
    if (kinds === Kind.boolean) return { type: 'boolean' };
    const type = kinds & Kind.float ? 'float' : 'integer';
    if (!(kinds & ~NUMBER) && !this.unfit.has(type)) return { type };
    const own = kinds & NUMBER && !rules.wanted ? { ...rules, dateFormat: undefined } : rules;
    return { type: 'string', reading: { rules: own } };
  }
}

/** The line of each row, noted only where it does not follow that of the row before. */
class Lines {
  private rowCount = 0;
  private readonly rows: number[] = [];
  private readonly gaps: number[] = [];

  add({ rowCount, lineOf }: RawTable): void {
    for (let row = 0; row < rowCount; row++, this.rowCount++) {
      const gap = (lineOf?.(row) ?? 0) - this.rowCount;
      if (gap === this.gaps.at(-1)) continue;
      this.rows.push(this.rowCount);
      this.gaps.push(gap);
    }
  }

  of(row: number): number {
    let [low, high] = [0, this.rows.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if ((this.rows[middle] ?? 0) <= row) low = middle;
      else high = middle;
    }
    return row + (this.gaps[low] ?? 0);
  }
}

/** Undefined where decimal commas in text meet numbers, which only the whole column can settle. */
export async function streamLines(
  file: DataFile,
  options: JsonReadOptions,
  context: ReadContext,
): Promise<FileStream | undefined> {
  const censuses = new Map<string, Census>();
  const lines = new Lines();
  for await (const raw of rawBatches(file, options, context.log)) {
    lines.add(raw);
    for (const [position, name] of raw.names.entries()) {
      const census = censuses.get(name) ?? new Census();
      censuses.set(name, census);
      census.add(raw.columns[position] ?? new RawColumn(), raw.rowCount, file.name);
    }
  }

  const names = [...censuses.keys()];
  const fields = names.map((name): Field => ({ name, type: 'empty' }));
  const readings = new Map<string, TextReading>();
  /** The rules of each column that has floats among its text. */
  const mixed = new Map<number, TypingRules>();
  for (const { position, name, rules, isUsed } of loadedColumns(names, file.name, options, context)) {
    const key = names[position] ?? name;
    const census = censuses.get(key);
    if (!isUsed || !census) continue;
    const { type, reading } = census.typeUnder(
      rules,
      typingRules(name, position, options).wanted === 'string',
    );
    fields[position] = { name: key, type };
    if (reading) readings.set(key, reading);
    if (reading && census.kinds & Kind.float) mixed.set(position, reading.rules);
  }

  const separators = new Map<number, Separators>();
  for await (const { columns, rowCount } of mixed.size > 0
    ? rawBatches(file, options, silentLog, names.length)
    : [])
    for (const [position, rules] of mixed) {
      const cells = (columns[position] ?? new RawColumn()).mixedCells(rowCount);
      separators.set(position, separatorsIn(cells, rules, separators.get(position)));
    }
  for (const [position, given] of mixed) {
    const rules = rulesBesideFloats(given, separators.get(position) ?? 'none');
    if (!rules) return undefined;
    readings.set(names[position] ?? '', { rules });
  }

  async function* batches(): AsyncIterable<Table> {
    const log = {
      ...silentLog,
      progress: (...what: Parameters<Log['progress']>) => context.log.progress(...what),
    };
    for await (const { columns, rowCount } of rawBatches(file, options, log, names.length)) {
      const typed = fields.map((field, position) => {
        const [column = new RawColumn(), rules] = [columns[position], mixed.get(position)];
        const vector = rules
          ? withoutStoredNaValues(column.mixedCells(rowCount), rules)
          : column.as(field.type, rowCount, file.name);
        return { ...field, vector: vector ?? new MissingVector(rowCount) };
      });
      yield tableOf(typed, rowCount);
    }
  }

  return {
    fields,
    batches: batches(),
    readings,
    lineOf: (row) => lines.of(row),
    noteTypes(typed) {
      for (const [position, rules] of mixed) {
        const { name = '', type = 'empty' } = typed[position] ?? {};
        warnOfThousands(type, separators.get(position) ?? 'none', rules, { name, file: file.name, context });
      }
    },
  };
}

/** Each has the columns so far. `width` is the number that the file is known to have. */
async function* rawBatches(
  file: DataFile,
  { encoding, nrows = Infinity }: JsonReadOptions,
  log: Log,
  width = 1,
): AsyncIterable<RawTable> {
  let bytes = 0;
  async function* chunks(): AsyncGenerator<Buffer> {
    for await (const chunk of new TextFile(file, encoding).chunks(log)) {
      bytes += chunk.length;
      yield chunk;
    }
  }
  const stream = new JsonStream(file.name, chunks());
  const rows = new Rows(stream);
  try {
    for (let left = nrows; left > 0 && (await stream.next()) !== Token.end; ) {
      const most = Math.min(left, partSize(BATCH_ROWS), BATCH_CELLS / width);
      bytes = 0;
      await stream.eachValue(() => {
        rows.read();
        return rows.count < most && bytes < BATCH_BYTES;
      });
      left -= rows.count;
      yield rows.takeBatch();
    }
  } finally {
    await stream.close();
  }
}
