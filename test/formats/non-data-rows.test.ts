import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { load } from './csv/load.js';
import { rowsXml, workbook } from './xlsx/workbooks.js';

const rows = 'A,70,180\nB,80,170\n';
const table = `ward,weight,height\n${rows}`;

test.each([
  [`ward,weight,height\n,kg,cm\n${rows}`, 'units or a second header'],
  [`ward,weight,height\n,kg,\n${rows}`, 'units or a second header'],
  [`ward,weight,height\n----,--,--\n${rows}`, 'units or a second header'],
  [`,Male,Female\nward,n,%\n${rows}`, 'second header'],
  [`Report:,January,\n${table}`, 'units or a second header'],
  [`${table}Total,150,350\n`, 'last row of "a.csv" looks like a total'],
  [`${table}${rows.repeat(2000)}"Grand Total",150,350\r\n,,\r\n\r\n`, 'looks like a total'],
  [Buffer.from(`\ufeff${table}TOTAL:,150,350\n`, 'utf16le'), 'looks like a total'],
  [`ward,weight,height\nTotal,150,350\n${rows}`, 'first row of "a.csv" looks like a total'],
  [`${table},,\nSource: the audit,,\n`, 'looks like a note'],
  [`${table}${table}`, 'header seems to be repeated'],
  [`C,60,165\n${rows}`, 'looks like a row of data'],
  ['id,,\na,b,c\nd,e,f\n', 'skipped as a title'],
])('case %# gets a warning', async (content, warning) => {
  expect((await load(content)).warnings).toContainEqual(expect.stringMatching(warning));
});

test.each([
  [`ward,weight,height\nC,unknown,unknown\n${rows}`, {}],
  [`ward,weight,height\nC,tbc,160\n${rows}`, {}],
  [`ward,weight,height\nC,<5,>200\n${rows}`, {}],
  [`ward,weight,height\nC,NA,?\n${rows}`, { na_values: '?' }],
  [`ward,2023,2024\n${rows}`, {}],
  [`ward,0,1\n${rows}`, {}],
  [`ward,2024-01-31,2024-02-29\n${rows}`, {}],
  [`ward,10,50\n${rows}`, { header: 0 }],
  [`${table}Total hip replacement,1,2\n`, {}],
  [`${table}Total,150,350\n`, { skipfooter: 1 }],
])('%j with %j gets none', async (content, options) => {
  expect((await load(content, options)).warnings).toEqual([]);
});

test('the hint for a row of units gives the table without it', async () => {
  const content = `Weights\n\nward,weight,height\n,kg,cm\n${rows}`;
  expect((await load(content)).warnings).toEqual([expect.stringContaining('"skiprows: [0, 1, 3]"')]);
  expect(await load(content, { skiprows: [0, 1, 3] })).toMatchObject({
    columns: { ward: ['A', 'B'], weight: [70, 80], height: [180, 170] },
    warnings: [],
  });
});

describe.each([
  ['CSV', (text, options = {}) => load(text, options)],
  ['gzipped CSV', (text, options = {}) => load(gzipSync(text), options, { name: 'a.csv.gz' })],
  ['TSV', (text, options = {}) => load(text.replaceAll(',', '\t'), options, { name: 'a.tsv' })],
  [
    'Excel',
    (text, options = {}) => {
      const cellOf = (field) => (field === '' ? null : /^\d+$/.test(field) ? Number(field) : field);
      const cells = text.split('\n').map((line) => line.split(',').map(cellOf));
      return load(workbook({ Data: rowsXml(cells) }), options, { name: 'a.xlsx' });
    },
  ],
])('a published table in %s', (_, read) => {
  /** Loads it again with the first way out that the warning gives. */
  async function followingHint(text, warning, options = {}) {
    const found = (await read(text, options)).warnings.find((each) => each.includes(warning));
    const hinted = [...found.split(', or ')[0].matchAll(/"(skip\w+|header): ([^"]+)"/g)];
    return read(text, Object.fromEntries(hinted.map(([, name, value]) => [name, JSON.parse(value)])));
  }
  const clean = { columns: { ward: ['A', 'B'], weight: [70, 80], height: [180, 170] }, warnings: [] };

  test.each([
    [',,\nNotes,,\nRounded,,\n\n2) Some are estimates,,\n,,\n', 'last 3 rows'],
    ['* provisional,,\n[c] counts are hidden,,\n', 'last 2 rows'],
    [',,\nProvisional,,\n', 'like a note'],
    ['All weights were taken on admission,,\n', 'like a note'],
    ['Source:,the audit,\n', 'like a note'],
    ['Total,150,350\n,,\nSource: the audit,,\n', 'a total and notes'],
    ['Total,150,350\n,,\n', 'like a total'],
  ])('the hint leaves out %j', async (footer, warning) => {
    expect(await followingHint(table + footer, warning)).toMatchObject(clean);
  });

  test('notes that skipfooter misses get the full count', async () => {
    const text = `${table}Notes:,,\none,,\ntwo,,\n`;
    expect(await followingHint(text, 'like a note', { skipfooter: 2 })).toMatchObject(clean);
  });

  test('notes are found below a long table', async () => {
    const { columns } = await followingHint(
      `${table}${rows.repeat(1500)},,\nNotes:,,\nnone,,\n`,
      'last 2 rows',
    );
    expect(columns.ward).toHaveLength(3002);
  });

  test.each([
    [`${table}C,,\nD,,\n`, {}],
    [`${table}Day unit,,\n`, {}],
    ['band,n,m\n1. Under five years,1,2\n2. Five and over,3,4\n3. Not yet known,,\n', {}],
    [`${table}Notes:,,\n`, { skipfooter: 0 }],
    [`,weight,height\n${rows}`, {}],
  ])('%j with %j gets no warning', async (text, options) => {
    expect((await read(text, options)).warnings).toEqual([]);
  });

  const groups = 'ward,Beds,,Staff,\n,day,night,day,night\nA,1,2,3,4\nB,5,6,7,8\n';
  const joined = {
    ward: ['A', 'B'],
    'Beds day': [1, 5],
    'Beds night': [2, 6],
    'Staff day': [3, 7],
    'Staff night': [4, 8],
  };

  test('the hint joins a header of two rows below a title', async () => {
    const { columns, warnings } = await followingHint(`Census,,,,\n,,,,\n${groups}`, 'header: [0, 1]');
    expect({ columns, warnings }).toEqual({ columns: joined, warnings: [] });
  });

  test('a name is carried only within the name above it', async () => {
    const text = 'Census,,,\nIn,,Out,\nday,,,night\nM,F,all,all\n1,2,3,4\n';
    const { columns } = await read(text, { header: [1, 2, 3] });
    expect(Object.keys(columns)).toEqual(['In day M', 'In day F', 'Out all', 'Out night all']);
  });
});

test('the hint skips a title of two cells', async () => {
  const text = `W7,,Weights\n,,\nPrinted in May,,\n${table}`;
  expect((await load(text)).warnings).toContainEqual(expect.stringMatching(/like a title.*"skiprows: 3"/));
});
