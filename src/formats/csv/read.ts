import { NumberBuilder } from '../../frame/table/builder.js';
import { type Column, tableOf } from '../../frame/table/table.js';
import { MissingVector } from '../../frame/table/vector.js';
import type { DataFile, ReadContext, ReadResult } from '../format.js';
import { checkMemory } from '../limits.js';
import { loadedColumns } from '../loaded-columns.js';
import { TextFile } from '../text/text-file.js';
import { ColumnCollector } from './column-collector.js';
import { detectLayout } from './detect-layout.js';
import type { CsvReadOptions } from './options.js';
import type { RowBlock } from './row-block.js';
import { rowBlocks } from './rows.js';

const BLOCKS_BETWEEN_MEMORY_CHECKS = 64;

export async function read(
  file: DataFile,
  options: CsvReadOptions,
  context: ReadContext,
): Promise<ReadResult> {
  const source = new TextFile(file, options.encoding);
  const layout = await detectLayout(source, options, context.log);
  const used = loadedColumns(layout.names, file.name, options, context).filter(({ isUsed }) => isUsed);
  const collectorsFor = (expectedRows: number) =>
    used.map(
      ({ position, rules }) =>
        new ColumnCollector(position, { ...rules, convention: layout.convention }, expectedRows),
    );
  let collectors: ColumnCollector[] | undefined;
  const lines = new RowLines();
  let blocks = 0;
  for await (const block of rowBlocks(source, layout, context.log)) {
    collectors ??= collectorsFor(Math.min(layout.maxRows, expectedRows(source, block)));
    for (const collector of collectors) collector.take(block);
    lines.take(block);
    if (++blocks % BLOCKS_BETWEEN_MEMORY_CHECKS === 0) checkMemory(file.name);
  }
  collectors ??= collectorsFor(0);
  const { rowCount } = lines;
  const lineOf = lines.finish();
  const columns = layout.names.map(
    (name): Column => ({ name, type: 'empty', vector: new MissingVector(rowCount) }),
  );
  // Each collector is released as soon as it is done, with the text that it holds.
  collectors.reverse();
  for (const { position, name } of used) {
    const column = collectors.pop()?.finish({ name, file: file.name, context, lineOf });
    if (column) columns[position] = { ...column, name: layout.names[position] ?? name };
  }
  return { table: tableOf(columns, rowCount), lineOf, convention: layout.convention };
}

/** Overestimates, because memory that is never written costs nothing. */
function expectedRows({ size, gzip }: TextFile, { bounds, width, rowCount }: RowBlock): number {
  let bytes = width * rowCount;
  for (let at = 0; at < 2 * width * rowCount; at += 2) bytes += (bounds[at + 1] ?? 0) - (bounds[at] ?? 0);
  return Math.min(Math.ceil(((gzip ? 5 : 1.1) * size * rowCount) / bytes), Math.ceil(2 ** 28 / width));
}

/** The line of each row, kept only where it is not the line after the row before. */
class RowLines {
  rowCount = 0;
  private nextLine = 0;
  private readonly rows = new NumberBuilder();
  private readonly lines = new NumberBuilder();

  take({ lines, rowCount }: RowBlock): void {
    for (let row = 0; row < rowCount; row++) {
      const line = lines[row] ?? 0;
      if (line !== this.nextLine) {
        this.rows.pushNumber(this.rowCount + row);
        this.lines.pushNumber(line);
      }
      this.nextLine = line + 1;
    }
    this.rowCount += rowCount;
  }

  finish(): (row: number) => number {
    const [rows, lines] = [this.rows.finish(), this.lines.finish()];
    return (row) => {
      let [low, high] = [0, rows.length - 1];
      while (low < high) {
        const middle = Math.ceil((low + high) / 2);
        if (Number(rows.get(middle)) <= row) low = middle;
        else high = middle - 1;
      }
      return Number(lines.get(low)) + row - Number(rows.get(low));
    };
  }
}
