import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { whyNotOnWindows } from '../../../src/config/windows-names.js';
import { FolderNames, partName } from '../../../src/formats/partitions/names.js';
import { writeFiles } from '../../support/folder.js';
import { projectWith } from '../../support/project.js';

const write = { path: 'out', partition_cols: ['k'] };
const stage = (csv, more = {}, files = {}) =>
  projectWith({ s: { load: { path: 'a.csv' }, write, ...more } }, { 'a.csv': csv, ...files });
const partsOf = (project) => project.files('out').filter((name) => name.endsWith('.parquet'));

test('the folder is one output, and a new run leaves no old partition', async () => {
  const project = stage('k,v\nb,1\na,2\n,3\nb,4\n');
  expect((await project.run()).outputs).toEqual(['out']);
  expect(partsOf(project)).toEqual(
    ['__HIVE_DEFAULT_PARTITION__', 'a', 'b'].map((k) => `k=${k}/stagerun-0.parquet`),
  );
  writeFiles(project.folder, { 'a.csv': 'k,v\nc,1\n', 'out/.DS_Store': '' });
  await project.run();
  expect(project.files('out')).toEqual(['k=c', 'k=c/stagerun-0.parquet']);
});

test('with no columns it is a plain folder, which may replace the numbered parts of a cluster', async () => {
  const project = projectWith(
    {
      s: { load: { path: 'a.csv' }, write: { path: 'out', partition_cols: [] } },
      back: { load: { path: 'out' }, write: { path: 'b.csv' } },
    },
    { 'a.csv': 'k,v\nb,1\na,2\n', [`out/${partName(2, 11)}`]: '' },
  );
  expect(project.files('out')).toEqual(['stagerun-02.parquet']);
  await project.run();
  await project.run('back');
  expect([project.files('out'), project.text('b.csv')]).toEqual([
    ['stagerun-0.parquet'],
    project.text('a.csv'),
  ]);
});

test('a later output that fails leaves the folder as it was', async () => {
  const project = stage('k,v\na,x\n', { write: [write, { path: 'b.xlsx' }] });
  await project.run();
  writeFiles(project.folder, { 'a.csv': `k,v\nb,${'x'.repeat(40_000)}\n` });
  expect((await project.failure()).message).toContain('cannot write "b.xlsx"');
  expect(partsOf(project)).toEqual(['k=a/stagerun-0.parquet']);
});

test('both engines write the same bytes, also where a partition spans batches', async () => {
  const rows = Array.from({ length: 150_000 }, (_, i) => `${i % 50 ? 'a' : 'b'},${i},t${i % 7}\n`);
  const project = stage(`k,v,t\n${rows.join('')}`);
  const bytes = async (engine) => {
    await project.run('s', { engine });
    return partsOf(project).map((name) => readFileSync(join(project.folder, 'out', name), 'base64'));
  };
  const inMemory = await bytes('arquero');
  expect(inMemory).toHaveLength(2);
  expect(await bytes('duckdb')).toEqual(inMemory);
});

test.each([
  ['out/notes.txt', 'notes.txt'],
  ['out/k=Smith/part-0.parquet', 'k=***/part-0.parquet'],
  ['out/raw/stagerun-0.parquet', 'raw'],
])('a folder that holds %s is not replaced', async (name, shown) => {
  const project = stage('k,v\na,1\n', {}, { [name]: 'mine' });
  expect((await project.check()).errors[0].hint).toContain(`did not write "${shown}"`);
  await project.failure();
  expect(project.text(name)).toBe('mine');
});

test('nor is one that holds an input', async () => {
  const project = stage('k,v\na,1\n');
  await project.run();
  writeFiles(project.folder, {
    'params.yaml': JSON.stringify({
      s: { load: { path: 'out/k=a/stagerun-0.parquet' }, write: { path: 'out', partition_cols: 'v' } },
    }),
  });
  expect((await project.failure()).message).toContain('overlap');
});

test.each([
  [{ partition_cols: ['x'] }, 'column "x" is not in the table'],
  [{ partition_cols: ['k', 'v'] }, 'no column is left'],
  [{ path: 'out.csv' }, 'unknown option "partition_cols"'],
  [{ path: 'a.csv/', format: 'parquet' }, 'also an input'],
])('check refuses %j', async (options, expected) => {
  const { errors } = await stage('k,v\na,1\n', { write: { ...write, ...options } }).check();
  expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining(expected)]);
});

test.each([
  ['007', 'without leading zeros'],
  ['', 'only missing values'],
  ['9990000018', 'sensitive column "k"'],
])('a partition of %j gives a warning', async (value, expected) => {
  const project = stage(`k,v\n${value},1\n`);
  await project.run();
  expect(project.warnings.map(({ message }) => message)).toContainEqual(expect.stringContaining(expected));
});

test('a value that cannot name a folder is refused, and not shown', async () => {
  const project = stage(`k,v\n${'Smith'.repeat(60)},1\n`);
  const { message } = await project.failure();
  expect(message).toContain('too long to name a folder');
  expect(message).not.toContain('Smith');
  expect(project.has('out')).toBe(false);
  expect(() => new FolderNames(['k']).pathOf(['__HIVE_DEFAULT_PARTITION__'])).toThrow(
    'read as a missing value',
  );
});

test('names suit Windows, differ whatever the letter case, and decode to their values', () => {
  const values = [
    'Ab',
    'aB',
    'ab',
    'a.',
    'a ',
    '..',
    'a/b\\c',
    '<>:"|?*',
    '\n',
    '%61b',
    'é',
    'É',
    'e\u0301',
    '',
    '__hive_default_partition__',
  ];
  const names = new FolderNames(['con.x']);
  const paths = [...values, null].map((value) => names.pathOf([value]).slice(0, -1));
  expect(paths.filter((path) => path.includes('/') || whyNotOnWindows(path))).toEqual([]);
  expect(new Set(paths.map((path) => path.toLowerCase().normalize())).size).toBe(paths.length);
  expect(paths.slice(0, -1).map(decodeURIComponent)).toEqual(values.map((value) => `con.x=${value}`));
});

test('a glob of the stage may not find the partitions on the next run', async () => {
  const project = stage('', { load: { path: '**/*.{csv,parquet}' }, write: { ...write, include: 'visits' } });
  expect((await project.failure()).message).toContain('the output "out" is also an input');
});
