import { describe, expect, test } from 'vitest';
import { load } from '../csv/load.js';

/** Loads the cells as column "v", beside a row number. */
async function typed(cells: string[], options = {}, context = {}, sep = ',') {
  const rows = cells.map((cell, row) => `${row}${sep}"${cell}"\n`).join('');
  const loaded = await load(`n${sep}v\n${rows}`, options, context);
  const { type, unparsed } = loaded.table.columns[1];
  return { ...loaded, type, unparsed, values: loaded.columns.v };
}

describe('numbers', () => {
  test.each([
    [['0', '-7', ' 12 '], 'integer', [0, -7, 12]],
    [['0', '0.5', '-0.5', '.5', '5.', '−2'], 'float', [0, 0.5, -0.5, 0.5, 5, -2]],
    [['9007199254740993', '-9223372036854775808'], 'integer', [9007199254740993n, -(2n ** 63n)]],
    [['1e-05', '1.5E3', '2e3'], 'float', [0.00001, 1500, 2000]],
    [['+5', '-3'], 'integer', [5, -3]],
    [['inf', '-inf', '1'], 'float', [Infinity, -Infinity, 1]],
    [['9990000018.0'], 'float', [9990000018]],
    [['0.10000000000000001', '1.000000000000000056e-01'], 'float', [0.1, 0.1]],
    [['1', 'NA', 'N/A', 'NULL', 'NaN', '#N/A', '', '  '], 'integer', [1, ...Array(7).fill(null)]],
    [['1,234', '999', '12,500'], 'integer', [1234, 999, 12500]],
    [['1,234.5', '12,34,567'], 'float', [1234.5, 1234567]],
    [['1.234,5', '7'], 'float', [1234.5, 7]],
    [['1\u00a0234,5', '2 000'], 'float', [1234.5, 2000]],
    [["1'234.5"], 'float', [1234.5]],
    [['1.234', '2.500'], 'float', [1.234, 2.5]],
    [['true', 'False', 'TRUE', 'NA'], 'boolean', [true, false, true, null]],
    [['', ' '], 'empty', [null, null]],
  ])('%j is %s', async (cells, type, values) => {
    expect(await typed(cells)).toMatchObject({ type, values });
  });

  test.each([
    [['007', '12']],
    [['0101011237', '9990000018']],
    [['+447700900123']],
    [['0x1F', '0x20']],
    [['9223372036854775808', '1']],
    [['GB', ' ']],
    [['+447700900123', '-1']],
    [['999 000 0018']],
    [['12-34-56', '20-00-00']],
    [['007', '008', 'x']],
  ])('%j stays text without a word', async (cells) => {
    expect(await typed(cells)).toMatchObject({
      type: 'string',
      values: cells,
      unparsed: undefined,
      warnings: [],
    });
  });

  test.each([
    [['12E3', '450'], /may hold codes.*"12E3" \(line 2\)/],
    [['9990000018', '9.99E+09'], /spreadsheet has cut digits from "9.99E\+09" \(line 3\)/],
    [['0.12345678901234567891'], /would lose digits/],
    [['99999999999999.99'], /would lose digits/],
    [['9007199254740993', '0.5'], /would lose digits of "\*{16}" \(line 2\)/],
    [['1.5e999'], /would lose digits/],
    [['192.168.100.200'], /two ways/],
  ])('%j stays text with a warning', async (cells, warning) => {
    expect(await typed(cells)).toMatchObject({ values: cells, warnings: [expect.stringMatching(warning)] });
  });

  test('one word after 1,500 integers makes a text column, and is named with its line', async () => {
    const cells = [...Array.from({ length: 1500 }, (_, i) => `${i}000`.replace(/^0+/, '0')), 'NA', 'x'];
    const { values, unparsed } = await typed(cells);
    expect(values).toEqual(cells);
    expect(unparsed).toMatchObject({
      looksLike: 'number',
      file: 'a.csv',
      examples: [{ value: 'x', line: 1503 }],
    });
  });

  test('a column with unparsed values says how its numbers are written', async () => {
    const { unparsed } = await typed(['1.234,5', '2,5', 'tbc'], {}, {}, ';');
    expect(unparsed).toMatchObject({ decimal: ',', thousands: '.', examples: [{ value: 'tbc', line: 4 }] });
  });

  test.each(['1.234', '1,234'])(
    '%s between semicolons is ambiguous, with or without unparsed values',
    async (cell) => {
      for (const cells of [[cell], [cell, cell, 'tbc']]) {
        const { values, unparsed, warnings } = await typed(cells, {}, {}, ';');
        expect(values).toEqual(cells);
        expect(unparsed.examples).toEqual([]);
        expect(warnings).toEqual([expect.stringMatching(/two ways.*decimal/)]);
      }
    },
  );

  test.each([
    ['a;b\n1.234;0,5\n', {}, 1234],
    ['a;b\n1,234;0,5\n', {}, 1.234],
    ['a;b\n1.234;0.5\n', {}, 1.234],
    ['a;b\n1,234;0.5\n', {}, 1234],
    ['a;b\n1.234;x\n', { decimal: ',' }, 1234],
    ['a;b\n1.234;x\n', { thousands: '.' }, 1234],
    ['a;b\n1.234;x\n', { decimal: '.' }, 1.234],
    ['a,b\n"1,234",x\n', { decimal: ',' }, 1.234],
    ['a\tb\n1,234\tx\n', {}, '1,234'],
    ['a,b\n"1,2",0.5\n', {}, '1,2'],
    ['a,b\n1.234,"1,2"\n', {}, 1.234],
  ])('%j with %j starts with %j', async (text, options, value) => {
    expect((await load(text, options)).columns.a).toEqual([value]);
  });

  test('a decimal comma between commas could be a list, so it gets a warning', async () => {
    expect(await typed(['1,5'])).toMatchObject({
      values: [1.5],
      warnings: [expect.stringMatching(/decimal comma/)],
    });
  });
});

