// What a Python function gets, and what becomes of what it returns. One Python serves the whole file.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { memoryExecutor } from '../../src/engines/memory/executor.js';
import { readTable } from '../../src/formats/formats.js';
import { hearingWarnings } from '../../src/frame/expression/warnings.js';
import { Frame } from '../../src/frame/frame.js';
import { cellsOf } from '../../src/frame/table/vector.js';
import { silentLog } from '../../src/log.js';
import { Modules } from '../../src/modules/modules.js';
import { writeFiles } from '../support/folder.js';
import { columnsIn, onEachEngine, tableFrom, typesIn } from '../support/tables.js';
import { peersFolder, python } from './peers.js';

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'stagerun-test-')));
const modules = new Modules(folder, async () => ({}), join(peersFolder(), 'python'));
afterAll(async () => {
  await modules.python.close();
  rmSync(folder, { recursive: true });
});

writeFiles(folder, {
  'demo.py': `import datetime as dt, decimal
import numpy as np, pandas as pd, pyarrow as pa
def evaluate(df, code):
    if "pl." in code: import polars as pl
    return eval(code, {**globals(), **locals()})
def same_as(df, reader, path, columns):
    pd.testing.assert_frame_equal(df[columns], getattr(pd, reader)(path)[columns])
    return df
def sort_in_place(df):
    df.loc[0, "age"] = 99
    df.sort_values("id", ascending=False, inplace=True)
    return df
`,
  'plain.csv': `id,age,code,wide,gappy,cost,ok,maybe,none,day,uk,ward
1,34,007,9007199254740993,9007199254740993,1.5,true,true,,2024-01-31,31/01/2024,A
2,,010,2,,,false,,,,,
3,71,,3,-5,inf,true,false,,0001-02-01,01/02/2024,é
`,
});

python(
  `import datetime as dt, decimal, uuid, pandas as pd, pyarrow as pa, pyarrow.parquet as pq
D, noon = decimal.Decimal, dt.datetime(2024, 7, 1, 12, 0, 0, 123456)
def column(a, b, type): return pa.array([a, None, b], type)
table = pa.Table.from_pandas(pd.DataFrame({
    "id": [1, 2, 3],
    "nullable": pd.array([1, None, 3], "Int16"),
    "flag": pd.array([True, None, False], "boolean"),
    "band": pd.Categorical(["low", None, "high"], ["low", "unused", "high"], ordered=True),
}))
for name, array in {
    "small": column(1, -2, pa.int8()),
    "wide": column(2**63 - 1, -(2**63), pa.int64()),
    "unsigned": column(2**64 - 1, 0, pa.uint64()),
    "single": column(0.1, -0.0, pa.float32()),
    "text": column("", "NaN", pa.string()),
    "day": column(dt.date(1, 1, 1), dt.date(9999, 12, 31), pa.date32()),
    "micros": column(noon, dt.datetime(9999, 12, 31, 23, 59, 59, 999999), pa.timestamp("us")),
    "nanos": column(1, 2, pa.timestamp("ns")),
    "london": column(1729989000000001, 1729992600000001, pa.timestamp("us", "Europe/London")),
    "offset": column(0, 1, pa.timestamp("ms", "+05:30")),
    "money": column(D("9999999999999999.99"), D("0.10"), pa.decimal128(18, 2)),
    "long": column(D("1" * 30 + ".5"), D("1.0"), pa.decimal128(38, 1)),
    "clock": column(dt.time(9, 30), dt.time(0), pa.time32("ms")),
    "stay": column(1, 86400_000_000, pa.duration("us")),
    "bytes": column(b"\\xff\\x00", b"ab", pa.binary(2)),
    "uuid": column(uuid.UUID(int=1).bytes, uuid.UUID(int=2).bytes, pa.uuid()),
    "list": column([2**53 + 1, None], [], pa.list_(pa.int64())),
    "struct": column({"a": 1, "b": noon}, {"a": None, "b": None}, pa.struct({"a": pa.int32(), "b": pa.timestamp("us")})),
    "map": column([("a", 1)], [], pa.map_(pa.string(), pa.int64())),
    "nothing": pa.nulls(3),
}.items(): table = table.append_column(name, array)
pq.write_table(table, "typed.parquet")`,
  null,
  { cwd: folder },
);

