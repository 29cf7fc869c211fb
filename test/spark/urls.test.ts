// `file:` is the only kind of URL that a test can have. The default engine, on the same files, gives the expected bytes.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { memoryEngine } from '../../src/engines/memory/engine.js';
import { fieldsOf } from '../../src/frame/table/table.js';
import { writeFiles } from '../support/folder.js';
import { projectWith } from '../support/project.js';
import { tableFrom } from '../support/tables.js';
import { sparkEngine } from './session.js';

const spark = await sparkEngine();

async function writeParquet(path, table) {
  mkdirSync(join(path, '..'), { recursive: true });
  const file = { path, name: 'data.parquet', format: 'parquet', options: {} };
  await memoryEngine.write(file, { kind: 'table', table, fields: fieldsOf(table) });
}

function visits(...ids) {
  const table = tableFrom({
    'id:integer': ids,
    'note:string': ids.map((id) => (id % 2 ? `a,"${id}"\n` : null)),
    'seen:instant': ids.map((id) => 1_719_830_000_000_000 + id),
  });
  const [id, note, seen] = table.columns;
  return {
    ...table,
    columns: [{ ...id, storedAs: 'int16' }, note, { ...seen, parameters: { zone: 'Europe/London' } }],
  };
}

const lake = mkdtempSync(join(tmpdir(), 'a lake%41'));
afterAll(() => rmSync(lake, { recursive: true }));
const url = (path) => `file://${lake}/${path}`;
await writeParquet(join(lake, 'visits/ward=b%2F1/10.parquet'), visits(9, 2));
await writeParquet(join(lake, 'visits/ward=b%2F1/9.parquet'), visits(7));
await writeParquet(join(lake, 'visits/ward=A/0.parquet'), visits(5, 4, 8));
const onSpark = { stagerun: { engine: 'spark' } };

/** Runs a stage on URLs, and on the default engine with their paths. */
async function expectSameOutput(load, rest = {}) {
  const stage = (path) => ({ load: { ...load, path }, write: { path: 'out.csv' }, ...rest });
  const [theirs, ours] = [
    projectWith({ ...onSpark, s: stage(url(load.path)) }),
    projectWith({ s: stage(join(lake, load.path)) }),
  ];
  await Promise.all([theirs.run(), ours.run()]);
  expect(theirs.text('out.csv')).toBe(ours.text('out.csv'));
  expect(theirs.files().filter((name) => name.startsWith('.stagerun'))).toEqual([]);
  return theirs;
}

test('a Hive folder is read by Spark, in our order of files and with the types of its footers', async () => {
  const hour = { id: 'derive', values: { hour: 'd => op.hours(d.seen)' } };
  const { logged } = await expectSameOutput(
    { path: 'visits', source_column: 'file' },
    { transformations: [hour] },
  );
  expect(logged.join('\n')).not.toContain('fetched whole');
});

test('a glob picks files, and options convert their columns', async () => {
  const ours = await expectSameOutput({ path: 'visits/*/9.*', key: 'v', dtype: { id: 'str' } });
  expect(ours.text('out.csv')).toMatch(/^id,.*\n7,/);
});

test('Parquet that Spark would read otherwise is fetched whole', async () => {
  await writeParquet(join(lake, 'lists.parquet'), tableFrom({ 'codes:list': [['a', 'b'], []] }));
  const { logged } = await expectSameOutput({ path: 'lists.parquet' });
  expect(logged.join('\n')).toContain('is fetched whole through the cluster');
});

test('CSV is read by our rules, and a failure names its line', async () => {
  writeFiles(lake, { 'notes.csv': Buffer.from('id;note\n007;"a\n""b"""\n8;caf\xe9\n', 'latin1') });
  const load = { path: 'notes.csv', encoding: 'latin1', sep: ';' };
  const validations = [{ id: 'assert', expr: 'd => d.note != "café"', on_failure: 'warn' }];
  const { warnings } = await expectSameOutput(load, { validations });
  expect(warnings.map(({ message }) => message).join()).toMatch(/notes\.csv\W+(line )?4/);
});

test('a file arrives whole, whatever its size, and a change to it is noticed', async () => {
  const bytes = Buffer.alloc(2 ** 23 + 5, 'abc\xff\0', 'latin1');
  writeFiles(lake, { 'big.bin': bytes });
  await spark.remote.list(url('big.bin'));
  const [path] = await spark.remote.fetch(url('big.bin'), [{ below: '', isParquet: false }]);
  expect(readFileSync(path).equals(bytes)).toBe(true);
  writeFiles(lake, { 'big.bin': 'other' });
  await expect(spark.remote.rejectChanges()).rejects.toThrow('changed while it was being read');
});

