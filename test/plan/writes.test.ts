import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { projectWith } from '../support/project.js';

const load = { path: ['visits.csv', 'wards.csv'] };
const stage = (write, more = {}, files = {}) => projectWith({ s: { load, write, ...more } }, files);

function sheetsIn(project, name) {
  const xml = strFromU8(unzipSync(readFileSync(join(project.folder, name)))['xl/workbook.xml']);
  return [...xml.matchAll(/<sheet name="(.*?)"/g)].map(([, sheet]) => sheet);
}

test('each entry has its own tables, format, options and writer', async () => {
  const project = stage(
    [
      { path: 'all/${key}.csv', columns: ['ward'] },
      { include: 'wards', path: 'wards.txt', format: 'csv', sep: ';' },
      {
        include: 'wards',
        path: 'own.json',
        format: 'custom',
        import_from: './f.js#f',
        partition_cols: 1,
        key: 'k',
      },
    ],
    {},
    {
      'f.js':
        "import { writeFileSync } from 'node:fs';\nexport const f = (_, path, options) => writeFileSync(path, JSON.stringify(options));",
    },
  );
  expect((await project.run()).outputs).toEqual(['all/visits.csv', 'all/wards.csv', 'wards.txt', 'own.json']);
  expect(project.text('all/wards.csv')).toMatch(/^ward\nA\nB\n/);
  expect(project.text('wards.txt')).toMatch(/^ward;name\n/);
  expect(JSON.parse(project.text('own.json'))).toEqual({ partition_cols: 1, key: 'k' });
});

test('a mistake has the line of its own entry', async () => {
  const text = (last) => `s:\n  load: {path: visits.csv}\n  write:\n    - {path: a.csv}\n    - ${last}\n`;
  const entries = [
    '{path: b.csv, sepp: ;}',
    '{path: b.csv, columns: [x]}',
    '{path: a.csv}',
    '{path: visits.csv}',
    'b.csv',
    '{path: b}',
    '{path: b.csv, include: "("}',
    '{path: b.xlsx, sheet_name: a/b}',
    '{path: b, partition_cols: [x]}',
  ];
  for (const entry of entries) {
    const { errors } = await projectWith(text(entry)).check();
    expect(
      errors.map(({ position }) => position.line),
      entry,
    ).toEqual([5]);
  }
});

const quarantine = {
  validations: [{ id: 'not_null', column: 'age', include: 'visits', on_failure: 'quarantine' }],
};

test('in a list, quarantined rows go only where an entry selects them, and must go somewhere', async () => {
  const clean = { include: 'visits', path: 'clean/${key}.csv' };
  expect((await stage([clean], quarantine).failure()).message).toContain('no entry of "write" selects it');
  const both = stage([clean, { include: '.*_rejected', path: 'private.csv' }], quarantine);
  expect(await both.outputs()).toEqual(['clean/visits.csv', 'private.csv']);
  expect(await stage([{ path: 'o/${key}.csv' }], quarantine).outputs()).toContain('o/visits_rejected.csv');
});

test('the sheets of a workbook are one output, in the order of the entries', async () => {
  const project = stage([
    { include: 'wards', path: 't.xlsx', sheet_name: 'Notes' },
    { path: './t.xlsx', sheet_name: 'All $(key)' },
  ]);
  expect((await project.run()).outputs).toEqual(['t.xlsx']);
  expect(await project.outputs()).toEqual(['t.xlsx']);
  expect(sheetsIn(project, 't.xlsx')).toEqual(['Notes', 'All visits', 'All wards']);
});

test.each([
  [{ path: 't.xlsx' }, 'add sheet_name: $(key)'],
  [
    [
      { path: 't.xlsx', sheet_name: '$(key)' },
      { include: 'wards', path: 't.xlsx', sheet_name: 'VISITS' },
    ],
    'would both be the sheet',
  ],
  [{ path: 't.xlsx', sheet_name: '$(key) and a name that is too long' }, 'does not allow the sheet name'],
  [[], 'has no entries'],
])('%j is a mistake', async (write, expected) => {
  expect((await stage(write).failure()).message).toContain(expected);
});

test('in a foreach over a mapping, a sheet is named after the item, unless write is a list', async () => {
  const write = { include: 'wards', path: '${item}.xlsx', sheet_name: '$(key)' };
  for (const [given, sheet] of [
    [write, 'north'],
    [[write], 'wards'],
  ]) {
    const project = stage(given, { foreach: { north: 'n' } });
    await project.run();
    expect(sheetsIn(project, 'n.xlsx')).toEqual([sheet]);
  }
});

test('check follows the columns of a sheet into the next stage', async () => {
  const project = projectWith({
    s: { load, write: { path: 't.xlsx', sheet_name: '$(key)' } },
    t: {
      load: { path: 't.xlsx', sheet_name: 'wards' },
      validations: [{ id: 'not_null', columns: ['name', 'age'] }],
    },
  });
  expect((await project.check()).errors.map(({ message }) => message)).toEqual([
    expect.stringContaining('"age"'),
  ]);
});
