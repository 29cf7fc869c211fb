import { defineFormat } from '../define-format.js';
import { csvReadOptions, csvWriteOptions } from './options.js';

/** CSV and TSV differ only in the separator that is expected and written. */
function delimited(name: string, extensions: readonly string[]) {
  return defineFormat({
    name,
    extensions,
    isText: true,
    typesItself: true,
    readOptions: csvReadOptions,
    writeOptions: csvWriteOptions,
    reader: () => import('./read.js'),
    writer: () => import('./write.js'),
  });
}

export const csv = delimited('csv', ['.csv', '.txt']);
export const tsv = delimited('tsv', ['.tsv', '.tab']);