async function load(name: string, options = {}) {
  const file = { name, path: join(folder, name), format: name.split('.')[1], options };
  return (await readTable(file, { log: silentLog })).table;
}

const functionNamed = async (name) => modules.userFunction(name, await modules.importExport(name));

async function call(name: string, frame: Frame, options = {}, warnings = []) {
  const wanted = { keys: undefined, key: 'data', like: () => frame };
  const results = (await functionNamed(name)).transform({ tables: frame.withOrigins(0), options }, wanted);
  return hearingWarnings(
    ({ message }) => warnings.push(message),
    async () => {
      for await (const [, result] of results) return result;
    },
  );
}

const evaluate = (code: string, frame: Frame, warnings = []) =>
  call('demo.evaluate', frame, { code }, warnings);
const inMemory = (columns) => Frame.of(memoryExecutor, tableFrom(columns), 'data');
const originsIn = async (frame: Frame) =>
  cellsOf((await frame.select([['origin', frame.origin]]).collect()).columns[0].vector);
const storedTypes = ({ fields }: Frame) =>
  fields.map(({ type, parameters, storedAs, annotations, categories }) => ({
    type,
    parameters,
    storedAs,
    annotations,
    categories,
  }));

onEachEngine('no value changes', (frameOf) => {
  for (const file of ['plain.csv', 'typed.parquet']) {
    test.each([
      ['df', [0, 1, 2]],
      ['df[df.id > 1]', [1, 2]],
      ['df[df.id == 2]', [1]],
      ['df.iloc[::-1].add_prefix("new ")', [2, 1, 0]],
      ['df.iloc[::-1].reset_index(drop=True)', [2, 1, 0]],
      ['df.head(0)', []],
    ])(`${file}: %s`, async (code, rows) => {
      const given = frameOf(await load(file));
      const warnings = [];
      const result = await evaluate(code, given, warnings);
      const expected = Object.values(await columnsIn(given)).map((cells) => rows.map((row) => cells[row]));
      expect(Object.values(await columnsIn(result))).toEqual(expected);
      expect(storedTypes(result)).toEqual(storedTypes(given));
      expect(warnings).toEqual([]);
    });
  }

  test.each([
    ['plain.csv', 'read_csv', 'id age wide cost ok none day ward'],
    [
      'typed.parquet',
      'read_parquet',
      'id nullable flag band small single text day micros nanos london offset money long clock stay bytes',
    ],
  ])('%s arrives as %s gives it', async (path, reader, columns) => {
    const result = await call('demo.same_as', frameOf(await load(path)), {
      path,
      reader,
      columns: columns.split(' '),
    });
    expect(await result.count()).toBe(3);
  });

  test('what those readers would change arrives whole', async () => {
    const code =
      'pd.DataFrame({"seen": [repr(df.code[0]), str(df.gappy.dtype), str(df.gappy[0]), df.uk.dtype.kind]})';
    expect(await columnsIn(await evaluate(code, frameOf(await load('plain.csv'))))).toEqual({
      seen: ["'007'", 'Int64', '9007199254740993', 'M'],
    });
  });

  test('the index arrives as the index, and comes back first', async () => {
    const given = frameOf({ n: [1, 2, 4], 'day:date': ['2024-01-01', '2024-01-31', '2024-02-01'] }).withIndex(
      ['day'],
    );
    const result = await evaluate('df.resample("MS").sum()', given);
    expect([result.names, result.index, await columnsIn(result)]).toEqual([
      ['day', 'n'],
      ['day'],
      { day: ['2024-01-01', '2024-02-01'], n: [3, 4] },
    ]);
    expect(await originsIn(await evaluate('df[df.n > 1]', given))).toEqual([1, 2]);
    expect((await evaluate('df.reset_index()', given)).index).toEqual([]);
  });
});

