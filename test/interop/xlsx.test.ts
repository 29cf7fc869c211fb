import { expect, it } from 'vitest';
import { dataFiles } from '../support/data-files.js';
import { tableFrom } from '../support/tables.js';
import { python } from './peers.js';

it('reads what openpyxl writes, in both date systems', async () => {
  const files = dataFiles();
  python(
    `
import openpyxl
from datetime import date, datetime, time
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
for name in given:
    book = openpyxl.Workbook(iso_dates=name == "iso")
    if name == "1904": book.epoch = openpyxl.utils.datetime.MAC_EPOCH
    book.active["A1"] = "Read me"
    sheet = book.create_sheet("Visits")
    sheet.append(["Visits in January"]); sheet.merge_cells("A1:F1"); sheet.append([])
    sheet.append(["chi", "born", "seen", "at", "ok", "note"])
    sheet.append([101011237, date(1899, 5, 6), datetime(2024, 3, 31, 1, 30, 0, 250000), time(9, 30), True, CellRichText("a ", TextBlock(InlineFont(b=True), "<b>"))])
    sheet.append([3112999999, date(2024, 2, 29), None, None, False, "two\\nlines"])
    for cell in sheet["A"]: cell.number_format = "0000000000"
    book.save(name + ".xlsx")`,
    ['1900', '1904', 'iso'],
    { cwd: files.folder },
  );
  for (const name of ['1900', '1904', 'iso']) {
    const { columns, lines, warnings } = await files.read(`${name}.xlsx`, { sheet_name: 'Visits' });
    expect({ columns, lines, warnings }).toEqual({
      columns: {
        chi: ['0101011237', '3112999999'],
        born: ['1899-05-06', '2024-02-29'],
        seen: ['2024-03-31T01:30:00.250', null],
        at: ['09:30:00', null],
        ok: [true, false],
        note: ['a <b>', 'two\nlines'],
      },
      lines: [4, 5],
      warnings: [],
    });
  }
});

it('gives the rows that pandas gives, for its options', async () => {
  const files = dataFiles();
  const choices = [
    { header: 2 },
    { skiprows: 2, nrows: 2 },
    { skiprows: [0, 3], header: 1, skipfooter: 1 },
    { skiprows: 3, header: null },
    { header: 2, names: ['x', 'y', 'z'] },
    { header: 2, usecols: [0, 2] },
  ];
  const expected = python(
    `
import pandas as pd
pd.DataFrame({"id": [1, 2, 3, 4], "ward": ["a", None, "c", "d"], "kg": [0.5, 1, 2, None]}).to_excel("t.xlsx", startrow=2, index=False)
print(json.dumps([{name: list(cells.values()) for name, cells in json.loads(pd.read_excel("t.xlsx", **options).to_json()).items()} for options in given]))`,
    choices,
    { cwd: files.folder },
  );
  for (const [i, options] of choices.entries())
    expect((await files.read('t.xlsx', options)).columns).toEqual(expected[i]);
});

it('writes cells of the right kinds, for openpyxl and pandas', async () => {
  const files = dataFiles();
  const table = tableFrom({
    '=name': ['=1+1', ' 007\r\n<é🙂> '],
    id: [999_999_999_999_999, 10 ** 15 + 1],
    x: [0.1 + 0.2, null],
    ok: [true, false],
    'day:date': ['2024-02-29', '1899-12-31'],
    'seen:datetime': ['2024-03-31T01:30:00.250', '2024-03-31T01:30:00.000001'],
    'sent:instant': ['2024-07-01T12:00:00+01:00', null],
  });
  await files.write('t.xlsx', table, { sheet_name: 'A & E' });
  const [cells, shape] = python(
    `
import openpyxl, pandas as pd
sheet = openpyxl.load_workbook("t.xlsx")["A & E"]
print(json.dumps([[[f"{cell.data_type} {cell.value}" for cell in column] for column in sheet.columns], pd.read_excel("t.xlsx").shape]))`,
    null,
    { cwd: files.folder },
  );
  expect(cells).toEqual([
    ['s =name', 's =1+1', 's  007\r\n<é🙂> '],
    ['s id', 'n 999999999999999', 's 1000000000000001'],
    ['s x', 'n 0.30000000000000004', 'n None'],
    ['s ok', 'b True', 'b False'],
    ['s day', 'd 2024-02-29 00:00:00', 's 1899-12-31'],
    ['s seen', 'd 2024-03-31 01:30:00.250000', 's 2024-03-31T01:30:00.000001'],
    ['s sent', 's 2024-07-01T11:00:00Z', 'n None'],
  ]);
  expect(shape).toEqual([2, 7]);
});
