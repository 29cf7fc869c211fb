import { describe, expect, it } from 'vitest';
import { jsonText } from '../../src/frame/expression/cast.js';
import { fieldsOf } from '../../src/frame/table/table.js';
import { dataFiles } from '../support/data-files.js';
import { tableFrom } from '../support/tables.js';
import { python } from './peers.js';

const IMPORTS = `
import uuid, numpy as np, pandas as pd
import pyarrow as pa, pyarrow.parquet as pq, pyarrow.ipc as ipc
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal as D
def load(name):
    return pq.read_table(name) if name.endswith('.parquet') else ipc.open_file(name).read_all()
def save_arrow(table, name, rows=None, new=ipc.new_file, **options):
    with new(name, table.schema, options=ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table, max_chunksize=rows)
`;

/** Each column's Arrow type and values in Python, then our type and values. Each ends in a missing value too. */
const COLUMNS = {
  int8: ['pa.int8()', '-128, 127', 'integer', [-128, 127]],
  int32: ['pa.int32()', '-2**31, 7', 'integer', [-(2 ** 31), 7]],
  uint16: ['pa.uint16()', '0, 65535', 'integer', [0, 65535]],
  uint32: ['pa.uint32()', '0, 2**32 - 1', 'integer', [0, 2 ** 32 - 1]],
  int64: ['pa.int64()', '-2**63, 2**53 + 1', 'integer', [-(2n ** 63n), 2n ** 53n + 1n]],
  uint64: ['pa.uint64()', '1, 2**63 - 1', 'integer', [1, 2n ** 63n - 1n]],
  hash: ['pa.uint64()', '1, 2**64 - 1', 'string', ['1', '18446744073709551615']],
  float32: ['pa.float32()', '0.1, 3.4e38', 'float', [0.1, 3.4e38]],
  float64: ['pa.float64()', '0.1 + 0.2, -np.inf', 'float', [0.1 + 0.2, -Infinity]],
  flag: ['pa.bool_()', 'True, False', 'boolean', [true, false]],
  text: ['pa.string()', '"", "Siân 🙂"', 'string', ['', 'Siân 🙂']],
  bytes: ['pa.binary()', 'b"a", b"007"', 'string', ['a', '007']],
  cost: ['pa.decimal128(9, 2)', 'D("-0.30"), D("1234567.89")', 'decimal(9,2)', [-0.3, 1234567.89]],
  roomy: ['pa.decimal128(38, 18)', 'D("1.1"), D("-250000")', 'float', [1.1, -250000]],
  exact: [
    'pa.decimal128(22, 2)',
    'D("1.1"), D("-12345678901234567890.12")',
    'string',
    ['1.10', '-12345678901234567890.12'],
  ],
  whole: ['pa.decimal128(18, 0)', 'D(9990000018), D(10**18 - 1)', 'integer', [9990000018, 10n ** 18n - 1n]],
  huge: ['pa.decimal256(50, 1)', 'D("1e48"), D("-0.5")', 'float', [1e48, -0.5]],
  day: ['pa.date32()', 'date(1, 1, 1), date(2024, 2, 29)', 'date', ['0001-01-01', '2024-02-29']],
  ms: ['pa.timestamp("ms")', '-1, 1000', 'datetime', ['1969-12-31T23:59:59.999', '1970-01-01T00:00:01']],
  us: [
    'pa.timestamp("us")',
    '1, datetime.max',
    'datetime',
    ['1970-01-01T00:00:00.000001', '9999-12-31T23:59:59.999999'],
  ],
  ns: [
    'pa.timestamp("ns")',
    '-1000, 1706693400123456000',
    'datetime',
    ['1969-12-31T23:59:59.999999', '2024-01-31T09:30:00.123456'],
  ],
  fine: [
    'pa.timestamp("ns", "UTC")',
    '0, -1',
    'string',
    ['1970-01-01T00:00:00.000000000Z', '1969-12-31T23:59:59.999999999Z'],
  ],
  utc: [
    'pa.timestamp("us", "UTC")',
    '0, 1500000',
    'instant',
    ['1970-01-01T00:00:00Z', '1970-01-01T00:00:01.500Z'],
  ],
  clock: ['pa.time64("us")', 'time(9, 30), time(23, 59, 59, 5)', 'string', ['09:30:00', '23:59:59.000005']],
  wait: [
    'pa.duration("ns")',
    'timedelta(days=400), timedelta(milliseconds=-1)',
    'float',
    [34_560_000, -0.001],
  ],
  id: [
    'pa.uuid()',
    'uuid.UUID(int=1).bytes, uuid.UUID(int=2**127).bytes',
    'string',
    ['00000000-0000-0000-0000-000000000001', '80000000-0000-0000-0000-000000000000'],
  ],
  nothing: ['pa.null()', 'None, None', 'empty', [null, null]],
  lists: ['pa.list_(pa.list_(pa.int16()))', '[[1, None], None, []], []', 'list', [[[1, null], null, []], []]],
  map: ['pa.map_(pa.int32(), pa.string())', '[(1, "a"), (2, None)], []', 'struct', [{ 1: 'a', 2: null }, {}]],
  visit: [
    'pa.struct([("a.b", pa.int64()), ("on", pa.date32()), ("at", pa.list_(pa.timestamp("us"))), ("fee", pa.decimal128(5, 2))])',
    '{"a.b": 2**60, "on": date(2024, 1, 31), "at": [1], "fee": D("0.10")}, {}',
    'struct',
    [
      { 'a.b': 2n ** 60n, on: '2024-01-31', at: ['1970-01-01T00:00:00.000001'], fee: 0.1 },
      { 'a.b': null, on: null, at: null, fee: null },
    ],
  ],
};
const TABLE = `table = pa.table({${Object.entries(COLUMNS).map(([name, [type, values]]) => `"${name}": pa.array([${values}, None], ${type})`)}})`;

