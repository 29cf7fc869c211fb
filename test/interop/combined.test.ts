// Features that have their own tests, together in one project under real DVC.
import { expect, test } from 'vitest';
import { folderWith } from '../support/folder.js';
import { dvcProject } from './dvc-project.js';
import { python } from './peers.js';

const params = `sites: [north, south]
clean:
  foreach: \${sites}
  load: {path: "raw/\${item}.csv"}
  validations:
    - {id: in_range, column: age, min_value: 0, max_value: 120, on_failure: quarantine, max_failures: 1}
  write: {path: "clean/\${key}.csv"}
  report: {html: "reports/\${item}.html", metrics: "reports/\${item}.json"}
fit:
  engine: duckdb
  load: {path: clean/north.csv}
  transformations:
    - id: column_transformer_fit
      transformers: [{class_name: StandardScaler, columns: [age]}]
      dump_to_file: models/scaler.json
apply:
  engine: duckdb
  load: {path: clean/south.csv}
  transformations: [{id: column_transformer_transform, load_from_file: models/scaler.json}]
  write: {path: scaled.csv}
workbook:
  load: {path: raw/wards.xlsx, schema: wards.yaml}
  write: {path: wards.parquet}
`;

test('foreach with quarantine and reports, a fit across stages on DuckDB, and xlsx into Parquet', () => {
  const folder = folderWith({
    'params.yaml': params,
    'raw/north.csv': 'id,age\n1,20\n2,400\n3,40\n',
    'raw/south.csv': 'id,age\n4,50\n5,10\n',
    'wards.yaml': 'columns: {code: {dtype: str}, beds: {dtype: int}, opened: {dtype: date}}\n',
  });
  const makeWorkbook = `import datetime, openpyxl
book = openpyxl.Workbook()
for row in [["code", "beds", "opened"], ["007", 12, datetime.date(2020, 2, 29)], [8, "30", datetime.date(1999, 1, 1)]]:
    book.active.append(row)
book.save("raw/wards.xlsx")`;
  python(makeWorkbook, null, { cwd: folder });
  const project = dvcProject(folder);
  project.run('stagerun', 'update-all', '-y');

  expect(project.repro()).toEqual(['apply', 'clean@north', 'clean@south', 'fit', 'workbook']);
  expect(project.read('clean/north_rejected.csv')).toMatch(/^id,age,_errors\n2,400,.*in_range.*\n$/);
  // The ages that north keeps have a mean of 30 and a standard deviation of 10.
  expect(project.read('scaled.csv')).toBe('standardscaler__age\n2\n-2\n');
  const readParquet = `import pyarrow.parquet
print(json.dumps(pyarrow.parquet.read_table("wards.parquet").to_pydict(), default=repr))`;
  expect(python(readParquet, null, { cwd: folder })).toEqual({
    code: ['007', '8'],
    beds: [12, 30],
    opened: ['datetime.date(2020, 2, 29)', 'datetime.date(1999, 1, 1)'],
  });

  project.edit('raw/north.csv', '3,40', '3,60');
  project.edit('wards.yaml', 'dtype: int', 'dtype: int, ge: 1');
  expect(project.repro()).toEqual(['apply', 'clean@north', 'fit', 'workbook']);
  expect(project.read('scaled.csv')).toBe('standardscaler__age\n0.5\n-1.5\n');

  project.edit('raw/south.csv', '4,50\n5,10', '4,500\n5,-1');
  expect(project.attempt('dvc', 'repro').output).toMatch(/clean@south.*exited with 1/);
  expect([project.has('reports/south.html'), project.has('clean/south.csv')]).toEqual([true, false]);
});
