import { defineFormat } from '../define-format.js';
import { readOptions, writeOptions } from './options.js';
import * as reader from './read.js';
import * as writer from './write.js';

const shared = {
  isText: true,
  readOptions,
  writeOptions,
  reader: async () => reader,
  writer: async () => writer,
};

export const json = defineFormat({ name: 'json', extensions: ['.json'], ...shared });
export const jsonl = defineFormat({
  name: 'jsonl',
  aliases: ['ndjson'],
  extensions: ['.jsonl', '.ndjson'],
  ...shared,
});