/** A folder that Python has written to. */
function writtenBy(source: string) {
  const files = dataFiles();
  const run = (more: string, given = null) => python(IMPORTS + more, given, { cwd: files.folder });
  run(source);
  return { ...files, run };
}

describe('every type', () => {
  it('is read exactly, however pyarrow stores it', async () => {
    const ways = {
      ...Object.fromEntries(
        ['snappy', 'zstd', 'gzip', 'lz4', 'brotli', 'none'].map((codec) => [
          `${codec}.parquet`,
          `pq.write_table(table, name, compression="${codec}")`,
        ]),
      ),
      'v2.parquet': 'pq.write_table(table, name, data_page_version="2.0", use_dictionary=False)',
      'groups.parquet': 'pq.write_table(table, name, row_group_size=1, store_decimal_as_integer=True)',
      'lz4.feather': 'save_arrow(table, name, compression="lz4")',
      'zstd.feather': 'save_arrow(table, name, 1, compression="zstd")',
      'stream.arrow': 'save_arrow(table, name, 2, ipc.new_stream)',
    };
    const files = writtenBy(
      [TABLE, ...Object.entries(ways).map(([name, save]) => `name = "${name}"; ${save}`)].join('\n'),
    );
    for (const name of Object.keys(ways)) {
      const { table, columns, types, warnings } = await files.read(name);
      for (const [column, [, , type, values]] of Object.entries(COLUMNS)) {
        expect([name, column, types[column], jsonText(columns[column])]).toEqual([
          name,
          column,
          type,
          jsonText([...values, null]),
        ]);
      }
      expect(warnings.map((warning) => /"(\w+)".* read as text/.exec(warning)[1])).toEqual([
        'hash',
        'exact',
        'fine',
      ]);
      const certain = (await files.peek(name)).filter(
        (field) => field.type !== 'unknown' && field.name !== 'fine',
      );
      expect(certain).toHaveLength(table.columns.length - 6);
      expect(fieldsOf(table)).toEqual(expect.arrayContaining(certain));
    }
  });

  it('is written back as it was, with every codec', async () => {
    const files = writtenBy(`${TABLE}\npq.write_table(table, "in.parquet")`);
    const { table } = await files.read('in.parquet');
    const names = [
      ...['snappy', 'zstd', 'gzip', 'lz4', 'brotli', 'none'].map((codec) => `${codec}.parquet`),
      ...['lz4', 'zstd', 'uncompressed'].map((codec) => `${codec}.feather`),
    ];
    for (const name of names) await files.write(name, table, { compression: name.split('.')[0] });
    const differences = files.run(
      `${TABLE}
for name in given: load(name).validate(full=True)
print(json.dumps([[name, column] for name in given for column in table.column_names if not load(name)[column].equals(table[column])]))`,
      names,
    );
    expect(differences).toEqual([]);
    const codecs =
      'print(json.dumps([pq.read_metadata(name).row_group(0).column(0).compression for name in given]))';
    expect(files.run(codecs, names.slice(0, 3))).toEqual(['SNAPPY', 'ZSTD', 'GZIP']);
  });
});

