// Whole stages on Parquet and Arrow files, judged by pyarrow, pandas and polars.
import { describe, expect, it } from 'vitest';
import { projectWith } from '../support/project.js';
import { python } from './peers.js';

const IMPORTS = `
import uuid, numpy as np, pandas as pd, polars as pl
import pyarrow as pa, pyarrow.parquet as pq, pyarrow.feather as feather
from datetime import date, datetime, time, timedelta
def load(name):
    return pq.read_table(name) if name.endswith('.parquet') else feather.read_table(name)
def save(table, name, **options):
    (pq.write_table if name.endswith('.parquet') else feather.write_feather)(table, name, **options)
def repeated(table, rows):
    """With a column that does not compress, so that 6,000 rows are enough for DuckDB's reader and writer."""
    random = np.random.default_rng(1)
    return table.take(np.arange(rows) % len(table)).append_column("noise", pa.array([random.bytes(50).hex() for _ in range(rows)]))
def categorical(values, categories, ordered=True, index="int8"):
    codes = pa.array([None if value is None else categories.index(value) for value in values], index)
    return pa.DictionaryArray.from_arrays(codes, pa.array(categories), ordered=ordered)
`;
const ENGINES = ['arquero', 'duckdb'];
const SIZES = [3, 6000];

const TABLES = {
  // DuckDB's own reader takes these two.
  categoricals: `pa.table({
    "ordered": categorical(["high", None, "low"], ["low", "unused", "high"]),
    "unordered": categorical(["b", "a", "b"], ["z", "b", "a"], False, "int32"),
    "none": categorical([None] * 3, ["b", "a"])})`,
  pandas: String.raw`pa.Table.from_pandas(pd.DataFrame({
    "Int64": pd.array([2**53 + 1, None, 1], "Int64"), "é\\'\"": pd.array([1, None, 2], "UInt8"),
    "boolean": pd.array([True, None, False], "boolean"), "Float32": pd.array([0.1, None, 1], "Float32"),
    "string": pd.array(["a", None, ""], "string"), "arrow": pd.array([1, None, 2], "int16[pyarrow]"),
    "ns": pd.to_datetime(["2024-01-31", None, "1700-01-01"]).as_unit("ns")}))`,
  others: String.raw`pa.table({
    "bytes": [b"\xff\xd8", None, b"text"], "lookalike": [b"\\xff", b"\xff", b"\\x41"],
    "fixed": pa.array([b"\x00\x80", None, b"ab"], pa.binary(2)), "inner": [[b"\xfe", None], None, []],
    "coded": categorical([b"\xff", None, b"a"], [b"\xff", b"\x80", b"a"]),
    "map": pa.array([[("10", 1), ("2", None), ("a", 3), ("1", 4)], None, []], pa.map_(pa.string(), pa.int8())),
    "maps": pa.array([[[(10, b"\xff"), (2, b"")]], None, [None]], pa.list_(pa.map_(pa.int32(), pa.binary()))),
    "struct": [{"10": 1, "2": "a"}, None, {"10": None, "2": "b"}],
    "half": pa.array(np.array([0.1, -6e-8, 65504], "float16")),
    "vector": pa.array([[0.1, 2], [3, None], [0, 0]], pa.list_(pa.float32(), 2)),
    "day": pa.array([date(1969, 1, 2), None, date(9999, 12, 31)], pa.date64()),
    "json": pa.array(['{"a": 1}', None, "[]"], pa.json_()),
    "uuid": pa.array([uuid.UUID(int=7).bytes, None, uuid.UUID(int=2**127).bytes], pa.uuid()),
    "wait": pa.array([1, None, 2**62 + 1], pa.duration("ns")), "clock": pa.array([1000, None, 86_399 * 10**9], pa.time64("ns")),
    "nanos": pa.array([1, None, -1], pa.timestamp("ns")), "seconds": pa.array([1, None, -1], pa.timestamp("s"))})`,
};

const FUNCTIONS = `
export const copyRows = (table) => table.objects().map((row) => ({ ...row }));
export const newRows = (table) => table.objects().map((row) => Object.fromEntries(Object.entries(row))).concat([{}]);`;

function projectOf(stages, source, given = null) {
  const project = projectWith(stages, { 'steps.mjs': FUNCTIONS });
  const inPython = (more, value = null) => python(IMPORTS + more, value, { cwd: project.folder });
  inPython(`${source}\nprint(0)`, given);
  return { ...project, inPython };
}

