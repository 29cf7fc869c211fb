import type { Field } from '../../frame/expression/types.js';
import type { DataFile, ReadContext } from '../format.js';
import { TextFile } from '../text/text-file.js';
import { detectColumns } from './detect-columns.js';
import { layoutOf } from './detect-layout.js';
import type { CsvReadOptions } from './options.js';

export async function peek(file: DataFile, options: CsvReadOptions, { log }: ReadContext): Promise<Field[]> {
  const source = new TextFile(file, options.encoding);
  const { names } = await layoutOf(source, await detectColumns(source, options, log), options);
  return names.map((name) => ({ name, type: 'unknown' }));
}
