import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { dataFiles, readContent } from '../../support/data-files.js';
import { rowsXml, workbook } from './workbooks.js';

const read = (rows, options = {}, parts = {}) =>
  readContent('t.xlsx', workbook({ Data: rowsXml(rows) }, parts), options);
const columnOf = async (cells, parts = {}) => {
  const { columns, types } = await read([['a'], ...cells.map((cell) => [cell])], {}, parts);
  return [types.a, ...columns.a];
};

describe('cells', () => {
  it.each([
    [14, [45322, 1, 59, 61], ['date', '2024-01-31', '1900-01-01', '1900-02-28', '1900-03-01']],
    [14, [45322, 60, 0], ['string', '2024-01-31', '1900-02-29', '1900-01-00']],
    [14, [45322, 45322.5], ['datetime', '2024-01-31T00:00:00', '2024-01-31T12:00:00']],
    [22, [45322.3958333333], ['datetime', '2024-01-31T09:30:00']],
    ['[$-809]d mmmm yyyy;@', [45322], ['date', '2024-01-31']],
    ['hh:mm', [0.3958333333333333], ['string', '09:30:00']],
    ['[h]:mm', [1.5, -0.25], ['string', '36:00:00', '-06:00:00']],
    ['0000000000', [101011237, 9990000018], ['string', '0101011237', '9990000018']],
    ['000\\ 000\\ 0000', [9990000018], ['integer', 9990000018]],
    ['0.0 "days";[Red]-0.0', [1.25], ['float', 1.25]],
    ['0.00E+00', [1500], ['integer', 1500]],
    ['General', ['1.1000000000000001', '1E+20'], ['float', 1.1, 1e20]],
    [9, [0.25], ['float', 0.25]],
  ])('reads numbers in the format %s', async (format, values, expected) => {
    expect(
      await columnOf(
        values.map((value) => ['s="1"', `<v>${value}</v>`]),
        { formats: [format] },
      ),
    ).toEqual(expected);
  });

  it('counts days from 1904 where the workbook does', async () => {
    const parts = { formats: [14], settings: 'date1904="1"' };
    expect(
      await columnOf(
        [
          ['s="1"', '<v>0</v>'],
          ['s="1"', '<v>43860</v>'],
        ],
        parts,
      ),
    ).toEqual(['date', '1904-01-01', '2024-01-31']);
  });

  it('reads shared, rich and computed text', async () => {
    const strings =
      '<si><t>a_x000D_b</t></si><si><r><t>ri</t></r>\n<r><rPr/><t>ch</t></r><rPh><t>guide</t></rPh></si>';
    const cells = [
      ['t="s"', '<v>1</v>'],
      ['t="s"', '<v>0</v>'],
      ['t="str"', '<f>A2</f><v>x &amp; y</v>'],
    ];
    expect(await columnOf(cells, { strings })).toEqual(['string', 'rich', 'a\rb', 'x & y']);
  });

  it('types text as CSV does, unless it is formatted as text', async () => {
    expect(await columnOf(['12', 3, 'NULL'])).toEqual(['integer', 12, 3, null]);
    expect(await columnOf(['007', 3])).toEqual(['string', '007', '3']);
    expect(await columnOf([['s="1" t="str"', '<v>12</v>']], { formats: [49] })).toEqual(['string', '12']);
  });

  it('takes the saved result of a formula, and warns of errors, lost results and merged cells', async () => {
    const rows = [
      ['sum', 'ratio', 'lookup'],
      [
        ['', '<f>1+1</f><v>2</v>'],
        ['t="e"', '<v>#DIV/0!</v>'],
        ['t="e"', '<v>#N/A</v>'],
      ],
      [['', '<f>2+2</f><v/>'], 0.5, 1],
    ];
    const sheet = `${rowsXml(rows)}<mergeCells><mergeCell ref="C3:C4"/></mergeCells>`;
    const { columns, warnings } = await readContent('t.xlsx', workbook({ sheet }));
    expect(columns).toEqual({ sum: [2, null], ratio: ['#DIV/0!', '0.5'], lookup: [null, 1] });
    expect(warnings.sort().join('\n')).toMatch(/A3 .*no saved result.*\n.*B2 .*error.*\n.*C3 .*merged/);
  });
});

