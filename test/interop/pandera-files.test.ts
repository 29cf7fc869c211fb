import { join } from 'node:path';
import { expect, test } from 'vitest';
import { silentLog } from '../../src/log.js';
import { loadSingleFile } from '../../src/run/single-file.js';
import { folderWith } from '../support/folder.js';
import { prepareValidation, validate } from '../support/validations.js';
import { python } from './peers.js';

/** pandera writes each schema in every way that it can, and gives its verdict on some tables, which go to Parquet. */
const SCRIPT = String.raw`
import datetime as dt, decimal, warnings
import pandas as pd, polars as pl, pyarrow as arrow, pandera.pandas as pa, pandera.polars as pp
from pandera.engines import pandas_engine, polars_engine
warnings.simplefilter('ignore')
C, A, S, hour = pa.Check, pd.ArrowDtype, pa.DataFrameSchema, pd.Timedelta('1h')
cases = []

def case(name, schema, *tables):
    texts = []
    for write in (schema.to_yaml, schema.to_json, lambda: schema.to_yaml(minimal=False)):
        try:
            texts.append(write())
        except Exception as error:
            if not any(words in str(error) for words in ('cannot represent', 'not JSON serializable')): raise
    trials = []
    for table in tables:
        path = f'{len(cases)}-{len(trials)}.parquet'
        if isinstance(table, pl.DataFrame): table.write_parquet(path)
        else: table.rename(columns=str).to_parquet(path)
        try:
            schema.validate(table, lazy=schema.drop_invalid_rows)
            trials.append([path, True])
        except (pa.errors.SchemaError, pa.errors.SchemaErrors, pl.exceptions.ColumnNotFoundError):
            trials.append([path, False])
    cases.append({'name': name, 'texts': texts, 'trials': trials})

def column(api, dtype, *contents, held=None, label='', **options):
    def table(values):
        if isinstance(values, dict): return (pd if api is pa else pl).DataFrame(values)
        if api is pp: return pl.DataFrame({'a': pl.Series(values, dtype=held or dtype)})
        return pd.DataFrame({'a': pd.Series(values, dtype=held or dtype)})
    schema = api.DataFrameSchema({'a': api.Column(dtype, **options)})
    case(f'{api.__name__} {dtype} {label or options}', schema, *map(table, contents))

for api, engine in ((pa, pandas_engine), (pp, polars_engine)):
    for kind in engine.Engine.get_registered_dtypes():
        # These need arguments. The first two come below, and the third has no spelling.
        if kind.__name__ not in ('Period', 'Interval', 'PydanticModel'): column(api, kind())
for dtype in ['period[M]', 'interval[int64, right]', pd.SparseDtype('int', 0), tuple, tuple[int, int], dict[str, int]]:
    column(pa, dtype)
for dtype in [pl.Int128, pl.UInt128, pl.Float16, pl.Unknown, pl.Struct({})]:
    column(pp, dtype)

words, numbers, day, noon = {'a': ['x']}, {'a': [7]}, dt.date(2024, 3, 1), dt.datetime(2024, 3, 1, 12)
for dtypes, value, other in [
    (['int8', 'UInt64', A(arrow.int16()), pl.Int32, pl.UInt8], 7, words),
    (['float32', 'Float64', A(arrow.float16()), A(arrow.float64()), pl.Float32], 0.5, words),
    ([A(arrow.decimal128(5, 2)), pl.Decimal(5, 2)], decimal.Decimal('1.25'), words),
    (['bool', 'boolean', A(arrow.bool_()), pl.Boolean], True, numbers),
    ([str, A(arrow.string()), A(arrow.large_string()), pl.String, pl.Enum(["it's", 'x'])], 'x', numbers),
    ([A(arrow.date32()), pl.Date], day, numbers),
    (['datetime64[ns]', A(arrow.timestamp('us')), pl.Datetime('ms')], noon, numbers),
    (['datetime64[ns, UTC]', 'datetime64[ns, UTC+01:00]', A(arrow.timestamp('us', 'Europe/London')), pl.Datetime('us', 'Europe/London')], noon, numbers),
    (['timedelta64[ns]', A(arrow.duration('s')), pl.Duration('us')], dt.timedelta(minutes=90), words),
    ([A(arrow.time32('s')), A(arrow.time64('us')), pl.Time], dt.time(9, 30), words),
    ([A(arrow.binary()), A(arrow.large_binary()), A(arrow.binary(2)), pl.Binary], b'\xff\x00', numbers),
    ([A(arrow.list_(arrow.int8())), A(arrow.list_(arrow.int8(), 2)), pl.List(pl.Int8), pl.Array(pl.Int8, 2)], [1, 2], {'a': [['x']]}),
    ([pl.Array(pl.Int8, (2, 2))], [[1, 2], [3, 4]], {'a': [[1]]}),
    ([pl.List(pl.Duration('us'))], [dt.timedelta(1)], {'a': [['x']]}),
    ([A(arrow.struct([('b', arrow.time64('us'))])), pl.Struct({'b': pl.Time})], {'b': dt.time(9)}, {'a': [{'b': 'x'}]}),
    ([A(arrow.map_(arrow.string(), arrow.int8()))], [('b', 1)], numbers),
]:
    for dtype in dtypes:
        column(pp if isinstance(dtype, (pl.DataType, type(pl.Int8))) else pa, dtype, [value], other)
column(pa, 'category', ['x'])
column(pp, pl.Categorical, ['x'])
column(pa, 'timedelta64[ns]', {'a': ['0 days 01:30:00']})
column(pa, 'timedelta64[ns]', *[{'a': [text]} for text in ['0 days 01:30:00', '-1 days +23:00:00.5', '1 days', 'soon']], coerce=True, checks=C.in_range(-hour, 2 * hour))

for api, duration, binary, moment in ((pa, 'timedelta64[ns]', A(arrow.binary()), 'datetime64[ns]'), (pp, pl.Duration('us'), pl.Binary, pl.Datetime('us'))):
    def checks(dtype, values, *listed):
        for check in listed: column(api, dtype, *[[value] for value in values], checks=check, label=check.error)
    checks(int, [1, 2, 3], C.eq(2), C.ne(2), C.gt(2), C.ge(2), C.lt(2), C.le(2), C.in_range(1, 3, False), C.isin([1, None]),
           C.isin([]), C.notin([2]), C.unique_values_eq([2]), C.gt(2, raise_warning=True),
           C.gt(2, name='n', title='t', description='d', error='e', n_failure_cases=1, ignore_na=False))
    checks(float, [1.5, float('inf'), -float('inf')], C.lt(float('inf')), C.gt(-float('inf')), C.ne(float('nan')), C.gt(1e-7))
    checks(str, ['a', 'ab', 'bcd'], C.str_matches('b'), C.str_contains('b'), C.str_startswith('a'), C.str_endswith('b'),
           C.str_length(2), C.str_length(2, 3), C.str_length(max_value=2), C.str_length(exact_value=3), C.notin(['ab']))
    checks(duration, [hour * n for n in (-1, 1, 1.5, 48000)], C.gt(hour), C.eq(hour * 1.5), C.in_range(hour * 0, hour * 24000))
    checks(binary, [b'ab', b'\xff'], C.eq(b'ab'), C.ne(b'\xff'), C.notin([b'ab']))
    checks(moment, [noon, noon + dt.timedelta(1)], C.gt(noon), C.isin([noon]))
    checks(A(arrow.date32()) if api is pa else pl.Date, [day, day + dt.timedelta(1)], C.gt(day), C.isin([day]))
for check in [C.isin('ab'), C.notin('ab')]:
    column(pa, str, ['a'], ['ab'], checks=check, label=check.error)
column(pa, 'timedelta64[ns]', [hour], [hour * 2], checks=C.gt('90min'), label='90min')

for api, Table in ((pa, pd.DataFrame), (pp, pl.DataFrame)):
    tables = [Table({'a': [1, 2], 'b': [1.5, 2.5]}), Table({'b': [1.5, 1.5], 'a': [1, 1]}), Table({'a': [1, 2], 'b': [None, 2.5], 'c': [1, 2]}), Table({'a': [1]})]
    for options in [{'nullable': True}, {'unique': True}, {'required': False}, {'default': 0.5}, {'coerce': True}, {'title': 't', 'description': 'd', 'metadata': {'k': 1}}]:
        case(f'{api.__name__} column {options}', api.DataFrameSchema({'b': api.Column(float, **options)}), *tables)
    case(f'{api.__name__} regex', api.DataFrameSchema({'^[ac]$': api.Column(int, unique=True, regex=True)}), *tables)
    for options in [{'strict': True}, {'strict': 'filter'}, {'ordered': True}, {'unique': ['a', 'b'], 'report_duplicates': 'exclude_last'}, {'coerce': True},
                    {'add_missing_columns': True}, {'unique_column_names': True, 'name': 'n', 'title': 't', 'description': 'd'}, {'checks': C.le(2)}]:
        case(f'{api.__name__} {options}', api.DataFrameSchema({'a': api.Column(int), 'b': api.Column(float, nullable=True)}, **options), *tables)
case('drop_invalid_rows', S({'a': pa.Column(int, C.gt(1))}, drop_invalid_rows=True), pd.DataFrame({'a': [1, 2]}))
column(pa, 'datetime64[ns]', [None], default=noon)
column(pa, list, default=[])
case('numbers as names', S({2020: pa.Column(int, C.gt(0)), 0.5: pa.Column(int), 'a': pa.Column(int)}, strict=True, ordered=True),
     *[pd.DataFrame({year: [n], 0.5: [1], 'a': [1]}) for year, n in [(2020, 1), (2020, 0), (2021, 1)]])
case('other names', S({('a', 'b'): pa.Column(int), True: pa.Column(int), None: pa.Column(int), day: pa.Column(int)}))
inferred = pd.DataFrame({0: [1, 2], 1: [hour, hour * 2], 2: pd.Categorical(['x', 'y']), 3: [noon, noon]})
case('infer_schema', pa.infer_schema(inferred), inferred, inferred.replace({0: {2: 3}}))
for library in ['dask', 'modin', 'pyspark.pandas']:
    cases.append({'name': library, 'texts': [S({'a': pa.Column(int)}).to_yaml(dataframe_library=library)], 'trials': []})

def indexed(*levels, names=None):
    return pd.DataFrame({'a': [1, 2]}, index=pd.MultiIndex.from_arrays(levels, names=names) if levels[1:] else pd.Index(levels[0], name=names))
text, whole = ['x', 'y'], [5, 6]
case('unnamed', S({'a': pa.Column(int)}, index=pa.Index(str, C.isin(text), unique=True), strict=True),
     indexed(text), indexed(text, names='k'), indexed(['x', 'x']), indexed(['x', 'z']), indexed(whole, names='k'))
case('named', S(index=pa.Index(int, C.gt(5), name='k')), indexed(whole, names='k'), indexed([6, 7], names='k'), indexed(whole, names='j'))
for options in [{}, {'strict': True}, {'ordered': False}, {'unique': ['k', 'j']}, {'coerce': True, 'name': 'm'}]:
    case(f'multiindex {options}', S(index=pa.MultiIndex([pa.Index(str, name='k'), pa.Index(int, name='j')], **options)),
         indexed(text, whole, names=['k', 'j']), indexed(whole, text, names=['j', 'k']), indexed(['x', 'x'], [5, 5], names=['k', 'j']),
         indexed(text, ['5', '6'], names=['k', 'j']),
         # With coerce, pandera crashes on a level that it does not know.
         *([] if 'coerce' in options else [indexed(text, whole, whole, names=['k', 'j', 'i'])]))
for options in [{}, {'unique': [0, 1]}]:
    case(f'unnamed levels {options}', S({'a': pa.Column(int)}, index=pa.MultiIndex([pa.Index(str), pa.Index(int)], **options), strict=True),
         indexed(text, whole), indexed(whole, text), indexed(['x', 'x'], [5, 5]))
print(json.dumps(cases))
`;

async function verdictsOn(paths, text) {
  const step = { id: 'validate_schema', schema: `${text}\n` };
  await prepareValidation(step);
  const verdicts = [];
  for (const path of paths)
    verdicts.push((await validate(await loadSingleFile(path, {}, { log: silentLog }), step)).passed);
  return verdicts;
}

test("the files of pandera's to_yaml and to_json load, and give its verdicts", async () => {
  const folder = folderWith({});
  const cases = python(SCRIPT, null, { cwd: folder });
  const verdicts = cases.flatMap(({ trials }) => trials.map(([, passed]) => passed));
  for (const verdict of [true, false])
    expect(verdicts.filter((one) => one === verdict).length).toBeGreaterThan(150);
  expect(cases.filter(({ texts }) => texts.length === 0)).toEqual([]);
  const differences = new Set();
  for (const { name, texts, trials } of cases) {
    const paths = trials.map(([path]) => join(folder, path));
    const theirs = String(trials.map(([, passed]) => passed));
    for (const text of texts) {
      const ours = String(await verdictsOn(paths, text).catch(({ message }) => message));
      if (ours !== theirs) differences.add(`${name}: ${ours}, not ${theirs}`);
    }
  }
  expect([...differences]).toEqual([]);
}, 600_000);
