import { oneOf, optional } from '../../yaml/option.js';
import { columnarReadOptions } from '../columnar/options.js';
import { defineFormat } from '../define-format.js';

export const arrow = defineFormat({
  name: 'arrow',
  aliases: ['feather'],
  extensions: ['.arrow', '.feather', '.ipc', '.arrows'],
  readOptions: columnarReadOptions,
  writeOptions: {
    compression: optional(
      oneOf('lz4', 'zstd', 'uncompressed', null),
      'How the columns are compressed. By default, with lz4.',
    ),
  },
  reader: async () => (await import('./read.js')).arrowReader,
  writer: () => import('./write.js'),
});
