import { defineFormat } from '../define-format.js';
import { readOptions, writeOptions } from './options.js';

export const xlsx = defineFormat({
  name: 'xlsx',
  aliases: ['excel'],
  extensions: ['.xlsx', '.xlsm'],
  hasHeader: true,
  readOptions,
  writeOptions,
  reader: () => import('./read.js'),
  writer: () => import('./write.js'),
});
