import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, inject, test, vi } from 'vitest';
import { memoryEngine } from '../../src/engines/memory/engine.js';
import { call, column } from '../../src/frame/expression/tree.js';
import { Frame } from '../../src/frame/frame.js';
import { tableOf } from '../../src/frame/table/table.js';
import { NumberVector } from '../../src/frame/table/vector.js';
import { silentLog } from '../../src/log.js';
import { sparkEngine } from './session.js';

// A little more than one part.
const ROWS = 1_100_000;
const { group } = inject('spark');
const folder = mkdtempSync(join(tmpdir(), 'stagerun-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

const fileAt = (name, format = 'parquet') => ({ path: join(folder, name), name, format, options: {} });
const hashOf = (name) =>
  createHash('md5')
    .update(readFileSync(join(folder, name)))
    .digest('hex');
const hashesIn = (name) => readdirSync(join(folder, name)).map((part) => [part, hashOf(join(name, part))]);
const numbers = (name, type, valueAt) => ({
  name,
  type,
  vector: new NumberVector(Float64Array.from({ length: ROWS }, (_, row) => valueAt(row))),
});
const input = tableOf([
  numbers('id', 'integer', (row) => row),
  numbers('cost', 'float', (row) => ((row * 7919) % 1000) / 8),
]);
await memoryEngine.write(fileAt('in.parquet'), Frame.of(memoryEngine, input, '').relation);

async function loaded(engine, name) {
  return new Frame(engine, (await engine.load(fileAt(name), { log: silentLog })).relation, '');
}

/** Ties keep the order of the file. */
async function sorted(engine) {
  const frame = await loaded(engine, 'in.parquet');
  return frame.filter(call('greater', column('cost'), 0)).sort([{ by: column('cost') }]).visible;
}

const usual = await sparkEngine({ folder });
const other = await sparkEngine({
  folder,
  settings: {
    'spark.sql.shuffle.partitions': '5',
    'spark.sql.adaptive.enabled': 'false',
    'spark.sql.files.maxPartitionBytes': '2000000',
  },
});
await usual.writeFolder(fileAt('usual'), [], await sorted(usual));

test('the parts of a folder hold the rows in order, and a single file joins them', async () => {
  expect(hashesIn('usual').map(([name]) => name)).toEqual(['stagerun-0.parquet', 'stagerun-1.parquet']);
  const parts = [
    await loaded(memoryEngine, 'usual/stagerun-0.parquet'),
    await loaded(memoryEngine, 'usual/stagerun-1.parquet'),
  ];
  await usual.write(fileAt('one.parquet'), (await loaded(usual, 'in.parquet')).visible);
  const results = {
    expected: await sorted(memoryEngine),
    parts: parts[0].concat([parts[1]]).visible,
    input: (await loaded(memoryEngine, 'in.parquet')).visible,
    one: (await loaded(memoryEngine, 'one.parquet')).visible,
  };
  for (const [name, relation] of Object.entries(results))
    await memoryEngine.write(fileAt(`${name}.csv`, 'csv'), relation);
  expect([hashOf('parts.csv'), hashOf('one.csv')]).toEqual([hashOf('expected.csv'), hashOf('input.csv')]);
});

test('other partitions change no byte', async () => {
  await other.writeFolder(fileAt('other'), [], await sorted(other));
  await other.write(fileAt('other.csv', 'csv'), await sorted(other));
  await memoryEngine.write(fileAt('ours.csv', 'csv'), await sorted(memoryEngine));
  expect(hashesIn('other')).toEqual(hashesIn('usual'));
  expect(hashOf('other.csv')).toBe(hashOf('ours.csv'));
});

/** Kills an executor of the tests' own cluster while it has a part of a table open. */
async function killWriterOf(table) {
  const isPart = (path) => path.startsWith(folder) && path.includes(table) && path.includes('_temporary');
  function writes(pid) {
    try {
      return readdirSync(`/proc/${pid}/fd`).some((fd) => isPart(readlinkSync(`/proc/${pid}/fd/${fd}`)));
    } catch {
      return false;
    }
  }
  const executors = () =>
    execFileSync('pgrep', ['-g', String(group), '-f', 'CoarseGrainedExecutorBackend'], { encoding: 'utf8' });
  const pid = await vi.waitFor(() => executors().trim().split('\n').find(writes) ?? expect.unreachable(), {
    interval: 20,
    timeout: 300_000,
  });
  process.kill(Number(pid), 'SIGKILL');
}

test.skipIf(!group)(
  'nor does killing an executor while it numbers the rows, and another while it writes them',
  async () => {
    const killing = killWriterOf('/table_').then(() => killWriterOf('/parts_'));
    await Promise.all([killing, usual.writeFolder(fileAt('killed'), [], await sorted(usual))]);
    expect(hashesIn('killed')).toEqual(hashesIn('usual'));
  },
);
