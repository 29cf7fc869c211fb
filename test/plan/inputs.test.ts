import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { stageFilesOf } from '../../src/dvc/stage-files.js';
import { stagerun } from '../support/cli.js';
import { projectWith } from '../support/project.js';

const write = { path: 'o/${key}.csv' };
const zip = (members) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(members).map(([name, text]) => [name, strToU8(text)]))),
  );

async function tables(load, files) {
  const project = projectWith({ s: { load, write } }, files);
  await project.run();
  return Object.fromEntries(
    project.files('o').map((name) => [name.replace('.csv', ''), project.text(`o/${name}`)]),
  );
}

async function refusal(load, files = {}) {
  const { problems } = await projectWith({ s: { load, write } }, files).failure();
  return problems.map(({ message, hint }) => `${message}; ${hint}`).join('\n');
}

describe('a list', () => {
  test('places a mistake in its own entry', async () => {
    const project = projectWith(
      's:\n  load:\n    - path: visits.csv\n    - path: wards.csv\n      sepp: ";"\n',
    );
    expect((await project.failure()).problems).toMatchObject([{ position: { line: 5 } }]);
  });

  test('keeps a custom loader to its entry, with every option', async () => {
    const options = { key: ['k'], members: 1, source_column: 2 };
    const load = [
      { path: 'a.csv' },
      { path: 'b.zip', format: 'custom', import_from: './io.js#read', ...options },
    ];
    const io =
      'export const read = (path, options) => [{ given: Object.entries(options).join(" ").replaceAll(",", "=") }];';
    expect(await tables(load, { 'a.csv': 'x\n1\n', 'b.zip': '', 'io.js': io })).toEqual({
      a: 'x\n1\n',
      b: 'given\nkey=k members=1 source_column=2\n',
    });
  });

  test.each([
    [[], 'empty list'],
    [{ path: 'a.dat' }, 'does not tell its format'],
    [[{ path: 'visits.csv' }, { path: 'wards.csv', key: 'visits' }], 'would both be the table "visits"'],
    [{ path: 'visits.csv', key: 'a', key_map: { visits: 'b' } }, '"key_map" has nothing to name'],
    [{ path: 'visits.csv', members: '*.csv' }, '"members" is for zip files'],
    [{ path: 'wards.csv', source_column: 'ward' }, 'already has a column "ward"'],
  ])('refuses %j', async (load, message) => {
    expect(await refusal(load)).toContain(message);
  });
});

describe('a folder', () => {
  const [one, two] = ['x\n1\n', 'x\n2\n'];

  test('is reached by a glob whose files share a name', async () => {
    expect(await tables({ path: 'd/*/*.csv' }, { 'd/y=1/p.csv': one, 'd/y=2/p.csv': two })).toEqual({
      d: 'x,y\n1,1\n2,2\n',
    });
  });

  test('is read by a glob without what is not its data', async () => {
    const files = { 'd/y=1/p.csv': one, 'd/y=2/p.csv': two, 'd/_temporary/0/y=2/p.csv': two };
    expect(await tables({ path: 'd/**/*.csv' }, files)).toEqual({ d: 'x,y\n1,1\n2,2\n' });
    expect(await refusal({ path: 'd/*/*.csv' }, { ...files, 'd/_delta_log/0.json': '{}' })).toContain(
      'Delta Lake',
    );
  });

  test('keeps a table for each file where their names differ', async () => {
    expect(await tables({ path: 'd/*/*.csv' }, { 'd/y=1/a.csv': one, 'd/y=2/b.csv': two })).toEqual({
      a: one,
      b: two,
    });
  });

  test('is not guessed from files that may be different tables', async () => {
    const files = { 'd/y=1/visits.csv': one, 'd/y=1/wards.csv': one, 'd/y=2/visits.csv': two };
    expect(await refusal({ path: 'd/*/*.csv' }, files)).toContain('stack them into one with "key"');
  });

  test.each([
    [{ 'd/README.txt': 'Notes\n' }, 'files of different kinds'],
    [{ 'd/_delta_log/0.json': '{}' }, 'Delta Lake'],
    [{ 'd/b.csv.dvc': '' }, '"d/b.csv" does not exist'],
  ])('is refused with %j in it', async (files, message) => {
    expect(await refusal({ path: 'd' }, { 'd/a.csv': one, ...files })).toContain(message);
  });

  test('and a zip file are each one dependency', async () => {
    const load = [{ path: 'd/' }, { path: 'z.zip' }];
    const project = projectWith(
      { s: { load, write } },
      { 'd/y=1/p.csv': one, 'z.zip': zip({ 'a.csv': one, 'b.csv': two }) },
    );
    const [plan] = (await project.planner().plan('s')).plans;
    expect([...new Set(stageFilesOf(plan).inputs.map(({ path }) => path))]).toEqual(['d', 'z.zip']);
  });

  test.each([
    ['on the disk', 'd', ['x', 'y', 'file']],
    ['that an earlier stage fills', 'made', ['ward', 'file']],
  ])('%s is followed by check', async (_, path, columns) => {
    const check = async (names) => {
      const validations = names.map((column) => ({ id: 'not_null', column }));
      const make = { load: { path: 'wards.csv' }, write: { path: 'made/${key}.csv' } };
      const params = { make, s: { load: { path, source_column: 'file' }, validations } };
      return JSON.stringify(await projectWith(params, { 'd/y=1/p.csv': one }).check());
    };
    expect(await check(columns)).not.toContain('column');
    expect(await check(['absent'])).toContain('absent');
  });
});