describe('many rows', () => {
  const LARGE = `
import duckdb, polars as pl
random = np.random.default_rng(1)
n = 140_000
gaps = lambda values: pa.array(values, mask=random.random(n) < 0.1)
table = pa.table({
    "id": np.arange(n), "age": gaps(random.integers(-5, 100, n, dtype="int32")), "cost": gaps(random.random(n)),
    "ward": gaps(random.choice(["a", "bb", "ccc"], n)), "code": gaps(random.integers(0, 10**9, n).astype(str)),
    "flag": gaps(random.random(n) < 0.5), "list": [[i] * (i % 3) for i in range(n)]})
`;

  it('go through pages, groups and encodings, to pyarrow, polars and DuckDB', async () => {
    const files = writtenBy(`${LARGE}
pq.write_table(table, "pages.parquet", data_page_size=20_000, row_group_size=110_000, dictionary_pagesize_limit=9000)
pq.write_table(table, "delta.parquet", use_dictionary=False, data_page_version="2.0", column_encoding={
    "id": "DELTA_BINARY_PACKED", "age": "DELTA_BINARY_PACKED", "cost": "BYTE_STREAM_SPLIT",
    "ward": "DELTA_LENGTH_BYTE_ARRAY", "code": "DELTA_BYTE_ARRAY"})
save_arrow(table, "batches.feather", 65_536, compression="lz4")
pl.from_arrow(table).write_parquet("polars.parquet")
pl.from_arrow(table).write_ipc("polars.feather", compression="zstd")
pl.from_arrow(table).write_ipc("polars-lz4.feather", compression="lz4")
duckdb.sql("copy (from 'pages.parquet') to 'duckdb.parquet'")`);
    const [first, ...others] = [
      'pages.parquet',
      'delta.parquet',
      'batches.feather',
      'polars.parquet',
      'polars.feather',
      'polars-lz4.feather',
      'duckdb.parquet',
    ];
    const { table } = await files.read(first);
    const bytes = await files.write('out.parquet', table);
    await files.write('out.feather', table);
    await files.write('lz4.parquet', table, { compression: 'lz4' });
    for (const name of others) {
      const again = await files.write('again.parquet', (await files.read(name)).table, {}, 50_001);
      expect([name, again.equals(bytes)]).toEqual([name, true]);
    }
    const verdicts = files.run(`${LARGE}
print(json.dumps([load(name).equals(table) for name in ["out.parquet", "lz4.parquet", "out.feather"]] + [
    pl.read_parquet("out.parquet").equals(pl.from_arrow(table)), pl.read_ipc("out.feather").equals(pl.from_arrow(table)),
    duckdb.sql("from 'out.parquet'").fetchall() == duckdb.sql("from 'pages.parquet'").fetchall()]))`);
    expect(verdicts).toEqual(Array(6).fill(true));
  });
});

