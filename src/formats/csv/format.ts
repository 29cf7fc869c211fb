import { defineFormat } from '../define-format.js';
import { csvReadOptions, csvWriteOptions } from './options.js';
import { peek } from './peek.js';
import { read } from './read.js';
import { write } from './write.js';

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
    reader: async () => ({ peek, read }),
    writer: async () => ({ write }),
  });
}

export const csv = delimited('csv', ['.csv', '.txt']);
export const tsv = delimited('tsv', ['.tsv', '.tab']);
