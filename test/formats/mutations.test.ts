// A damaged file ends in a table or a clear error. TEST_SEED tries other damage.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { openDuckDb } from '../../src/engines/duckdb/engine.js';
import { StagerunError } from '../../src/errors.js';
import { silentLog } from '../../src/log.js';
import { dataFiles } from '../support/data-files.js';
import { mutated, mutatedInFooter, mutatedInZip, mutations } from '../support/mutations.js';
import { projectWith } from '../support/project.js';
import { parquetWithChecksums, SECRET, samples } from './samples.js';

function expectClear(text, name) {
  expect(text).toContain(name);
  expect(text).not.toContain(SECRET);
}

const clearError = (name) => (error) => {
  expect(error).toBeInstanceOf(StagerunError);
  expectClear(error.message, name);
};

/** Calls `use` with the file damaged in one way after another. */
async function withDamage(folder, name, mutate, numRuns, use) {
  const sound = await samples[name](dataFiles(), name);
  const property = fc.asyncProperty(mutations, async (edits) => {
    writeFileSync(join(folder, name), mutate(sound, edits));
    await use();
  });
  await fc.assert(property, { numRuns });
}

const named = (pattern) => Object.keys(samples).filter((name) => pattern.test(name));

test.each([
  ...named(/./).map((name) => [name, 'anywhere', mutated]),
  ...named(/xlsx$/).map((name) => [name, 'in its XML', mutatedInZip]),
  ...named(/^(plain|encodings).parquet/).map((name) => [name, 'in its footer', mutatedInFooter]),
])('%s, damaged %s', async (name, _, mutate) => {
  const files = dataFiles();
  await withDamage(files.folder, name, mutate, 30, async () => {
    await files.peek(name).catch(clearError(name));
    await files.read(name).then(({ table }) => {
      for (const { vector } of table.columns) expect(vector.length).toBe(table.rowCount);
    }, clearError(name));
  });
});

test.each(named(/(xlsx|gz)$/))('%s has checksums, so damage changes no value', async (name) => {
  const files = dataFiles({ [name]: await samples[name](dataFiles(), name) });
  const sound = await files.read(name);
  await withDamage(files.folder, name, mutated, 30, () =>
    files.read(name).then(({ columns }) => expect(columns).toEqual(sound.columns), clearError(name)),
  );
});

test.each(['lines.jsonl', 'shared.xlsx', 'plain.parquet', 'lz4.arrow'])(
  '%s, damaged, in check and in run',
  async (name) => {
    const project = projectWith({ s: { load: { path: name }, write: { path: 'out.csv' } } });
    await withDamage(project.folder, name, mutated, 10, async () => {
      for (const { message } of (await project.check()).errors) expectClear(message, name);
      await project.run().catch(clearError(name));
    });
  },
);

/** Has a database of its own, since one remembers its inputs. */
async function duckDbScanner(folder) {
  const engine = await openDuckDb({ log: silentLog, folder, evenSmallFiles: true });
  onTestFinished(() => engine.close());
  return async (name) => {
    const file = { path: join(folder, name), name, format: 'parquet', options: {} };
    const { relation } = await engine.load(file, { log: silentLog });
    for await (const _ of engine.batches(relation));
  };
}

test.each(['flat.parquet', 'encodings.parquet'])('%s, damaged, on DuckDB', async (name) => {
  const { folder } = dataFiles();
  const scan = await duckDbScanner(folder);
  await withDamage(folder, name, mutated, 30, () => scan(name).catch(clearError(name)));
});

test('a changed value in a Parquet page with a checksum is an error on both engines', async () => {
  const changed = Buffer.from(parquetWithChecksums);
  changed[changed.indexOf(Uint8Array.of(52, 0, 0, 0))] = 53;
  const files = dataFiles({ 'sound.parquet': parquetWithChecksums, 't.parquet': changed });
  expect((await files.read('sound.parquet')).columns.age).toEqual([41, 52, 63]);
  const scan = await duckDbScanner(files.folder);
  await scan('sound.parquet');
  const message = '"t.parquet" is a Parquet file that is damaged (a checksum is wrong)';
  await expect(files.read('t.parquet')).rejects.toThrow(message);
  await expect(scan('t.parquet')).rejects.toThrow(message);
});

test('DuckDB names the damaged one of several files, and not its values', async () => {
  const sound = await samples['flat.parquet'](dataFiles(), 'flat.parquet');
  const damaged = Buffer.from(sound);
  damaged[damaged.indexOf(SECRET) + SECRET.length] = 0xff;
  const { folder } = dataFiles({ 'a.parquet': sound, 'b.parquet': damaged });
  const scan = await duckDbScanner(folder);
  await scan('a.parquet');
  await expect(scan('b.parquet')).rejects.toThrow(
    /^DuckDB cannot read "b.parquet", which is probably damaged \([^"]*\)$/,
  );
});