describe.each(['parquet', 'feather'])('%s', (format) => {
  const save = format === 'parquet' ? 'pq.write_table' : 'save_arrow';
  const name = `t.${format}`;

  it('reads the rarer layouts and types, and writes the same values', async () => {
    const files = writtenBy(`${save}(pa.table({
    "ward": pa.array(["a", None, "a"]).dictionary_encode(), "large": pa.array(["x", None, "y"], pa.large_string()),
    "view": pa.array(["a text of more than twelve bytes", None, "y"], pa.string_view()),
    "s": pa.array([1, None, -1], pa.timestamp("s")), "day": pa.array([date(1969, 1, 2), None, None], pa.date64()),
    "london": pa.array([datetime(2024, 7, 1, 11, tzinfo=timezone.utc), None, None], pa.timestamp("us", "Europe/London")),
    "half": pa.array(np.array([1.5, np.nan, -2], "float16")), "clock": pa.array([1, None, 60], pa.time32("s")),
    "pair": pa.array([[1, 2], [3, 4], [5, None]], pa.list_(pa.int64(), 2))}), "${name}")`);
    const { table, columns } = await files.read(name);
    expect(columns).toEqual({
      ward: ['a', null, 'a'],
      large: ['x', null, 'y'],
      view: ['a text of more than twelve bytes', null, 'y'],
      s: ['1970-01-01T00:00:01', null, '1969-12-31T23:59:59'],
      day: ['1969-01-02', null, null],
      london: ['2024-07-01T11:00:00Z', null, null],
      half: [1.5, null, -2],
      clock: ['00:00:01', null, '00:01:00'],
      pair: [
        [1, 2],
        [3, 4],
        [5, null],
      ],
    });
    for (const output of ['out.parquet', 'out.feather']) {
      await files.write(output, table);
      expect((await files.read(output)).columns).toEqual(columns);
    }
  });

  it("puts pandas' named indexes first, and leaves out its row numbers", async () => {
    const files = writtenBy(`
frame = pd.DataFrame({"n": [5, 7, 9], "code": ["a", "b", "c"], "x": [1.5, 2.5, None]})
frames = {"plain": frame, "shuffled": frame.iloc[[2, 0, 1]], "named": frame.set_index("code"),
    "range": frame.drop(columns="n").set_axis(pd.RangeIndex(5, 11, 2, name="n")), "labels": frame.set_axis(["p", "q", "r"])}
for key, value in frames.items(): ${save}(pa.Table.from_pandas(value), key + ".${format}")`);
    const columnsOf = async (key) => Object.entries((await files.read(`${key}.${format}`)).columns);
    const [n, code, x] = [
      ['n', [5, 7, 9]],
      ['code', ['a', 'b', 'c']],
      ['x', [1.5, 2.5, null]],
    ];
    expect(await columnsOf('plain')).toEqual([n, code, x]);
    expect((await columnsOf('shuffled')).map(([key]) => key)).toEqual(['n', 'code', 'x']);
    expect(await columnsOf('named')).toEqual([code, n, x]);
    expect(await columnsOf('range')).toEqual([n, code, x]);
    expect(await columnsOf('labels')).toEqual([['index', ['p', 'q', 'r']], n, code, x]);
  });

  it('refuses a column that it cannot hold, but only if it is used', async () => {
    const files = writtenBy(`
frame = pd.DataFrame({"id": [1], "month": pd.period_range("2024-01", periods=1, freq="M")})
${save}(pa.Table.from_pandas(frame), "${name}")`);
    await expect(files.read(name, { columns: ['month'] })).rejects.toThrow(
      /column "month".*periods.*usecols/,
    );
    expect((await files.read(name, {}, { usedColumns: new Set(['id']) })).columns.id).toEqual([1]);
  });

  it('gives pyarrow the usual types for columns that were never stored, and for no rows', async () => {
    const files = writtenBy('');
    const columns = {
      i: [1],
      f: [0.5],
      's:string': [null],
      'd:date': ['2024-01-31'],
      't:instant': ['2024-01-31T09:00Z'],
      o: [{ a: [1, 2.5], e: {} }],
    };
    await files.write(name, tableFrom(columns));
    await files.write(`empty.${format}`, tableFrom({ 'a:integer': [] }));
    const describe =
      'print(json.dumps([[str(t).replace("element", "item").replace(" (\'e\')", "") for t in load(n).schema.types] + [len(load(n))] for n in given]))';
    expect(files.run(describe, [name, `empty.${format}`])).toEqual([
      [
        'int64',
        'double',
        'string',
        'date32[day]',
        'timestamp[us, tz=UTC]',
        'struct<a: list<item: double>, e: map<string, null>>',
        1,
      ],
      ['int64', 0],
    ]);
  });
});

it("reads Spark's INT96 timestamps, far ones too", async () => {
  const files = writtenBy(
    `pq.write_table(pa.table({"t": [datetime(2024, 1, 31, 9, 30, 0, 1), None, datetime(9999, 12, 31)]}), "t.parquet", use_deprecated_int96_timestamps=True)`,
  );
  const { table, columns } = await files.read('t.parquet');
  expect(columns.t).toEqual(['2024-01-31T09:30:00.000001', null, '9999-12-31T00:00:00']);
  await files.write('out.parquet', table);
  expect((await files.read('out.parquet')).columns).toEqual(columns);
});

it('follows a dictionary that an Arrow stream replaces', async () => {
  const files = writtenBy(`
parts = [pa.table({"ward": pa.array(values).dictionary_encode()}) for values in (["a", "b"], ["c", "a"])]
save_arrow(pa.concat_tables(parts), "t.arrows", None, ipc.new_stream)`);
  expect((await files.read('t.arrows')).columns).toEqual({ ward: ['a', 'b', 'c', 'a'] });
});