describe.each(['parquet', 'feather'])('a column of a %s file that no step changes', (format) => {
  const ways = {
    plain: [],
    copied: [{ id: 'custom', import_from: 'steps.copyRows' }],
    rebuilt: [
      { id: 'custom', import_from: 'steps.newRows' },
      { id: 'dropna', subset: ['noise'] },
    ],
  };

  it.each(Object.keys(TABLES))('comes back as it was: %s', async (kind) => {
    const cases = SIZES.flatMap((rows) =>
      ENGINES.flatMap((engine) =>
        Object.entries(ways).map(([way, transformations]) => ({
          engine,
          load: { path: `${rows}.${format}` },
          transformations,
          write: { path: `${rows}-${engine}-${way}.${format}` },
        })),
      ),
    );
    const project = projectOf(
      Object.fromEntries(cases.map((stage, index) => [`s${index}`, stage])),
      `for rows in given: save(repeated(${TABLES[kind]}, rows), f"{rows}.${format}")`,
      SIZES,
    );
    for (const index of cases.keys()) await project.run(`s${index}`);
    const differences = project.inPython(
      `
found = []
for source, written in given:
    a, b = load(source), load(written)
    b.validate(full=True)
    # Text is written with offsets of 32 bits.
    found += [[written, name] for name in a.column_names
        if not (a[name].cast(pa.string()) if a[name].type == pa.large_string() else a[name]).combine_chunks().equals(b[name].combine_chunks())]
    pd.testing.assert_frame_equal(a.to_pandas(), b.to_pandas(), check_exact=True)
print(json.dumps(found))`,
      cases.map(({ load, write }) => [load.path, write.path]),
    );
    expect(differences).toEqual([]);
  });

  it("stays polars' Enum, Categorical or Array, across groups of rows", async () => {
    const [read, write] =
      format === 'parquet' ? ['read_parquet', 'write_parquet'] : ['read_ipc', 'write_ipc'];
    const project = projectOf(
      { s: { load: { path: `in.${format}` }, write: { path: `out.${format}` } } },
      `pl.DataFrame({"enum": pl.Series(["high", None] * 70_000 + ["low"], dtype=pl.Enum(["low", "unused", "high"])),
    "category": pl.Series(["b", None] * 70_000 + ["a"], dtype=pl.Categorical),
    "array": pl.Series([[1, 2], None] * 70_000 + [[3, None]], dtype=pl.Array(pl.Int8, 2))}).${write}("in.${format}")`,
    );
    await project.run();
    const same = `a, b = pl.${read}("in.${format}"), pl.${read}("out.${format}")
print(json.dumps([a.schema == b.schema, a.equals(b)]))`;
    expect(project.inPython(same)).toEqual([true, true]);
  });
});

describe.each(ENGINES)('on the engine %s', (engine) => {
  it('says how a value changes on its way to CSV', async () => {
    const project = projectOf(
      { s: { engine, load: { path: 'in.parquet' }, write: { path: 'out.csv' } } },
      String.raw`save(pa.table({"bytes": [b"\xff\xd8", b"text"],
    "map": pa.array([[(10, 1), (2, 2)], []], pa.map_(pa.int8(), pa.int8())),
    "inner": pa.array([["a"], []], pa.list_(pa.dictionary(pa.int8(), pa.string())))}), "in.parquet")`,
    );
    await project.run();
    expect(project.text('out.csv')).toBe(
      'bytes,map,inner\n\\xffd8,"{""10"":1,""2"":2}","[""a""]"\ntext,{},[]\n',
    );
    expect(project.warnings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/"bytes".*hexadecimal/),
      expect.stringMatching(/"inner".*categorical/),
    ]);
  });

  it.each(SIZES)('reads every codec, encoding and far time in %i rows, and warns of NaN', async (rows) => {
    const names = ['lz4', 'split', 'int96', 'plain', 'nan'];
    const project = projectOf(
      Object.fromEntries(
        names.map((name) => [
          name,
          { engine, load: { path: `${name}.parquet` }, write: { path: `out/${name}.parquet` } },
        ]),
      ),
      String.raw`
table = repeated(pa.table({"n": [1, None, -5], "until": [datetime(9999, 12, 31), None, datetime(2020, 1, 1)]}), given)
save(table, "plain.parquet")
save(table, "int96.parquet", use_deprecated_int96_timestamps=True)
save(table, "split.parquet", use_dictionary=False, column_encoding={"n": "BYTE_STREAM_SPLIT"})
save(repeated(pa.table({"x": [1.5, float("nan")], "y": [1.5, None]}), given), "nan.parquet")
# pyarrow writes only LZ4_RAW, number 7. Early writers gave the same bare blocks number 5, which follows a column's name.
save(table, "lz4.parquet", compression="lz4")
data = open("lz4.parquet", "rb").read()
for name in table.column_names:
    assert data.count(name.encode() + b"\x15\x0e") == 1
    data = data.replace(name.encode() + b"\x15\x0e", name.encode() + b"\x15\x0a")
open("lz4.parquet", "wb").write(data)`,
      rows,
    );
    for (const name of names) await project.run(name);
    const same =
      'print(json.dumps([n for n in given if not load(f"out/{n}.parquet").equals(load("plain.parquet"))]))';
    expect(project.inPython(same, names.slice(0, -1))).toEqual([]);
    expect(project.warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/"x".*NaN/)]);
  });

  it.each(SIZES)('orders a categorical of %i rows as pandas does', async (rows) => {
    const steps = {
      sorted: [{ id: 'sort_values', by: ['grade', 'noise'], ascending: [false, true] }],
      unordered: [{ id: 'sort_values', by: 'ward' }],
      filled: [
        { id: 'fillna', value: { grade: 'mid' } },
        { id: 'sort_values', by: 'grade' },
      ],
    };
    const project = projectOf(
      Object.fromEntries(
        Object.entries(steps).map(([name, transformations]) => [
          name,
          { engine, load: { path: 'in.parquet' }, transformations, write: { path: `${name}.parquet` } },
        ]),
      ),
      `save(repeated(pa.table({"grade": categorical(["high", None, "low"], ["low", "mid", "high"]),
    "ward": categorical(["a", "c", "b"], ["c", "a", "b"], False)}), given), "in.parquet", row_group_size=2500)`,
      rows,
    );
    for (const name of Object.keys(steps)) await project.run(name);
    const same = `
frame = pd.read_parquet("in.parquet")
expected = {"sorted": frame.sort_values(["grade", "noise"], ascending=[False, True]),
    "unordered": frame.sort_values("ward", kind="stable"), "filled": frame.fillna({"grade": "mid"}).sort_values("grade", kind="stable")}
print(json.dumps([name for name, value in expected.items() if not pd.read_parquet(f"{name}.parquet").equals(value.reset_index(drop=True))]))`;
    expect(project.inPython(same)).toEqual([]);
    expect(project.warnings).toEqual([]);
  });
});

