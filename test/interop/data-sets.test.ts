import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { projectIn } from '../support/project.js';
import { python } from './peers.js';

const TABLE = `
import datetime, os, zipfile
import duckdb, numpy as np, pandas as pd, polars as pl, pyarrow as pa, pyarrow.dataset as ds, pyarrow.parquet as pq
random = np.random.default_rng(18)
def table(n):
    pick = lambda values: [values[i] for i in random.integers(len(values), size=n)]
    return pa.table({
        "id": range(n), "cost": pa.array(random.random(n), mask=random.random(n) < 0.1),
        "gp": pick(["007", "12"]), "ward": pick(["A/B=é 100%", "x+y", None]), "year": pick([2023, 2024, None]),
        "day": pick([datetime.date(2024, 2, 29)]),
    })
small, large = table(60), table(150_000)
by = ["gp", "ward", "year", "day"]
`;

const DATA_SETS = {
  pyarrow: { path: 'pyarrow' },
  pandas: { path: 'pandas.parquet' },
  polars: { path: 'polars' },
  duckdb: { path: 'duckdb' },
  duckdb_csv: { path: 'duckdb_csv' },
  glob: { path: 'pandas.parquet/*/*/*/*/*.parquet' },
  zipped: { path: 'zipped.zip', key: 'zipped' },
  large: { path: 'large' },
};

const stages = {
  ...Object.fromEntries(
    Object.entries(DATA_SETS).map(([name, load]) => [name, { load, write: { path: `out/${name}.parquet` } }]),
  ),
  sheets: { load: { path: 'book.xlsx', sheet_name: null }, write: { path: 'sheets/${key}.csv' } },
  chosen: {
    load: { path: 'book.xlsx', sheet_name: ['Feb.24', 0], key: 'all', source_column: 'sheet' },
    write: { path: 'chosen.csv' },
  },
  drift: { load: { path: 'drift' }, write: { path: 'drift.parquet' } },
};
const project = projectIn(mkdtempSync(join(tmpdir(), 'stagerun-test-')));
const inProject = (source, given = null) => python(TABLE + source, given, { cwd: project.folder });

beforeAll(() => {
  writeFileSync(join(project.folder, 'params.yaml'), JSON.stringify(stages));
  inProject(`
ds.write_dataset(small, "pyarrow", format="parquet", partitioning=by, partitioning_flavor="hive")
small.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get).rename_axis("row").to_parquet("pandas.parquet", partition_cols=by)
pl.from_arrow(small).write_parquet("polars", partition_by=by)
duckdb.sql("COPY small TO 'duckdb' (FORMAT parquet, PARTITION_BY (gp, ward, year, day))")
duckdb.sql("COPY small TO 'duckdb_csv' (FORMAT csv, PARTITION_BY (gp, ward, year, day))")
duckdb.sql("COPY large TO 'large' (FORMAT parquet, PARTITION_BY (gp, year))")
with zipfile.ZipFile("zipped.zip", "w", zipfile.ZIP_DEFLATED) as archive:
    for folder, _, names in os.walk("pyarrow"):
        for name in names: archive.write(f"{folder}/{name}")
with pd.ExcelWriter("book.xlsx") as book:
    pd.DataFrame({"gp": ["007"], "n": [1]}).to_excel(book, sheet_name="Jan", index=False)
    pd.DataFrame({"n": [2], "gp": [12]}).to_excel(book, sheet_name="Feb.24", index=False)
os.mkdir("drift")
pq.write_table(pa.table({"code": ["11"], "n": pa.array([1], pa.int8()), "late": pa.nulls(1)}), "drift/a.parquet")
pq.write_table(pa.table({"n": [2.5], "code": [12], "late": [True]}), "drift/b.parquet")`);
}, 120_000);

afterAll(() => rmSync(project.folder, { recursive: true }));

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  const run = (name) => project.run(name, { engine });

  test('a data set gives back the table that each peer partitioned', async () => {
    for (const name of Object.keys(DATA_SETS)) await run(name);
    const equal = inProject(
      `
def is_equal(name):
    ours, theirs = pq.read_table(f"out/{name}.parquet").sort_by("id"), large if name == "large" else small
    return sorted(ours.column_names) == sorted(theirs.column_names) and all(
        ours[column].to_pylist() == theirs[column].to_pylist() for column in theirs.column_names)
print(json.dumps({name: is_equal(name) for name in given}))`,
      Object.keys(DATA_SETS),
    );
    expect(equal).toEqual(Object.fromEntries(Object.keys(DATA_SETS).map((name) => [name, true])));
  });

  test('rows and columns come in the order that pyarrow gives', async () => {
    await run('pyarrow');
    const [ours, theirs] = inProject(`
tables = pq.read_table("out/pyarrow.parquet"), ds.dataset("pyarrow", partitioning="hive").to_table()
print(json.dumps([[each.column_names, each["id"].to_pylist()] for each in tables]))`);
    expect(ours).toEqual(theirs);
  });

  test('parts whose types drifted are stacked as DuckDB does by name', async () => {
    await run('drift');
    const [ours, theirs] = inProject(`
theirs = duckdb.sql("FROM read_parquet('drift/*', union_by_name = true)")
print(json.dumps([pq.read_table("drift.parquet").to_pylist(), [dict(zip(theirs.columns, row)) for row in theirs.fetchall()]]))`);
    expect(ours).toEqual(theirs);
    expect(project.warnings.map(({ message }) => message).join()).toContain(
      'column "code" is string in "drift/a.parquet"',
    );
  });

  test('sheets are those that pandas reads', async () => {
    await run('sheets');
    await run('chosen');
    const [each, chosen] = inProject(`
sheets = pd.read_excel("book.xlsx", sheet_name=None, dtype=str)
stacked = pd.concat([sheets[name].assign(sheet=name) for name in ["Feb.24", "Jan"]])
print(json.dumps([{f"{name}.csv": sheet.to_csv(index=False) for name, sheet in sheets.items()}, stacked.to_csv(index=False)]))`);
    expect(
      Object.fromEntries(project.files('sheets').map((name) => [name, project.text(`sheets/${name}`)])),
    ).toEqual(each);
    expect(project.text('chosen.csv')).toBe(chosen);
  });
});