describe('dates', () => {
  test.each(
    [
      ['2024-01-31', '31/01/2024', '1/31/2024', '31.1.2024', '31-01-2024', '2024/01/31', '2024-1-31'],
      ['31-Jan-2024', '31 January 2024', '31JAN2024', 'Jan 31, 2024', 'Wednesday, 31st January 2024'],
    ].flat(),
  )('%s is a date', async (cell) => {
    expect(await typed([cell, 'NULL'])).toMatchObject({
      type: 'date',
      values: ['2024-01-31', null],
      warnings: cell === '1/31/2024' ? [expect.stringContaining('month first')] : [],
    });
  });

  test.each([
    [['1.2.2024', '13.2.2024'], 'date', ['2024-02-01', '2024-02-13']],
    [['01/02/2024', '01/13/2024'], 'date', ['2024-01-02', '2024-01-13']],
    [['03/03/2024'], 'date', ['2024-03-03']],
    [['2024-01-31', '2024-03-31 01:30:00'], 'datetime', ['2024-01-31T00:00:00', '2024-03-31T01:30:00']],
    [['31/01/2024', '31/01/2024 9:05'], 'datetime', ['2024-01-31T00:00:00', '2024-01-31T09:05:00']],
    [['1/31/2024 12:05:01 AM'], 'datetime', ['2024-01-31T00:05:01']],
    [['9999-12-31 23:59:59.999999'], 'datetime', ['9999-12-31T23:59:59.999999']],
    [
      ['2024-06-01T00:30+01:00', '2024-06-01T00:30Z'],
      'instant',
      ['2024-05-31T23:30:00Z', '2024-06-01T00:30:00Z'],
    ],
  ])('%j is %s', async (cells, type, values) => {
    expect(await typed(cells)).toMatchObject({ type, values });
  });

  test.each([
    [['01/02/2024', '03/04/2024'], {}, /day or the month first.*dayfirst.*date_format/],
    [['31/01/24'], { dayfirst: true }, /two digits.*"%d\/%m\/%y"/],
    [['31/01/2024', '31/02/2024'], {}, /"31\/02\/2024" \(line 3\).*dayfirst.*date_format/],
    [['31/01/2024', '01/31/2024'], {}, /"01\/31\/2024" \(line 3\)/],
    [['01/31/2024'], { dayfirst: true }, /"01\/31\/2024" \(line 2\)/],
    [['2024-01-01 10:00', '2024-01-01 10:00Z'], {}, /some of its times have an offset/],
    [['2024-01-01', '2024-01-01 10:00:00.123456789'], {}, /123456789/],
  ])('%j with %j stays text with a warning', async (cells, options, warning) => {
    expect(await typed(cells, options)).toMatchObject({
      values: cells,
      unparsed: { looksLike: 'date' },
      warnings: [expect.stringMatching(warning)],
    });
  });

  test('dates with unparsed values give their format only if it is unambiguous', async () => {
    expect((await typed(['31/01/2024 10:00', '01/02/2024 11:00', 'tbc'])).unparsed.dateFormat).toBe(
      '%d/%m/%Y %H:%M',
    );
    expect((await typed(['03/01/2024', '01/02/2024', 'tbc'])).unparsed.dateFormat).toBeUndefined();
  });

  test.each([
    ['01/02/2024', { dayfirst: true }, '2024-02-01'],
    ['01/02/2024', { dayfirst: false }, '2024-01-02'],
    ['2024-01-02', { dayfirst: true }, '2024-01-02'],
    ['01/02/24', { date_format: '%d/%m/%y' }, '2024-02-01'],
    ['01022024', { date_format: { v: '%d%m%Y' } }, '2024-02-01'],
    ['20240131', { parse_dates: ['v'] }, '2024-01-31'],
    ['2024-01', { parse_dates: [1] }, '2024-01-01'],
    ['2024-01-31', { dtype: 'str', parse_dates: ['v'] }, '2024-01-31'],
    ['2024-01-31', { dtype: { v: 'datetime64[ns]' } }, '2024-01-31T00:00:00'],
    ['2024-01-31 00:00', { dtype: { v: 'date' } }, '2024-01-31'],
  ])('%s with %j is %s', async (cell, options, value) => {
    expect(await typed([cell], options)).toMatchObject({
      type: expect.stringMatching(/^date/),
      values: [value],
    });
  });
});

