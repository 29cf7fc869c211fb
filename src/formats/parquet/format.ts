import { either, list, oneOf, optional, text } from '../../yaml/option.js';
import { columnarReadOptions } from '../columnar/options.js';
import { defineFormat } from '../define-format.js';
import { noEffect } from '../shared-options.js';

const engine = optional(oneOf('auto', 'pyarrow', 'fastparquet'), noEffect);

export const parquet = defineFormat({
  name: 'parquet',
  extensions: ['.parquet', '.parq', '.pq'],
  readOptions: { ...columnarReadOptions, engine },
  writeOptions: {
    compression: optional(
      oneOf('snappy', 'zstd', 'gzip', 'lz4', 'brotli', 'none', null),
      'How the pages are compressed. By default, with snappy.',
    ),
    partition_cols: optional(
      either(text, list(text)),
      'Makes `path` a folder, with a folder inside for each value of these columns. `[]` makes a plain folder.',
    ),
    engine,
  },
  reader: async () => (await import('./read.js')).parquetReader,
  writer: () => import('./write.js'),
});
