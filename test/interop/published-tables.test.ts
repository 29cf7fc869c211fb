import { expect, test } from 'vitest';
import { dataFiles } from '../support/data-files.js';
import { python } from './peers.js';

const csvFiles = {
  'short.csv': 'a,b,c\n1,x\n2,y,3\n4\n',
  'spaced.csv': ' a  b\tc \n 1 "x y"  3 # note\n\n  \t\n4\t\t"p\tq" 6\n7 8"\n',
  'late.csv': `a,b,\n${'1,x,\n'.repeat(50)}2,y,z\n`,
};

/** The file, the options for both, and those that pandas does not need. */
const cases = [
  ['short.csv', {}, { on_bad_lines: 'pad' }],
  ['short.csv', { skiprows: 1, names: ['p', 'q', 'r'] }, { on_bad_lines: 'pad' }],
  ['spaced.csv', { sep: '\\s+', comment: '#' }, { on_bad_lines: 'pad' }],
  ['late.csv', {}],
  ['t.xlsx', { header: [1, 2], decimal: ',', thousands: '.' }],
  ['t.xlsx', { header: 2, usecols: 'C,D:E', decimal: ',', thousands: '.' }],
  ['t.xlsx', { header: 2, usecols: 'B:C', names: ['p', 'q'], decimal: ',' }],
];

test('published tables give the names and values that pandas gives', async () => {
  const files = dataFiles(csvFiles);
  const expected = python(
    `
import openpyxl, pandas
book = openpyxl.Workbook()
for row in [["Census"], ["ward", "Beds", None, "Staff", None], [None, "day", "night", "day", "late"], ["A", 0.5, "4,375", "1.200", 1.125], ["B", "2,5", 3, 7.25, "3.000,5"]]:
    book.active.append(row)
book.active.merge_cells("B2:C2")
book.save("t.xlsx")
tables = []
for name, options, *_ in given:
    table = (pandas.read_excel if name.endswith("xlsx") else pandas.read_csv)(name, **options)
    table.columns = [" ".join(part for part in name if "_level_" not in part) if isinstance(name, tuple) else name for name in table]
    tables.append(table.astype(object).where(table.notna(), None).to_dict("list"))
print(json.dumps(tables))`,
    cases,
    { cwd: files.folder },
  );
  const ours = [];
  for (const [name, options, own] of cases)
    ours.push((await files.read(name, { ...options, ...own })).columns);
  expect(ours).toEqual(expected);
});

test('truncate_times rounds nanoseconds down as pandas does', async () => {
  const files = dataFiles();
  const expected = python(
    `
import pandas
table = pandas.DataFrame({"t": pandas.to_datetime(["2024-01-31 23:59:59.9999999", "1969-12-31 09:30:00.1234567"])})
table.to_parquet("t.parquet"); table.to_feather("t.arrow"); table.to_csv("t.csv", index=False)
print(json.dumps([time.isoformat() for time in table.t.dt.floor("us")]))`,
    null,
    { cwd: files.folder },
  );
  for (const name of ['t.parquet', 't.arrow', 't.csv']) {
    const { columns, types, warnings } = await files.read(name, { truncate_times: true });
    expect([types.t, columns.t, warnings]).toEqual(['datetime', expected, []]);
  }
});