const visits = () => inMemory({ id: [1, 2, 3, 4], ward: ['A', 'A', 'B', 'B'], age: [50, 34, null, 8] });

describe('source lines', () => {
  test.each([
    ['df.assign(age=df.age * 2, id=0, ward="x")', [0, 1, 2, 3]],
    ['df.sort_values("age").assign(age=1)', [3, 1, 0, 2]],
    ['df.dropna().drop(columns="id").assign(age=lambda d: d.age + 0.5)', [0, 1, 3]],
    ['pd.concat([df.tail(1), df.tail(1)])', [3, 3]],
    ['df.set_index("id")', [0, 1, 2, 3]],
    ['df.sort_values(["ward", "age"], ignore_index=True)', [null, null, null, null]],
    ['df.tail(2).reset_index(drop=True)', [null, null]],
    ['df.groupby("ward", as_index=False).age.sum()', [null, null]],
  ])('%s', async (code, origins) => {
    expect(await originsIn(await evaluate(code, visits()))).toEqual(origins);
  });

  test('a function may change its table in place', async () => {
    const result = await call('demo.sort_in_place', visits());
    expect([await originsIn(result), (await columnsIn(result)).age]).toEqual([
      [3, 2, 1, 0],
      [8, null, 34, 99],
    ]);
  });
});

describe('results', () => {
  test.each([
    ['df.groupby("ward").id.sum()', { ward: ['A', 'B'], id: [3, 7] }],
    ['df.set_index("ward", drop=False)[["id", "ward"]].head(1)', { ward: ['A'], id: [1] }],
    ['df[["id"]].head(2).T', { index: ['id'], 0: [1], 1: [2] }],
    ['df.groupby(["ward", "id"]).size().head(1)', { ward: ['A'], id: [1], 0: [1] }],
    ['df.melt("id", "age").dropna()[["id"]]', { id: [1, 2, 4] }],
    ['pl.from_pandas(df).lazy().select("ward", "age").head(1)', { ward: ['A'], age: [50] }],
    ['pa.table({"n": [2**53 + 1, None]})', { n: [9007199254740993n, null] }],
    ['pa.Table.from_pandas(df.iloc[[3, 0, 1]][["id"]])', { id: [4, 1, 2] }],
    [
      'pd.DataFrame({"band": pd.cut(df.age, [0, 40, 99])})',
      { band: ['(40, 99]', '(0, 40]', null, '(0, 40]'] },
    ],
    ['pd.DataFrame({"month": pd.PeriodIndex(["2024-01", None], freq="M")})', { month: ['2024-01', null] }],
    ['pd.DataFrame({"n": pd.Series([1, 2.5, pd.NA], dtype=object)})', { n: [1, 2.5, null] }],
  ])('%s', async (code, expected) => {
    expect(await columnsIn(await evaluate(code, visits()))).toEqual(expected);
  });

  test('a column that the function changed has the type that pandas gave it', async () => {
    const result = await evaluate(
      'df.assign(id=df.id.astype(float), age=df.age.fillna(0), copy=df.age)',
      visits(),
    );
    expect(typesIn(result)).toEqual({ id: 'float', ward: 'string', age: 'float', copy: 'integer' });
    expect(typesIn(await evaluate('pl.from_pandas(df)', visits()))).toEqual(typesIn(visits()));
    const money = 'df[["id"]].assign(a=decimal.Decimal("1.50"))';
    expect(typesIn(await evaluate(money, visits())).a).toBe('decimal(18,2)');
  });

  test('a renamed or changed column is still known to come from the old one', async () => {
    const result = await evaluate(
      'df.rename(columns={"ward": "w"}).assign(n=df.n + 1)',
      visits().rename(new Map([['id', 'n']])),
    );
    expect([result.field('w').madeFrom, result.field('n').madeFrom]).toEqual([['ward'], ['n', 'id']]);
  });

  test.each([
    ['[1, "007", None]', ['1', '007', null]],
    ['[1.5, True]', ['1.5', 'True']],
    ['[2**53 + 1, 0.5]', ['9007199254740993', '0.5']],
    ['[2**70, 1]', ['1180591620717411303424', '1']],
    ['[dt.date(2024, 1, 1), dt.datetime(2024, 1, 1, 12)]', ['2024-01-01', '2024-01-01 12:00:00']],
    [
      '[dt.datetime(2024, 1, 1), dt.datetime(2024, 1, 1, tzinfo=dt.timezone.utc)]',
      ['2024-01-01 00:00:00', '2024-01-01 00:00:00+00:00'],
    ],
  ])('the objects %s become text, with a warning', async (values, expected) => {
    const warnings = [];
    const result = await evaluate(
      `pd.DataFrame({"x": pd.Series(${values}, dtype=object)})`,
      visits(),
      warnings,
    );
    expect([(await columnsIn(result)).x, warnings]).toEqual([
      expected,
      [expect.stringContaining('"x" comes back from Python as text')],
    ]);
  });

  test('wide integers that pandas rounds get a warning', async () => {
    const warnings = [];
    await evaluate('df.shift()', inMemory({ n: [9007199254740993n, 1] }), warnings);
    expect(warnings).toEqual([expect.stringContaining('round its integers')]);
  });

  test.each([
    ['None', 'returned None (end it with "return")'],
    ['df.age.sum()', 'returned a value of the type float64'],
    ['{"a": df, "b c": df}', 'add "return_keys: [a, "b c"]"'],
    ['df.assign(x=object())', 'the column "x" with values that no column can hold (object)'],
    ['df.assign(x=[[1], "a", 1, 1])', '(int, list, str)'],
    ['df[["id", "id"]]', 'more than one column "id"'],
    ['df.groupby("ward").agg(["min", "max"])', 'several levels'],
    ['df.set_index("id").assign(id=0)', '"id" in its index'],
    ['__import__("sys").exit(0)', 'demo.py:5: demo.evaluate failed: SystemExit: 0'],
    ['input()', 'EOFError'],
    ['df.nope', 'demo.py:5: demo.evaluate failed: AttributeError'],
  ])('%s is an error', async (code, message) => {
    await expect(evaluate(code, visits())).rejects.toThrow(message);
  });
});

