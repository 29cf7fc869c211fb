import { type Column, tableOf } from '../../frame/table/table.js';
import { MissingVector } from '../../frame/table/vector.js';
import type { DataFile, ReadContext, ReadResult } from '../format.js';
import { checkMemory } from '../limits.js';
import { loadedColumns } from '../loaded-columns.js';
import { TextFile } from '../text/text-file.js';
import { detectLayout } from './detect-layout.js';
import type { CsvReadOptions } from './options.js';
import { readInParts, suitsParts } from './read-in-parts.js';
import { lineFinder } from './row-lines.js';
import { rowBlocks } from './rows.js';
import { TableCollector } from './table-collector.js';

const BLOCKS_BETWEEN_MEMORY_CHECKS = 64;

export async function read(
  file: DataFile,
  options: CsvReadOptions,
  context: ReadContext,
): Promise<ReadResult> {
  const source = new TextFile(file, options.encoding);
  const layout = await detectLayout(source, options, context.log);
  const used = loadedColumns(layout.names, file.name, options, context).filter(({ isUsed }) => isUsed);
  const { convention } = layout;
  const wanted = used.map(({ position, rules }) => ({ position, rules: { ...rules, convention } }));
  const table = new TableCollector(wanted, source.likelyBytes, layout.maxRows);
  if (suitsParts(source, layout, used.length)) await readInParts(source, layout, table, context.log);
  else {
    let blocks = 0;
    for await (const block of rowBlocks(source, layout, context.log)) {
      table.take(block);
      if (++blocks % BLOCKS_BETWEEN_MEMORY_CHECKS === 0) checkMemory(file.name);
    }
  }
  const { rowCount } = table.lines;
  const lineOf = lineFinder(table.lines.runs());
  const columns = layout.names.map(
    (name): Column => ({ name, type: 'empty', vector: new MissingVector(rowCount) }),
  );
  for (const { position, name } of used) {
    const column = await table.finishNext({ name, file: file.name, context, lineOf });
    if (column) columns[position] = { ...column, name: layout.names[position] ?? name };
  }
  return { table: tableOf(columns, rowCount), lineOf, convention };
}
