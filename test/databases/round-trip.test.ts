import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTable, writeTable } from '../../src/formats/formats.js';
import { scaledDecimal } from '../../src/frame/expression/decimal.js';
import { toInteger } from '../../src/frame/expression/types.js';
import { columnOf, tableOf } from '../../src/frame/table/table.js';
import { silentLog } from '../../src/log.js';
import { columnsOf, typesIn } from '../support/tables.js';
import { databaseOn } from './servers.js';
import { connection, projectAt } from './stages.js';

const integers = (min: bigint, max: bigint) => fc.bigInt({ min, max }).map(toInteger);
const text = fc.oneof(
  fc.string({ unit: 'binary' }).map((each) => each.replaceAll('\0', '')),
  fc.constantFrom('', ' ', '\\N', '\\.', 'NULL', '\t\r\n', '007', '{"a",}', '\\x00'),
);
// From 4000 BC to AD 30000.
const micros = integers(-188_000_000_000_000_000n, 884_000_000_000_000_000n);
const CELLS = {
  string: text,
  integer: integers(-(2n ** 63n), 2n ** 63n - 1n),
  float: fc.double({ noNaN: true }),
  boolean: fc.boolean(),
  'decimal(18,4)': integers(1n - 10n ** 18n, 10n ** 18n - 1n).map((units) => scaledDecimal(units, 4)),
  date: fc.integer({ min: -2_180_000, max: 10_000_000 }),
  datetime: micros,
  instant: micros,
  list: fc.array(fc.option(text)),
};
const name = fc
  .string({ unit: 'grapheme', minLength: 1, maxLength: 3 })
  .filter((each) => Buffer.byteLength(each) < 60);

const tables = fc
  .tuple(fc.nat(40), name)
  .chain(([rows, stem]) =>
    fc.tuple(
      ...Object.entries(CELLS).map(([type, cell], index) =>
        fc
          .array(fc.option(cell), { minLength: rows, maxLength: rows })
          .map((cells) =>
            columnOf(
              { name: `${stem}${index}`, type, ...(type === 'list' && { storedAs: 'list<string>' }) },
              cells,
            ),
          ),
      ),
    ),
  );

test('seeded tables come back equal, with the same receipt from each engine', async () => {
  const { url, sql } = databaseOn('postgres');
  const project = projectAt(url, {
    put: {
      load: { path: 'in.parquet' },
      write: { connection, table: 'T', if_exists: 'replace', receipt: 'r.json' },
    },
    get: {
      load: { connection, query: 'SELECT * FROM "T" ORDER BY ctid', key: 't' },
      write: { path: 'out.parquet' },
    },
  });
  const file = (name) => ({ name, path: join(project.folder, name), format: 'parquet', options: {} });
  await fc.assert(
    fc.asyncProperty(tables, async (columns) => {
      const table = tableOf(columns);
      await writeTable(file('in.parquet'), {
        fields: columns,
        batches: async function* () {
          yield table;
        },
      });
      sql('DROP TABLE IF EXISTS "T"');
      const receipts = new Set();
      for (const engine of ['arquero', 'duckdb']) {
        await project.run('put', { engine });
        await project.run('get', { engine });
        const { table: back } = await readTable(file('out.parquet'), { log: silentLog });
        expect([typesIn(back), columnsOf(back)]).toEqual([typesIn(table), columnsOf(table)]);
        receipts.add(project.text('r.json'));
      }
      expect(receipts.size).toBe(1);
    }),
    { numRuns: 25, endOnFailure: true },
  );
});
