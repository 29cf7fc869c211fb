import { silentLog } from '../../log.js';
import { unnamedColumn } from '../column-names.js';
import type { TextFile } from '../text/text-file.js';
import type { CsvLayout } from './layout.js';
import { isBlank } from './row-block.js';
import { rowBlocks } from './rows.js';

/**
 * The names, with those of the unnamed columns at the end that have a value in any row. The header has `width` fields.
 * This takes a pass over the file, because one late value makes such a column data.
 */
export async function withUnnamedColumns(
  source: TextFile,
  layout: CsvLayout,
  width: number,
): Promise<string[]> {
  const names = Array.from(
    { length: width },
    (_, position) => layout.names[position] ?? unnamedColumn(position),
  );
  // Bad rows are reported when the rows are read.
  const wide: CsvLayout = { ...layout, names, onBadLines: 'skip' };
  let extent = layout.names.length;
  for await (const { bytes, bounds, rowCount } of rowBlocks(source, wide, silentLog)) {
    for (let row = 0; row < rowCount; row++) {
      for (let column = extent; column < width; column++) {
        const at = 2 * (row * width + column);
        if (!isBlank(bytes, bounds[at] ?? 0, bounds[at + 1] ?? 0)) extent = column + 1;
      }
    }
    if (extent === width) break;
  }
  return names.slice(0, extent);
}
