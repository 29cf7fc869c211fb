import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatOfPath, peekFields, readTable, writeTable } from '../../src/formats/formats.js';
import { batchesOf, fieldsOf, type Table } from '../../src/frame/table/table.js';
import { silentLog } from '../../src/log.js';
import { folderWith } from './folder.js';
import { columnsIn, typesIn } from './tables.js';

/** The files of one folder, read and written by the format of their extension. */
export function dataFiles(files: Record<string, string | Uint8Array> = {}) {
  const folder = folderWith(files);
  const fileOf = (name, options) => ({
    path: join(folder, name),
    name,
    format: formatOfPath(name).name,
    options,
  });
  return {
    folder,
    peek: (name: string, options = {}) => peekFields(fileOf(name, options), { log: silentLog }),
    async read(name: string, options = {}, context = {}) {
      const [notes, warnings] = [[], []];
      const log = {
        ...silentLog,
        info: (note) => notes.push(note),
        warn: ({ message }) => warnings.push(message),
      };
      const { table, lineOf } = await readTable(fileOf(name, options), { log, ...context });
      const lines = lineOf && Array.from({ length: table.rowCount }, (_, row) => lineOf(row));
      return { table, columns: await columnsIn(table), types: typesIn(table), lines, notes, warnings };
    },
    /** Gives the bytes. */
    async write(name: string, table: Table, options = {}, batchSize = 65_536) {
      await writeTable(fileOf(name, options), {
        fields: fieldsOf(table),
        rowCount: table.rowCount,
        async *batches() {
          yield* batchesOf(table, batchSize);
        },
      });
      return readFileSync(join(folder, name));
    },
  };
}

export function readContent(name: string, content: string | Uint8Array, options = {}, context = {}) {
  return dataFiles({ [name]: content }).read(name, options, context);
}
