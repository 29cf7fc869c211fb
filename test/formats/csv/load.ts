import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Problem } from '../../../src/errors.js';
import { cellText } from '../../../src/expression/cast.js';
import { formatOfPath, readTable, writeTable } from '../../../src/formats/formats.js';
import { batchesOf, fieldsOf, type Table } from '../../../src/table/table.js';
import { cellsOf } from '../../../src/table/vector.js';
import { folderWith } from '../../support/folder.js';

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

/** The columns by name, with dates and times as ISO text. */
export function columnsOf({ columns }: Table) {
  return Object.fromEntries(
    columns.map(({ name, type, vector }) => [
      name,
      cellsOf(vector).map((cell) =>
        cell !== null && /date|instant/.test(type) ? cellText(cell, type) : cell,
      ),
    ]),
  );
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