describe('options', () => {
  const cells = [' 1.10 ', 'NA', '01/02/2024', '1e5'];

  test('dtype str and a schema keep every character', async () => {
    const expected = {
      values: cells,
      unparsed: undefined,
      warnings: [expect.stringContaining('"NA" in it is a value')],
    };
    expect(await typed(cells, { dtype: 'str' })).toMatchObject(expected);
    expect(await typed(cells, {}, { textColumns: (name) => name === 'v' })).toMatchObject(expected);
  });

  test.each([
    [['007', '1.0', '1,000'], { dtype: { v: 'Int64' } }, [7, 1, 1000]],
    [['12E3', '1'], { dtype: { v: 'float' } }, [12000, 1]],
    [['1', '0', 'true'], { dtype: { v: 'bool' } }, [true, false, true]],
    [['5', '-999', '-999.0', '?'], { na_values: [-999, '?'] }, [5, null, null, null]],
    [['GB', 'NA', 'NULL'], { na_values: { v: ['NA', null] } }, ['GB', null, null]],
    [['1900-01-01', '2024-01-31'], { na_values: '1900-01-01' }, [null, '2024-01-31']],
    [['1', 'NA', ''], { keep_default_na: false }, ['1', 'NA', null]],
  ])('%j with %j', async (given, options, values) => {
    expect((await typed(given, options)).values).toEqual(values);
  });

  test.each([
    [['1', '1.5'], { dtype: { v: 'int' } }, /a.csv:3: .*as integer: it holds "1.5" \(line 3\)/],
    [['1', '300'], { dtype: { v: 'uint8' } }, /a.csv:3: "300".*range 0 to 255/],
    [['yes'], { dtype: { v: 'bool' } }, /as boolean: it holds "yes"/],
    [['2024-01-31 10:00'], { dtype: { v: 'date' } }, /is no date/],
    [['01/02/2024'], { parse_dates: ['v'] }, /dayfirst.*date_format/],
    [['31/02/2024'], { date_format: { v: '%d/%m/%Y' } }, /"31\/02\/2024" \(line 2\)/],
    [['1'], { dtype: 'flaot' }, /unknown dtype "flaot".*"float"/],
    [['1'], { date_format: 'dd/mm/yyyy' }, /no strftime codes/],
  ])('%j with %j is refused', async (given, options, message) => {
    await expect(typed(given, options)).rejects.toThrow(message);
  });

  test('what could be an NHS number is hidden in any column', async () => {
    const examples = ['999 822 0734', 'no-9998220734', '2024-02-31 10:00:00'];
    const { unparsed } = await typed(['1', '2', '3', '4', ...examples]);
    expect(unparsed.examples.map(({ value }) => value)).toEqual([
      '*** *** ****',
      'no-**********',
      examples[2],
    ]);
  });

  test('values of a sensitive column appear in no message', async () => {
    const context = { isSensitive: () => true };
    const { unparsed, infos } = await typed(['1', '2', 'Smith'], {}, context);
    expect(unparsed.examples).toEqual([{ value: '***', line: 4 }]);
    expect(infos.join()).not.toContain('Smith');
    await expect(typed(['Smith'], { dtype: 'int' }, context)).rejects.toThrow(/holds "\*\*\*"/);
  });
});

test('a point at the end of a number does not stop it being a decimal', async () => {
  expect((await typed(['12.', '0.10'], { dtype: { v: 'decimal(12,2)' } })).type).toBe('decimal(12,2)');
});