test.each([
  ['absent', 'does not exist'],
  ['delta', 'is a Delta Lake table'],
  ['text.parquet', 'it is text'],
])('%s cannot be loaded', async (path, message) => {
  writeFiles(lake, {
    'delta/_delta_log/0.json': '{}',
    'delta/a.parquet': 'x',
    'text.parquet': 'id,note\n1,some words\n',
  });
  const error = await projectWith({ ...onSpark, s: { load: { path: url(path) } } }).failure();
  expect(error.message).toContain(message);
  expect(error.message).toContain(url(path));
});

test('a part with no bytes is an error, unless Spark wrote the folder', async () => {
  await writeParquet(join(lake, 'cut/a b.parquet'), visits(1));
  writeFiles(lake, { 'cut/b%20.parquet': '' });
  const error = await projectWith({ ...onSpark, s: { load: { path: url('cut') } } }).failure();
  expect(error.message).toContain('the file "b%20.parquet" in');
  writeFiles(lake, { 'cut/_SUCCESS': '' });
  await expectSameOutput({ path: 'cut' });
});

test('with its staging at a URL, a stage writes folders that hold the rows of local outputs, in order', async () => {
  const outputs = (to) => [
    { path: to('out/plain'), format: 'parquet', partition_cols: [] },
    { path: to('out/wards'), partition_cols: ['year', 'ward'] },
    { path: to('out/all.csv') },
    { path: 'local.csv' },
  ];
  const transformations = [
    { id: 'derive', values: { year: 'd => 2024' } },
    { id: 'orderby', keys: ['id'] },
  ];
  const settings = { engine: 'spark', spark: { staging: url('tmp'), track_urls: false } };
  const theirs = projectWith({
    stagerun: settings,
    s: { load: { path: url('visits') }, transformations, write: outputs(url) },
  });
  const ours = projectWith({
    s: { load: { path: join(lake, 'visits') }, transformations, write: outputs(String) },
  });
  await Promise.all([theirs.run(), ours.run()]);
  const rowsAt = async (path) => {
    const reader = projectWith({ s: { load: { path }, write: { path: 'out.csv' } } });
    await reader.run();
    return reader.text('out.csv');
  };
  for (const name of ['out/plain', 'out/wards'])
    expect(await rowsAt(join(lake, name))).toBe(await rowsAt(join(ours.folder, name)));
  const parts = readdirSync(join(lake, 'out/all.csv')).filter((name) => name.startsWith('part-'));
  expect(parts.map((name) => readFileSync(join(lake, 'out/all.csv', name), 'utf8'))).toEqual([
    ours.text('out/all.csv'),
  ]);
  expect(theirs.text('local.csv')).toBe(ours.text('local.csv'));
  expect(theirs.warnings.map(({ message }) => message).join()).toContain('"seen" loses its time zone');
  expect(theirs.files('url-receipts')).toHaveLength(3);
  const left = readdirSync(join(lake, 'tmp'), { recursive: true }).filter((name) =>
    /parquet|probe/.test(name),
  );
  expect(left).toEqual([]);
});

test('only a folder that holds nothing but an earlier write is replaced', async () => {
  const prepare = (path, table = tableFrom({ 'id:integer': [1, 2], 'ward:string': ['A', 'B'] })) =>
    spark.remote.prepareWrite(
      { name: url(path), path: url(path), format: 'parquet', options: {} },
      ['ward'],
      {
        kind: 'table',
        table,
        fields: fieldsOf(table),
      },
    );
  await (await prepare('own')).write();
  const again = await prepare('own');
  for (const stranger of [
    'ward=A/part-00009.parquet',
    '_stagerun_old/0.json',
    'ward=B/.notes',
    'a/b/c/_SUCCESS',
  ]) {
    writeFiles(lake, { [`own/${stranger}`]: 'theirs' });
    await expect(again.write()).rejects.toThrow('cannot write');
    rmSync(join(lake, 'own', stranger.startsWith('ward') ? stranger : stranger.split('/')[0]), {
      recursive: true,
    });
  }
  await again.write();
  for (const path of ['visits', 'visits/ward=A/0.parquet'])
    await expect(prepare(path)).rejects.toThrow('cannot write');
  await expect(prepare('blank', tableFrom({ 'id:integer': [1], 'ward:string': [''] }))).rejects.toThrow(
    'holds empty text',
  );
});

test('no item writes to a URL if a later one fails', async () => {
  const s = {
    foreach: [100, 0],
    load: { path: 'wards.csv' },
    validations: [{ id: 'row_count', max_value: '${item}' }],
    write: { path: url('items/${item}') },
  };
  const { reports } = await projectWith({ ...onSpark, s }).failure();
  expect(reports.map(({ passed }) => passed)).toEqual([true, false]);
  expect(existsSync(join(lake, 'items'))).toBe(false);
});
