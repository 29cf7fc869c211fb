import { expect, test } from 'vitest';
import { load } from './csv/load.js';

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
