import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Problem } from '../../../src/errors.js';
import { formatOfPath, readTable, writeTable } from '../../../src/formats/formats.js';
import { batchesOf, fieldsOf, type Table } from '../../../src/frame/table/table.js';
import { folderWith } from '../../support/folder.js';
import { columnsOf } from '../../support/tables.js';

export function fileWith(content: string | Uint8Array, options = {}, name = 'a.csv') {
  return {
    path: join(folderWith({ [name]: content }), name),
    name,
    format: formatOfPath(name).name,
    options,
  };
}

export function recordingLog() {
  const infos: string[] = [];
  const warnings: string[] = [];
  const warn = ({ message, hint }: Problem) => warnings.push(`${message} (${hint})`);
  return {
    infos,
    warnings,
    log: { debug() {}, progress() {}, info: (line: string) => infos.push(line), warn },
  };
}

export async function load(content: string | Uint8Array, options = {}, { name = 'a.csv', ...context } = {}) {
  const { log, infos, warnings } = recordingLog();
  const { table, lineOf } = await readTable(fileWith(content, options, name), { log, ...context });
  const types = table.columns.map(({ type }) => type);
  return { table, lineOf, columns: columnsOf(table), types, infos, warnings };
}

export async function saved(table: Table, options = {}, { name = 'a.csv', batch = 1000 } = {}) {
  const file = fileWith('', options, name);
  await writeTable(file, {
    fields: fieldsOf(table),
    async *batches() {
      yield* batchesOf(table, batch);
    },
  });
  return readFileSync(file.path);
}