it("keeps pandas' intervals and categories of numbers in Arrow, and warns of categories that are intervals", async () => {
  const frame =
    'pd.DataFrame({"span": pd.interval_range(0, 2), "rank": pd.Categorical([3, None], [3, 2], True)})';
  const project = projectOf(
    { s: { load: { path: 'in.feather' }, write: { path: 'out.feather' } } },
    `${frame}.assign(band=pd.cut([1, 5], [0, 2, 9])).to_feather("in.feather")`,
  );
  await project.run();
  const read = `a, b = ${frame}, pd.read_feather("out.feather")
print(json.dumps([a.equals(b[["span", "rank"]]), list(b.band)]))`;
  expect(project.inPython(read)).toEqual([
    true,
    [
      { left: 0, right: 2 },
      { left: 2, right: 9 },
    ],
  ]);
  expect(project.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"band".*plain values/),
  ]);
});

it.each(ENGINES)("reads the types that are in pandas' metadata alone, on %s", async (engine) => {
  const transformations = [{ id: 'sort_values', by: 'grade' }];
  const stage = (name) => ({
    engine,
    load: { path: `${name}.parquet` },
    transformations,
    write: { path: `out/${name}.parquet` },
  });
  const frame = `pd.DataFrame({"at": pd.to_datetime(["2024-06-30 23:00"] * 2, utc=True).as_unit("us").tz_convert("Europe/London"),
    "grade": pd.Categorical(["high", "low"], ["low", "mid", "high"], True)})`;
  // As fastparquet writes them: with no Arrow schema.
  const project = projectOf(
    { plain: stage('plain'), int96: stage('int96') },
    `table = repeated(pa.Table.from_pandas(${frame}), 6000)
for name in ["plain", "int96"]:
    with pq.ParquetWriter(f"{name}.parquet", table.schema, store_schema=False, use_deprecated_int96_timestamps=name == "int96") as writer:
        writer.write_table(table)
        writer.add_key_value_metadata(table.schema.metadata)`,
  );
  for (const name of ['plain', 'int96']) await project.run(name);
  const read = `frames = [pd.read_parquet(f"out/{name}.parquet") for name in ["plain", "int96"]]
print(json.dumps([[str(f["at"][0]), f.grade[0], list(f.grade.cat.categories)] for f in frames]))`;
  const expected = ['2024-07-01 00:00:00+01:00', 'low', ['low', 'mid', 'high']];
  expect(project.inPython(read)).toEqual([expected, expected]);
});

it('keeps the categories of a Feather file with no rows', async () => {
  const stage = (path, to, transformations = []) => ({
    load: { path },
    transformations,
    write: { path: to },
  });
  const project = projectOf(
    {
      none: stage('in.feather', 'a.feather', [{ id: 'head', n: 0 }]),
      unread: { load: { path: 'in.feather', nrows: 0 }, write: { path: 'd.feather' } },
      again: stage('a.feather', 'b.feather'),
      theirs: stage('empty.feather', 'c.feather'),
    },
    `table = pa.table({"grade": categorical(["high"], ["low", "high"])})
save(table, "in.feather")
with pa.ipc.new_file("empty.feather", table.schema) as writer: writer.write_batch(table.to_batches()[0].slice(0, 0))`,
  );
  for (const name of ['none', 'again', 'theirs', 'unread']) await project.run(name);
  const read =
    'print(json.dumps([list(pd.read_feather(f"{name}.feather").grade.cat.categories) for name in "abcd"]))';
  expect(project.inPython(read)).toEqual(new Array(4).fill(['low', 'high']));
});

it.each(['parquet', 'feather'])("names polars' Int128 in a %s file", async (format) => {
  const project = projectOf(
    { s: { load: { path: `in.${format}` }, write: { path: 'out.csv' } } },
    `pl.DataFrame({"n": pl.Series([1], dtype=pl.Int128)}).write_${format === 'feather' ? 'ipc' : format}("in.${format}")`,
  );
  expect((await project.failure()).message).toContain('128-bit integers');
});
