import { defineFormat } from '../define-format.js';
import { readOptions, writeOptions } from './options.js';

const shared = {
  isText: true,
  readOptions,
  writeOptions,
  reader: () => import('./read.js'),
  writer: () => import('./write.js'),
};

export const json = defineFormat({ name: 'json', extensions: ['.json'], ...shared });
export const jsonl = defineFormat({
  name: 'jsonl',
  aliases: ['ndjson'],
  extensions: ['.jsonl', '.ndjson'],
  ...shared,
});
