// pandas makes times around leap days, ends of months and years, and changes of the clocks, and says what each function gives.
import { expect, test } from 'vitest';
import { projectWith } from '../support/project.js';
import { python } from './peers.js';

const ENGINES = ['arquero', 'duckdb'];
const KINDS = ['date', 'datetime', 'Europe/London', 'America/St_Johns'];
const PATTERN = '%a %d %B %Y, %j %H:%M:%S %y %%z';
const PERIODS = { year: 'Y', quarter: 'Q', month: 'M', week: 'W', day: 'D' };
const TICKS = { hour: 'h', minute: 'min', second: 's' };

/** Ours, and pandas'. `A` and `B` are what the clocks show at `a` and `b`. */
const CASES = {
  'op.days_between(d.a, d.b)': '(B.dt.normalize() - A.dt.normalize()).dt.days',
  'op.days_between("2024-03-31", d.b)': '(B.dt.normalize() - pd.Timestamp("2024-03-31")).dt.days',
  'op.hours_between(d.a, d.b)': '(b - a) / pd.Timedelta(hours=1)',
  'op.minutes_between(d.a, d.b)': '(b - a) / pd.Timedelta(minutes=1)',
  'op.age(d.a, d.b)': 'B.dt.year - A.dt.year - (B.dt.month * 100 + B.dt.day < A.dt.month * 100 + A.dt.day)',
  'op.month_number(d.a)': 'a.dt.month',
  'op.iso_week(d.a)': 'a.dt.isocalendar().week',
  'op.iso_year(d.a)': 'a.dt.isocalendar().year',
  'op.financial_year(d.a)':
    'A.dt.to_period("Q-MAR").dt.strftime("/%f").radd((A.dt.to_period("Q-MAR").dt.qyear - 1).astype(str))',
  [`op.strftime(d.a, "${PATTERN}")`]: `a.dt.strftime("${PATTERN}")`,
  'op.strftime(d.a, "%H:%M%z")': 'a.dt.strftime("%H:%M%z")',
  'op.add_days(d.a, d.n)': 'shifted(a, n, "days")',
  'op.add_months(d.a, d.n)': 'shifted(a, n, "months")',
  ...Object.fromEntries([
    ...Object.entries(PERIODS).map(([unit, code]) => [
      `op.date_trunc(d.a, "${unit}")`,
      `A.dt.to_period("${code}").dt.start_time`,
    ]),
    ...Object.entries(TICKS).map(([unit, code]) => [
      `op.date_trunc(d.a, "${unit}")`,
      `a - (A - A.dt.floor("${code}"))`,
    ]),
    ...[2, 1, 0, -1].flatMap((digits) => [
      [`op.round(d.x, ${digits})`, `t.x.round(${digits})`],
      [`op.round(d.i, ${digits})`, `t.i.round(${digits})`],
      [`op.round(d.money, ${digits})`, `t.money.map(lambda m: round(m, ${digits}), na_action="ignore")`],
    ]),
  ]),
};

const SHIFTED = `
import numpy as np, pandas as pd
def shifted(at, amounts, unit):
    moved = [pd.NaT if pd.isna(time) or pd.isna(n) else time + pd.DateOffset(**{unit: int(n)}) for time, n in zip(at.dt.tz_localize(None), amounts)]
    return pd.Series(moved, dtype="datetime64[us]").dt.tz_localize(at.dt.tz, ambiguous="NaT", nonexistent="NaT").mask(amounts == 0, at)
`;

const MAKE = `${SHIFTED}
from decimal import Decimal
random = np.random.default_rng(given["seed"])
ROWS = 3000
days = pd.to_datetime([f"{year}-{day}" for year in (1960, 1999, 2000, 2020, 2021, 2023, 2024) for day in ("01-01", "01-31", "03-01", "03-10", "03-31", "10-27", "11-03")])
gaps = lambda values: pd.Series(values).mask(random.random(ROWS) < 0.05)
def times(kind):
    at = gaps(days[random.integers(len(days), size=ROWS)] + pd.to_timedelta(random.integers(-2 * 86400_000, 2 * 86400_000, size=ROWS), "ms")).dt.as_unit("us")
    return at.dt.normalize() if kind == "date" else at if kind == "datetime" else at.dt.tz_localize("UTC").dt.tz_convert(kind)
for index, kind in enumerate(given["kinds"]):
    units = gaps(random.integers(-8000, 8000, size=ROWS) * 5)
    t = pd.DataFrame({"a": times(kind), "b": times(kind), "n": gaps(random.integers(-14, 15, size=ROWS)), "x": units / 1000, "i": units.fillna(0).astype(int)})
    t["money"] = units.map(lambda n: Decimal(int(n)).scaleb(-3), na_action="ignore")
    # A shift to a time that the clocks skip or repeat is an error, there as here.
    t["n"] = t.n.where(t.a.isna() | shifted(t.a, t.n, "days").notna() & shifted(t.a, t.n, "months").notna())
    if kind == "date": t["a"], t["b"] = t.a.dt.date, t.b.dt.date
    t.to_parquet(f"in{index}.parquet", index=False)
`;

const COMPARE = `${SHIFTED}
def plain(values):
    return [None if pd.isna(v) else pd.Timestamp(v).isoformat() if hasattr(v, "year") else v for v in values]
results = {}
for index, kind in enumerate(given["kinds"]):
    t = pd.read_parquet(f"in{index}.parquet")
    a, b, n = pd.to_datetime(t.a), pd.to_datetime(t.b), t.n
    A, B = a.dt.tz_localize(None), b.dt.tz_localize(None)
    expected = {source: plain(eval(code)) for source, code in given["cases"].items()}
    for engine in given["engines"]:
        ours = pd.read_parquet(f"{engine}{index}.parquet")
        wrong = {source: [repr(pair) for pair in zip(plain(ours[source]), values, strict=True) if pair[0] != pair[1]][:2] for source, values in expected.items()}
        results[f"{kind} {engine}"] = {"wrong": {source: pairs for source, pairs in wrong.items() if pairs}, "hasLeapDays": bool((A.dt.strftime("%m%d") == "0229").any())}
print(json.dumps(results))
`;

test('the functions of dates, and op.round, agree with pandas on each engine', {
  timeout: 120_000,
}, async () => {
  const values = Object.fromEntries(Object.keys(CASES).map((source) => [source, source]));
  const stages = ENGINES.flatMap((engine) =>
    KINDS.map((_, index) => [
      `${engine}${index}`,
      {
        engine,
        load: { path: `in${index}.parquet` },
        transformations: [{ id: 'derive', values }],
        write: { path: `${engine}${index}.parquet` },
      },
    ]),
  );
  const project = projectWith(Object.fromEntries(stages));
  const given = { kinds: KINDS, engines: ENGINES, cases: CASES, seed: Number(process.env.TEST_SEED ?? 1) };
  python(MAKE, given, { cwd: project.folder });
  for (const [name] of stages) await project.run(name);
  const expected = KINDS.flatMap((kind) =>
    ENGINES.map((engine) => [`${kind} ${engine}`, { wrong: {}, hasLeapDays: true }]),
  );
  expect(python(COMPARE, given, { cwd: project.folder })).toEqual(Object.fromEntries(expected));
});