describe('what an earlier stage will write', () => {
  const partitioned = { path: 'made', format: 'parquet', partition_cols: ['year'] };
  const workbook = { path: 'made.xlsx', sheet_name: '${key}' };

  test.each([
    [partitioned, { path: 'made' }],
    [partitioned, { path: 'made/*/*.parquet' }],
    [partitioned, { path: '*/*/*.parquet', key: 'all' }],
    [workbook, { path: 'made.xlsx', sheet_name: null }],
    [workbook, { path: 'made.xlsx', sheet_name: ['rows'], key: 'all' }],
  ])('as %j is checked, and read as it then is, by %j', async (written, load) => {
    const projectFor = (column) =>
      projectWith(
        {
          make: { load: { path: 'rows.csv' }, write: written },
          s: { load, validations: [{ id: 'not_null', column }], write: { path: 'out.csv' } },
        },
        { 'rows.csv': 'n,year\n1,2023\n2,2024\n' },
      );
    expect(JSON.stringify((await projectFor('absent').check()).errors)).toContain('absent');
    const project = projectFor('year');
    expect((await project.check()).errors).toEqual([]);
    await project.run('make');
    writeFileSync(join(project.folder, 'rows.csv'), 'n,year\n2,2024\n3,2025\n');
    expect(stagerun(project.folder, ['run', 'make', 's']).status).toBe(0);
    expect(project.text('out.csv')).toBe('n,year\n2,2024\n3,2025\n');
  });
});

describe('a zip file', () => {
  const members = {
    'gp/b.CSV': 'x\n12\n',
    'gp/a.csv': 'x\n007\n',
    'notes.pdf': '%PDF-',
    '__MACOSX/gp/._a.csv': '\0',
  };
  const files = { 'z.zip': zip(members) };

  test('gives a table for each member, or one for all', async () => {
    const load = { path: 'z.zip', members: '*.csv' };
    expect(await tables(load, files)).toEqual({ a: 'x\n007\n', b: 'x\n12\n' });
    expect(await tables({ ...load, key: 'gp', source_column: 'f' }, files)).toEqual({
      gp: 'x,f\n007,gp/a.csv\n12,gp/b.CSV\n',
    });
  });

  test('needs members that exist, and are of one kind', async () => {
    expect(await refusal({ path: 'z.zip' }, files)).toContain('choose files with "members"');
    expect(await refusal({ path: 'z.zip', members: ['*.csv', '*.tsv'] }, files)).toContain('matches "*.tsv"');
  });

  /** With a change to each entry of its directory. */
  function altered(change) {
    const bytes = zip({ 'a.csv': 'x\n1\n', 'b.csv': 'x\n2\n' });
    for (let at = bytes.indexOf('PK\x01\x02'); at >= 0; at = bytes.indexOf('PK\x01\x02', at + 1))
      change(bytes.subarray(at));
    return { 'z.zip': bytes };
  }

  test.each([
    ['decompresses to more than 1,024 MB', (entry) => entry.writeUInt32LE(600 * 2 ** 20, 24)],
    ['a part is larger than it says', (entry) => entry.writeUInt32LE(1, 24)],
    ['has a password', (entry) => entry.writeUInt16LE(1, 8)],
    ['another method than Deflate', (entry) => entry.writeUInt16LE(9, 10)],
  ])('is refused: %s', async (message, change) => {
    expect(await refusal({ path: 'z.zip', key: 'z' }, altered(change))).toContain(message);
  });
});
