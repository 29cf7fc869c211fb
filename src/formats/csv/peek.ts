import type { Field } from '../../frame/expression/types.js';
import type { DataFile, ReadContext } from '../format.js';
import { TextFile } from '../text/text-file.js';
import { detectColumns } from './detect-columns.js';
import type { CsvReadOptions } from './options.js';

export async function peek(file: DataFile, options: CsvReadOptions, { log }: ReadContext): Promise<Field[]> {
  const { names } = await detectColumns(new TextFile(file, options.encoding), options, log);
  return names.map((name) => ({ name, type: 'unknown' }));
}