describe('the table in a sheet', () => {
  const table = [
    ['id', 'ward', 'kg'],
    [1, 'a', 2.5],
    [2, null, 3],
  ];
  const columns = { id: [1, 2], ward: ['a', null], kg: [2.5, 3] };

  it.each([
    ['a title', [['Admissions'], ...table], [3, 4]],
    ['notes', [['Admissions'], ['Exported', 45322], [], ...table], [5, 6]],
    ['a margin', [[], ...table.map((row) => [null, ...row, null])], [3, 4]],
    ['empty rows', [table[0], [], table[1], [null, ' '], table[2], []], [3, 5]],
    ['spaces around its names', [[' id', 'ward ', 'kg'], ...table.slice(1)], [2, 3]],
  ])('is found with %s', async (_, rows, lines) => {
    expect(await read(rows)).toMatchObject({ columns, lines });
    const files = dataFiles({ 't.xlsx': workbook({ Data: rowsXml(rows) }) });
    expect((await files.peek('t.xlsx')).map(({ name }) => name)).toEqual(Object.keys(columns));
  });

  it('warns of a total at its end, until that is skipped', async () => {
    const rows = [...table, ['Total', null, 5.5]];
    expect((await read(rows)).warnings).toContainEqual(expect.stringContaining('looks like a total'));
    expect(await read(rows, { skipfooter: 1 })).toMatchObject({ columns, warnings: [] });
  });

  it('does not take a header with gaps for a title', async () => {
    expect(
      (
        await read([
          [null, 'ward'],
          ['p', 'a'],
        ])
      ).columns,
    ).toEqual({ 'Unnamed: 0': ['p'], ward: ['a'] });
    expect(
      (
        await read([
          ['id', 'ward'],
          [1, 'a', 'late'],
        ])
      ).columns,
    ).toEqual({ id: [1], ward: ['a'], 'Unnamed: 2': ['late'] });
  });

  it('is chosen by "sheet_name", or is the first visible one', async () => {
    const sheets = Object.fromEntries(
      ['hidden', 'Visits', 'Wards'].map((name) => [name, rowsXml([['of'], [name]])]),
    );
    const files = dataFiles({ 't.xlsx': workbook(sheets) });
    const chosen = async (name) => (await files.read('t.xlsx', { sheet_name: name })).columns.of;
    expect([await chosen(undefined), await chosen(0), await chosen('Wards')]).toEqual([
      ['Visits'],
      ['hidden'],
      ['Wards'],
    ]);
    expect((await files.read('t.xlsx')).warnings).toEqual([
      '"t.xlsx" has several sheets, and only "Visits" is read',
    ]);
    await expect(chosen('wards')).rejects.toThrow('did you mean "Wards"?');
    await expect(chosen(3)).rejects.toThrow('has no sheet 3');
    await expect(read([])).rejects.toThrow('sheet "Data" of "t.xlsx" is empty');
  });
});

describe('archives', () => {
  const declaring = (size) => {
    const bytes = workbook({ Data: rowsXml([['a'.repeat(1000)]]) });
    bytes.writeUInt32LE(size, bytes.lastIndexOf('PK\x01\x02') + 24);
    return bytes;
  };

  it('refuses a part that decompresses to too much, whether or not it says so', async () => {
    await expect(readContent('t.xlsx', declaring(2 ** 31))).rejects.toThrow(
      'decompresses to more than 1,024 MB',
    );
    await expect(readContent('t.xlsx', declaring(100))).rejects.toThrow('larger than it says');
  });

  it('expands no entities', async () => {
    await expect(read([['&bomb;']])).rejects.toThrow('its XML is invalid');
  });

  it('names a zip archive that is no workbook', async () => {
    await expect(readContent('t.xlsx', zipSync({ 'a.csv': Buffer.from('a') }))).rejects.toThrow(
      'a zip archive with no sheet',
    );
  });
});

describe('usecols by letters', () => {
  const rows = [
    [null, 'a', 'b', 'c'],
    [null, 1, 2, 3],
  ];

  it('counts from column A, in check as in the run', async () => {
    const files = dataFiles({ 't.xlsx': workbook({ Data: rowsXml(rows) }) });
    expect((await files.read('t.xlsx', { usecols: 'd, B:B' })).columns).toEqual({ a: [1], c: [3] });
    expect((await files.peek('t.xlsx', { usecols: 'C:D' })).map(({ name }) => name)).toEqual(['b', 'c']);
  });

  it.each([
    ['C:F', 'ends at column D'],
    ['D:B', 'no column letter'],
    ['ward', 'names in a list'],
  ])('refuses %s', async (usecols, message) => {
    await expect(read(rows, { usecols })).rejects.toThrow(message);
  });
});
