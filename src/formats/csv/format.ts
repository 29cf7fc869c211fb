import { defineFormat } from '../define-format.js';
import { csvReadOptions, csvWriteOptions } from './options.js';
import { peek } from './peek.js';

/** CSV and TSV differ only in the separator that is expected and written. */
function delimited(name: string, extensions: readonly string[]) {
  return defineFormat({
    name,
    extensions,
    isText: true,
    hasHeader: true,
    typesItself: true,
    readOptions: csvReadOptions,
    writeOptions: csvWriteOptions,
    // A check needs only `peek`.
    reader: async () => ({
      peek,
      read: async (file, options, context) => (await import('./read.js')).read(file, options, context),
    }),
    writer: () => import('./write.js'),
  });
}

export const csv = delimited('csv', ['.csv', '.txt']);
export const tsv = delimited('tsv', ['.tsv', '.tab']);