describe('verdicts', () => {
  async function verdict(code: string, reduction = {}) {
    const input = { tables: visits(), options: { code } };
    for await (const [returned] of (await functionNamed('demo.evaluate')).validate(input, reduction))
      return returned;
  }

  test.each([
    ['True', {}, true],
    ['(df.id > 9).any()', {}, false],
    ['df.id > 2', {}, [false, false, true, true]],
    ['df.sort_values("age").id > 3', {}, [false, false, false, true]],
    ['list(df.id > 3)', {}, [false, false, false, true]],
    ['pl.Series([True, False, True, True])', {}, [true, false, true, true]],
    ['df.notna()', {}, [true, true, false, true]],
    ['df.isna()', { expected: false }, [false, false, true, false]],
    ['df.isna()', { reduction: 'any' }, [false, false, true, false]],
    ['df.notna().all()', {}, false],
    ['df.notna().all()', { reduction: 'any' }, true],
    ['df.isna().sum()', { expected: false }, true],
    ['df.dropna().age > 10', {}, false],
    ['df.age.astype("Int64") > 10', {}, [true, true, true, false]],
    ['df.age.astype("Int64") > 10', { reduction: 'any' }, [true, true, false, false]],
  ])('%s with %j', async (code, reduction, expected) => {
    expect(await verdict(code, reduction)).toEqual(expected);
  });

  test.each(['None', '"False"', 'df.ward', 'np.nan', '{"a": False}', '(x for x in [False])'])(
    '%s is an error',
    async (code) => {
      await expect(verdict(code)).rejects.toThrow('return True or False');
    },
  );
});
