import { describe, expect, it } from 'vitest';
import { readContent } from '../../support/data-files.js';
import { load } from '../csv/load.js';
import { rowsXml, workbook } from '../xlsx/workbooks.js';

const sheet = (cells, options = {}, context = {}) =>
  readContent(
    't.xlsx',
    workbook({ Data: rowsXml([['v'], ...cells.map((cell) => [cell])]) }, { formats: [14] }),
    options,
    context,
  );
const json = (cells, options = {}) =>
  readContent('t.json', JSON.stringify(cells.map((v) => ({ v }))), options);
const february3 = ['s="1"', '<v>45325</v>'];

describe.each([
  ['Excel', sheet],
  ['JSON', json],
])('numbers beside text in %s', (_, read) => {
  it.each([
    [[0.25, '4,375', 7], { decimal: ',' }, [0.25, 4.375, 7]],
    [[1.125, '4.500'], { decimal: ',', thousands: '.' }, [1.125, 4500]],
    [[1.125, '4,500'], { thousands: ',' }, [1.125, 4500]],
    [[1.125, 'NA', '3'], { decimal: ',' }, [1.125, null, 3]],
    [[9.9, 1.5, '2,5'], { decimal: ',', na_values: [9.9] }, [null, 1.5, 2.5]],
    [[1.5, '2,5', 'a', 'b', 'c'], { decimal: ',' }, ['1.5', '2,5', 'a', 'b', 'c']],
    [[20240131, 'NA'], { date_format: '%Y%m%d' }, [20240131, null]],
    [[20240131, 'NA'], { date_format: { v: '%Y%m%d' } }, ['2024-01-31', null]],
  ])('reads %j with %j', async (cells, options, expected) => {
    const { columns, warnings } = await read(cells, options);
    expect({ values: columns.v, warnings }).toEqual({ values: expected, warnings: [] });
  });

  it('does not take a point in text for the decimal mark when that is a comma', async () => {
    await expect(read([0.25, '1.5'], { decimal: ',', dtype: 'float' })).rejects.toThrow('"1.5"');
  });

  it('warns where only a number cell suggests that a comma is between thousands', async () => {
    expect((await read([0.25, '4,375'])).warnings).toEqual([expect.stringContaining('between thousands')]);
  });
});

describe('date cells beside text', () => {
  it.each([
    ['04/05/2024', { dayfirst: true }, '2024-05-04'],
    ['04/05/2024', { dayfirst: false, parse_dates: ['v'] }, '2024-04-05'],
    ['04.05.2024', { date_format: { v: '%d.%m.%Y' } }, '2024-05-04'],
    ['2024-04-05', { date_format: '%Y-%d-%m' }, '2024-05-04'],
    ['4 May 2024', {}, '2024-05-04'],
    ['NA', { date_format: '%Y-%d-%m' }, null],
  ])('reads %s with %j', async (text, options, expected) => {
    const { columns, types, warnings } = await sheet([february3, text], options);
    expect([types.v, columns.v, warnings]).toEqual(['date', ['2024-02-03', expected], []]);
  });

  it('does not guess the order of day and month', async () => {
    const { columns, warnings } = await sheet([february3, '04/05/2024']);
    expect(columns.v).toEqual(['2024-02-03', '04/05/2024']);
    expect(warnings).toEqual([expect.stringContaining('day or the month first')]);
  });

  it('warns that a spreadsheet may have swapped them', async () => {
    expect((await sheet([february3, '24/05/2024'])).warnings).toEqual([expect.stringContaining('swapped')]);
  });

  it('blames only the text that is no date', async () => {
    const reading = sheet([february3, '24/05/2024', 'tbc'], { dayfirst: true, parse_dates: ['v'] });
    await expect(reading).rejects.toThrow('holds "tbc" (line 4) (');
  });
});

describe('a long code in a number cell', () => {
  const cells = [['', '<v>9.9900001100000102E+17</v>'], ['', '<v>999000011000000103</v>'], 73211009];
  const digits = ['999000011000001000', '999000011000000103', '73211009'];

  it.each([
    [{ dtype: 'str' }, cells, digits],
    [{ dtype: 'int' }, cells, [999000011000001000n, 999000011000000103n, 73211009]],
    [{}, [...cells, 'X1'], [...digits, 'X1']],
  ])('is read in digits, with a warning (case %#)', async (options, given, expected) => {
    const { columns, warnings } = await sheet(given, options);
    expect(columns.v).toEqual(expected);
    expect(warnings).toEqual([expect.stringContaining('Excel keeps only 15')]);
  });

  it('gets no warning as a float, or with 15 digits', async () => {
    expect((await sheet(cells.slice(0, 1), { dtype: 'float' })).warnings).toEqual([]);
    expect((await sheet([999000011000001], { dtype: 'str' })).warnings).toEqual([]);
  });
});

it('reads a cell with an inline string and a value once', async () => {
  const cells = [
    ['t="inlineStr"', '<v>0</v><is><t>34</t></is>'],
    ['t="inlineStr"', '<v>35</v>'],
    ['t="n"', '<v>36</v><is><t>36.0</t></is>'],
  ];
  expect((await sheet(cells)).columns.v).toEqual([34, 35, 36]);
});

describe.each([
  ['CSV', (cells, options) => load(`v\n${cells.join('\n')}\n`, options)],
  ['Excel', sheet],
  ['JSON', json],
])('seven decimals of a second in %s', (_, read) => {
  it.each([
    ['9999-12-31', {}],
    ['31/12/9999', { parse_dates: ['v'] }],
    ['31 12 9999', { date_format: { v: '%d %m %Y %H:%M:%S.%f' } }],
  ])('after %s', async (day, options) => {
    const [exact, finer] = [`${day} 23:59:59.9999990`, `${day} 23:59:59.9999999`];
    const expected = (await read(['9999-12-31T23:59:59.999999'], {})).columns.v;
    expect((await read([exact], options)).columns.v).toEqual(expected);
    expect((await read([finer], { ...options, truncate_times: true })).columns.v).toEqual(expected);
    const messages = await read([exact, finer], options).then(({ warnings }) => warnings.join(), String);
    expect(messages).toContain('six decimals of a second');
  });
});
